#include <sys/timerfd.h>
#include <unistd.h>

#include <csignal>

#include "links/io/asio.hpp"
// clang-format off
#include <boost/asio/posix/stream_descriptor.hpp>
// clang-format on

namespace emu3745::links {

Reactor::Reactor() : impl_(std::make_unique<Impl>()) {
  impl_->alarm = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
  impl_->alarm_watch = std::make_unique<ReadWatch>(*this, impl_->alarm, [alarm = impl_->alarm] {
    std::uint64_t expirations = 0;
    [[maybe_unused]] const ssize_t ignored = read(alarm, &expirations, sizeof expirations);
  });
}

Reactor::~Reactor() {
  impl_->alarm_watch.reset();
  close(impl_->alarm);
}

void Reactor::run_ready(Duration limit) {
  // A peer that never stops sending must not keep the machine from running.
  constexpr int most_handlers = 64;
  int handlers = 0;
  while (handlers < most_handlers && impl_->context.poll_one() != 0) ++handlers;
  if (handlers != 0 || limit <= Duration{}) return;

  // Waking takes longer than a quick peer does to answer, so after one that was quick, keep
  // looking.
  using Clock = std::chrono::steady_clock;
  constexpr Duration quick = 100us;
  constexpr int longest_back_off = 256;
  const Clock::time_point began = Clock::now();
  Duration waited{};
  if (impl_->waits_without_looking != 0) {
    --impl_->waits_without_looking;
  } else if (impl_->last_wait_was_quick) {
    while (waited < quick) {
      if (impl_->context.poll_one() != 0) {
        impl_->back_off /= 2;
        return;
      }
      waited = Clock::now() - began;
      if (waited >= limit) return;
    }
    // A peer that shares this core cannot answer until the looking ends.
    impl_->waits_without_looking = impl_->back_off;
    impl_->back_off = std::min(2 * impl_->back_off + 1, longest_back_off);
  }
  const Duration left = limit - waited;
  const itimerspec alarm{.it_value = {.tv_sec = static_cast<time_t>(left / 1s),
                                      .tv_nsec = static_cast<long>((left % 1s).count())}};
  timerfd_settime(impl_->alarm, 0, &alarm, nullptr);
  impl_->context.run_one();
  impl_->last_wait_was_quick = Clock::now() - began < std::min(limit, quick);
}

void Reactor::before_handlers(std::function<void()> hook) { impl_->hook = std::move(hook); }

void Reactor::on_termination(std::function<void()> handler) {
  impl_->signals.emplace(impl_->context, SIGINT, SIGTERM);
  // Under nohup, a hangup is to go on being ignored.
  if (struct sigaction old{}; sigaction(SIGHUP, nullptr, &old) == 0 && old.sa_handler != SIG_IGN) {
    impl_->signals->add(SIGHUP);
  }
  impl_->signals->async_wait([handler = std::move(handler)](error_code error, int /*signal*/) {
    if (!error) handler();
  });
}

struct ReadWatch::Impl : std::enable_shared_from_this<Impl> {
  Impl(Reactor::Impl& owner, int descriptor, std::function<void()> handler)
      : reactor(owner), stream(owner.context, descriptor), on_readable(std::move(handler)) {}

  void wait() {
    stream.async_wait(asio::posix::stream_descriptor::wait_read,
                      [self = shared_from_this()](error_code error) {
                        if (!self->stream.is_open()) return;
                        self->reactor.before_handler();
                        self->on_readable();
                        if (!error && self->stream.is_open()) self->wait();
                      });
  }

  Reactor::Impl& reactor;
  asio::posix::stream_descriptor stream;
  std::function<void()> on_readable;
};

ReadWatch::ReadWatch(Reactor& reactor, int descriptor, std::function<void()> on_readable)
    : impl_(std::make_shared<Impl>(reactor.impl(), descriptor, std::move(on_readable))) {
  impl_->wait();
}

ReadWatch::~ReadWatch() { impl_->stream.release(); }

}  // namespace emu3745::links
