#pragma once

#include "sna/cluster/terminal.hpp"

namespace emu3745::test {

/// A display for a 3271, which notes what it is sent.
struct BscTerminal final : sna::Terminal {
  std::optional<Ticket> write(ByteView record, bool confirm) override {
    written += (written.empty() ? "" : " ") + to_hex(record);
    return confirm && confirms ? std::optional<Ticket>(0) : std::nullopt;
  }
  std::string take() { return std::exchange(written, {}); }

  void begin_session(ByteView /*bind*/) override {}
  void end_session(Byte /*unbind_type*/) override {}
  bool can_show(const sna::display::BoundSizes& /*sizes*/) const override { return true; }
  std::optional<Ticket> print(ByteView /*text*/, bool /*confirm*/) override { return {}; }
  void show_text(ByteView /*text*/) override {}
  void erase_text() override {}

  bool confirms = false;
  std::string written;
};

}  // namespace emu3745::test
