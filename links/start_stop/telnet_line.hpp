#pragma once

#include "links/peer/sole_peer_link.hpp"
#include "links/start_stop/terminal.hpp"
#include "sna/telnet/teletype.hpp"

namespace emu3745::links {

/// A start-stop line whose terminal is a telnet client.
class TelnetLine final : public SolePeerLink, private StartStopTerminal {
 public:
  TelnetLine(const LinkSetup& setup, LinePort& port, const StartStopOptions& options,
             bool local_echo);

 private:
  void on_up() override;
  void on_bytes(ByteView bytes) override;
  void on_down() override;

  void print(ByteView characters) override;
  bool wants_echo() const override { return local_echo_ && session_ && session_->server_echoes(); }
  void on_lost_keys(std::uint64_t total) override;
  void on_break(bool on) override;

  bool local_echo_;
  bool is_typewriter_;
  std::optional<sna::telnet::TeletypeSession> session_;
  Bytes typed_;
};

}  // namespace emu3745::links
