// For links/io alone: the header is heavy.
#pragma once

// Boost 1.74's coroutine support uses std::exchange without including this.
#include <utility>
// clang-format off
#include <boost/asio/io_context.hpp>
#include <boost/asio/signal_set.hpp>
// clang-format on
#include <optional>

#include "links/io/reactor.hpp"

namespace emu3745::links {

namespace asio = boost::asio;
using boost::system::error_code;

struct Reactor::Impl {
  asio::io_context context{1};
  asio::executor_work_guard<asio::io_context::executor_type> work{context.get_executor()};
  std::optional<asio::signal_set> signals;
  std::function<void()> hook;
  int alarm = -1;  ///< A timerfd: epoll's own time-out counts whole milliseconds
  std::unique_ptr<ReadWatch> alarm_watch;
  bool last_wait_was_quick = false;
  int waits_without_looking = 0;  ///< Still to come
  int back_off = 0;               ///< How many there were last time

  void before_handler() const {
    if (hook) hook();
  }
};

}  // namespace emu3745::links
