#pragma once

#include <atomic>
#include <mutex>
#include <thread>

#include "tests/support/process.hpp"

namespace emu3745::test {

/// SDLC secondary C1 on a line over TCP, in a thread of its own.
class TcpStation {
 public:
  /// Gives the I-fields that answer one.
  using Responder = std::function<std::vector<Bytes>(ByteView information)>;
  enum class Framing : Byte { emu3745, i3274_release_4, i3274_release_5 };

  /// With `second_port` it answers there, as release 5 does for -fdx.
  TcpStation(std::uint16_t port, Framing framing, Responder responder,
             std::optional<std::uint16_t> second_port = {});
  ~TcpStation();

  /// Sends an I-field at the next poll.
  void send(Bytes information);
  /// Every frame that has come so far, in hex.
  std::vector<std::string> frames();
  /// What ended its work early, if anything did.
  std::string failure();

 private:
  void serve();
  std::optional<Bytes> receive_frame();
  void take(const Bytes& frame);
  void transmit(Byte control, ByteView information = {});

  Framing framing_;
  Responder responder_;
  TcpClient line_;
  std::optional<TcpClient> leads_;
  std::optional<TcpClient> second_;
  int sent_ = 0;
  int received_ = 0;
  std::mutex mutex_;
  std::vector<Bytes> waiting_;
  std::vector<std::string> frames_;
  std::string failure_;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

}  // namespace emu3745::test
