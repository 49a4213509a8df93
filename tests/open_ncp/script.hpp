// A host and a station that do only what a test says, and keep a log of all that they see.
#pragma once

#include <fmt/format.h>

#include "sna/piu/piu.hpp"
#include "sna/sdlc/secondary.hpp"
#include "tests/support/channel_host.hpp"
#include "tests/support/link_user.hpp"
#include "toolchain/generation/network.hpp"

namespace emu3745::test {

using Log = std::vector<std::string>;

/// `biu` is the RH and the RU, in hexadecimal.
inline Bytes fid1(Halfword destination, Halfword origin, Halfword sequence, std::string_view biu,
                  Byte flags = 0x1C) {
  const Bytes body = from_hex(biu);
  Bytes piu = from_hex(fmt::format("{:02X}00{:04X}{:04X}{:04X}{:04X}", flags, destination, origin,
                                   sequence, body.size()));
  append(piu, body);
  return piu;
}

inline Bytes fid2(Byte destination, Byte origin, Halfword sequence, std::string_view biu,
                  Byte flags = 0x2C) {
  return from_hex(
      fmt::format("{:02X}00{:02X}{:02X}{:04X}{}", flags, destination, origin, sequence, biu));
}

/// VTAM's channel programs, a CCW at a time.
class ScriptedHost {
 public:
  static constexpr Byte write_start = 0x31, read_start = 0x32, other_start = 0x60;
  static constexpr Byte restart_reset = 0x93;

  ScriptedHost(machine::Machine& machine, const generation::HostSettings& settings, Log& log)
      : channel(machine, 1), machine_(machine), settings_(settings), log_(log) {}

  /// One CCW of a chain. After unit check it fetches the sense byte.
  CcwEnd execute(Ccw ccw) {
    using namespace unit_status;
    machine_.run_for(gap);
    const Byte command = ccw.command;
    ccw.chain_command = command != channel_command::no_op;
    ccw.chained = chaining_;
    CcwEnd end = channel.execute(std::move(ccw));
    chaining_ = command != channel_command::no_op && (end.status & ~status_modifier) == ended;
    if ((end.status & unit_status::attention) != 0) attention_ = true;
    log_.push_back(fmt::format("command {:02X} ends with {:02X}", command, end.status));
    if ((end.status & unit_check) != 0) log_.push_back("sense " + to_hex(sense()));
    return end;
  }
  Bytes sense() { return channel.execute(channel.input(channel_command::sense, 1)).data; }
  /// A command and a No-Op.
  Byte control(Byte command) {
    const Byte status = execute(without_data(command)).status;
    end_program();
    if (command == restart_reset) start_again();
    return status;
  }
  void start_again() {
    next_write_ = write_start;
    next_read_ = read_start;
  }

  /// One channel program, which goes on to read after status modifier. False if the NCP did not
  /// take it all. With `again` it has the start code of the last one.
  bool write(const std::vector<Bytes>& written, bool again = false) {
    if (!again) last_write_ = std::exchange(next_write_, next_write_ ^ other_start);
    Byte status = execute(without_data(last_write_)).status;
    for (const Bytes& piu : written) {
      if (!chaining_) return false;
      const bool last = &piu == &written.back();
      status =
          execute(channel.output(last ? channel_command::write_break : channel_command::write, piu))
              .status;
    }
    if ((status & unit_status::status_modifier) != 0) {
      read();
      pass_over_late_attention();
    }
    end_program();
    return (status & (unit_status::unit_check | unit_status::unit_exception)) == 0;
  }

  /// One channel program. With `again` it has the start code of the last one.
  void read(bool again = false, std::optional<Fullword> count = {}) {
    attention_ = false;
    channel.unsolicited.clear();
    execute(without_data(again ? next_read_ ^ other_start : next_read_));
    if (!chaining_) return;
    if (!again) next_read_ ^= other_start;
    Bytes unread;
    for (int unit = 0; unit < settings_.units && chaining_; ++unit) {
      append(
          unread,
          execute(channel.input(channel_command::read, count.value_or(settings_.unit_size))).data);
      const ByteView piu =
          ByteView(unread).subspan(std::min<std::size_t>(settings_.pad, unread.size()));
      if (piu.size() < 10 || piu.size() < 10U + get_halfword(piu, 8)) continue;
      if (settings_.pad != 0) CHECK(unread[0] == settings_.pad);
      pius.push_back(to_bytes(piu));
      log_.push_back("host gets " + shown(piu));
      unread.clear();
    }
    CHECK(unread.empty() != count.has_value());
    CHECK_FALSE(chaining_);
  }

  bool attention() const { return attention_ || !channel.unsolicited.empty(); }
  void forget_attention() {
    attention_ = false;
    channel.unsolicited.clear();
  }

  /// Lets `time` pass, and then reads until nothing more is announced.
  void settle(Duration time = 600ms) {
    for (machine_.run_for(time); attention(); machine_.run_for(400ms)) {
      // A host keeps one pending status for a device, however often it has come.
      Byte pending = 0;
      for (const Byte status : channel.unsolicited) pending |= status;
      if (pending != 0) log_.push_back(fmt::format("status {:02X}", pending));
      while (attention()) read();
    }
  }

  /// Takes the PIUs that have come, in hexadecimal.
  Log take() {
    Log taken;
    for (const Bytes& piu : std::exchange(pius, {})) taken.push_back(to_hex(piu));
    return taken;
  }

  ChannelHost channel;
  std::vector<Bytes> pius;
  /// Before each CCW. It lets either NCP finish with one PIU before the next.
  Duration gap = 10ms;

 private:
  Ccw without_data(Byte command) const {
    return channel_command::is_output(command) ? channel.output(command, Bytes(1))
                                               : channel.input(command, 1);
  }
  void end_program() {
    if (chaining_) execute(without_data(channel_command::no_op));
  }
  /// A 3705 may ask for attention in the middle of a program, which then reads what that was for.
  void pass_over_late_attention() {
    machine_.run_for(1ms);
    if (attention_) channel.unsolicited.clear();
    if (channel.unsolicited.empty()) return;
    const std::size_t logged = log_.size(), had = pius.size();
    read();
    if (pius.size() == had) log_.resize(logged);
  }
  /// Without what describes the program itself: the size and number of its buffers in its first
  /// PIU, and all of a maintenance record but the address, the mode and the identifier.
  static std::string shown(ByteView piu) {
    std::string text = to_hex(piu);
    constexpr std::size_t ru = 2 * 13;
    if (text.size() > ru + 18 && text.compare(ru, 6, "010381") == 0) {
      std::fill(text.begin() + ru + 10, text.begin() + ru + 14, '.');
      std::fill(text.begin() + ru + 18, text.end(), '.');
    }
    if (text.size() == ru + 14 && text.compare(ru - 6, 10, "2B00005009") == 0) {
      std::fill(text.begin() + ru + 4, text.begin() + ru + 12, '.');
    }
    return text;
  }

  machine::Machine& machine_;
  generation::HostSettings settings_;
  Log& log_;
  bool chaining_ = false;
  bool attention_ = false;
  Byte next_write_ = write_start;
  Byte last_write_ = write_start;
  Byte next_read_ = read_start;
};

/// An SDLC secondary station that accepts contact and has no PU, behind a modem. On a switched line
/// the modem connects when it is told to or is called, and hangs up when DTR drops.
class ScriptedStation {
 public:
  explicit ScriptedStation(LinePort& port, bool switched = false, Byte address = 0xC1)
      : link({.address = address}, user), port_(port), switched_(switched) {
    user.link = &link;
    port_.on_output([this](LineOutput&& output) {
      std::visit(Overloaded{[this](const Frame& frame) { receive(frame.bytes); },
                            [this](DteLeads leads) { follow(leads); },
                            [this](const CallRequest& call) { answer(call); }, [](const auto&) {}},
                 output);
    });
    connect(!switched);
  }
  ~ScriptedStation() { port_.on_output({}); }
  ScriptedStation(const ScriptedStation&) = delete;
  ScriptedStation& operator=(const ScriptedStation&) = delete;

  /// DSR and carrier
  void connect(bool on) {
    connected_ = on;
    if (!on) link.disconnect();
    post_leads();
  }
  bool connected() const { return connected_; }
  bool dtr() const { return dte_.dtr; }

  /// Takes the PIUs that have come, in hexadecimal.
  Log take() {
    Log taken;
    for (const Bytes& piu : std::exchange(user.pius, {})) taken.push_back(to_hex(piu));
    return taken;
  }

  RecordingUser user;
  sna::sdlc::Secondary link;
  /// Answers a frame in the station's place, if it returns anything.
  std::function<std::optional<Bytes>(ByteView frame)> intercept;
  CallProgress::Result call_result = CallProgress::Result::connected;
  std::vector<std::string> numbers_called;

 private:
  void receive(ByteView frame) {
    constexpr Byte all_stations = 0xFF;
    if (!connected_ || (frame[0] != link.address() && frame[0] != all_stations)) return;
    if (const auto other = intercept ? intercept(frame) : std::nullopt) {
      port_.post(Frame{*other});
      return;
    }
    for (Bytes& reply : link.receive(frame)) port_.post(Frame{std::move(reply)});
  }
  void follow(DteLeads leads) {
    const bool hung_up = switched_ && dte_.dtr && !leads.dtr;
    dte_ = leads;
    hung_up ? connect(false) : post_leads();
  }
  void answer(const CallRequest& call) {
    numbers_called.push_back(call.number);
    port_.post(CallProgress{call_result});
    if (call_result == CallProgress::Result::connected) connect(true);
  }
  void post_leads() {
    port_.post(DceLeads{.dsr = connected_, .cts = connected_ && dte_.rts, .dcd = connected_});
  }

  LinePort& port_;
  bool switched_;
  bool connected_ = false;
  DteLeads dte_;
};

}  // namespace emu3745::test
