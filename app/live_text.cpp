#include "app/live_text.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <condition_variable>
#include <csignal>
#include <deque>
#include <mutex>
#include <utility>

#include "core/time.hpp"

namespace emu3745::app {

struct LiveText::Queue {
  static constexpr std::size_t limit = 4 << 20;
  static constexpr Duration patience = 1s;

  void write_until_closed(int descriptor) {
    std::unique_lock lock(mutex);
    while (true) {
      changed.wait(lock, [this] { return closing || !waiting.empty(); });
      if (waiting.empty()) return;
      const auto size =
          static_cast<std::ptrdiff_t>(std::min<std::size_t>(waiting.size(), PIPE_BUF));
      const std::string piece(waiting.begin(), waiting.begin() + size);
      lock.unlock();
      pollfd room{descriptor, POLLOUT, 0};
      poll(&room, 1, -1);
      const ssize_t written = write(descriptor, piece.data(), piece.size());
      const bool again = written < 0 && (errno == EINTR || errno == EAGAIN);
      lock.lock();
      if (again) continue;
      // Text for a reader that has gone is dropped.
      waiting.erase(waiting.begin(), waiting.begin() + (written < 0 ? size : written));
      if (waiting.empty() && lines_lost != 0) {
        add(fmt::format("emu3745: {} lines were left out, because nothing read them\n",
                        std::exchange(lines_lost, 0)));
      }
      ++pieces;
      changed.notify_all();
    }
  }

  void add(const std::string& text) { waiting.insert(waiting.end(), text.begin(), text.end()); }

  std::mutex mutex;
  std::condition_variable changed;
  std::deque<char> waiting;
  std::uint64_t lines_lost = 0;
  std::uint64_t pieces = 0;
  bool closing = false;
};

LiveText::LiveText(int descriptor)
    : queue_(std::make_shared<Queue>()),
      writer_([queue = queue_, descriptor] { queue->write_until_closed(descriptor); }) {
  std::signal(SIGPIPE, SIG_IGN);
}

LiveText::~LiveText() {
  sync();
  std::unique_lock lock(queue_->mutex);
  queue_->closing = true;
  queue_->changed.notify_all();
  while (!queue_->waiting.empty()) {
    const std::uint64_t before = queue_->pieces;
    if (!queue_->changed.wait_for(lock, Queue::patience,
                                  [&] { return queue_->pieces != before; })) {
      writer_.detach();
      return;
    }
  }
  lock.unlock();
  writer_.join();
}

int LiveText::sync() {
  const std::string text = str();
  if (text.empty()) return 0;
  str({});
  const std::lock_guard lock(queue_->mutex);
  if (queue_->lines_lost != 0 || queue_->waiting.size() > Queue::limit) {
    queue_->lines_lost += std::ranges::count(text, '\n');
  } else {
    queue_->add(text);
  }
  queue_->changed.notify_all();
  return 0;
}

}  // namespace emu3745::app
