// Standard output for a controller that keeps real time, which must not wait for its reader.
#pragma once

#include <memory>
#include <sstream>
#include <thread>

namespace emu3745::app {

/// Each flush hands the text to a thread that writes it. What does not fit while the reader lags is
/// left out, and a line then says how much.
class LiveText final : public std::stringbuf {
 public:
  explicit LiveText(int descriptor);
  /// Waits for the rest to be read, for as long as the reader makes progress.
  ~LiveText() override;
  LiveText(const LiveText&) = delete;
  LiveText& operator=(const LiveText&) = delete;

 private:
  struct Queue;
  int sync() override;

  std::shared_ptr<Queue> queue_;
  std::thread writer_;
};

}  // namespace emu3745::app
