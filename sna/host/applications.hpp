// The built-in host's applications.
#pragma once

#include <unordered_map>

#include "sna/host/sessions.hpp"

namespace emu3745::sna {

/// Sends each LU that it gets a session with the same messages, and compares what comes back.
class EchoCheck final : public Application {
 public:
  /// `window` is the pacing window in each direction; zero is unpaced.
  EchoCheck(std::vector<Bytes> messages, const HostEvents& events, Byte window = 0)
      : messages_(std::move(messages)), events_(events), window_(window) {}

  /// The sessions in which every message has come back as it was sent.
  std::size_t completed() const { return completed_; }

  Bytes bind_image() const override;
  void on_session(HostLu& lu) override;
  void on_data(HostLu& lu, const Bytes& data) override;
  void on_response(HostLu& lu, const Piu& response) override;

 private:
  std::vector<Bytes> messages_;
  const HostEvents& events_;
  Byte window_;
  std::unordered_map<const HostLu*, std::size_t> echoed_;
  std::size_t completed_ = 0;
};

/// Gives a 3270 a full screen with one input field, and shows what was typed in it. A typewriter or
/// a printer gets lines of text.
class EchoScreen final : public Application {
 public:
  explicit EchoScreen(const HostEvents& events) : events_(events) {}

  Bytes bind_image() const override;
  Bytes line_mode_bind_image() const override;
  void on_session(HostLu& lu) override { show(lu, {}); }
  void on_data(HostLu& lu, const Bytes& data) override;
  void on_signal(HostLu& lu) override;
  void on_lustat(HostLu& lu, Sense status) override;

 private:
  void show(HostLu& lu, ByteView message);
  void report_input(HostLu& lu, ByteView typed);

  const HostEvents& events_;
  std::unordered_map<const HostLu*, Bytes> shown_;
};

}  // namespace emu3745::sna
