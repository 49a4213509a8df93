// The open NCP with one of every kind of link, and a host and stations that do as they are told.
#pragma once

#include <deque>

#include "machine/machine.hpp"
#include "sna/llc/station.hpp"
#include "sna/sdlc/exchange.hpp"
#include "toolchain/generation/generate.hpp"

namespace emu3745::fuzz {

/// Prints the cause and aborts, which makes the fuzzer keep the input.
[[noreturn]] void fail(const std::string& cause);

/// A station, or another NCP.
class NcpPeer final : public sna::LinkUser {
 public:
  /// To the oldest request that it has had, and negative unless `sense` is zero.
  void respond(Fullword sense);

  void on_xid(ByteView /*xid*/) override { link->answer_xid(xid); }
  void on_connect_request() override { link->answer_connect(accepts); }
  void on_link_down() override { received.clear(); }
  void on_piu(Bytes piu) override;

  sna::DataLink* link = nullptr;
  Bytes xid = from_hex("020001700017");
  bool accepts = true;
  bool responds = true;  ///< Positively, as soon as a request comes
  std::deque<Bytes> received;
};

/// A leased line, on which forged frames can take the place of the answer to a poll.
class ForgingLine final : public LeasedLine {
 public:
  explicit ForgingLine(LinePort& port) : LeasedLine(port) { set_carrier(true); }
  using LeasedLine::set_carrier;

  std::vector<sna::sdlc::Secondary*> stations;
  std::vector<Frame> forged;

 private:
  void on_frame(Frame&& frame) override;
};

class NcpNetwork final : private trace::Sink {
 public:
  enum class Kind : Byte { on_type6, on_type7, remote, count };
  /// The places of `peers`. The first five are on SDLC lines.
  enum Peer : Byte {
    type2,
    type1,
    trunk,
    caller,
    host_trunk,
    on_ring,
    lan_trunk,
    lan_caller,
    count
  };

  static constexpr Halfword sscp = 0x0800;
  static constexpr Halfword ncp = 0x1000;

  explicit NcpNetwork(Kind kind);
  ~NcpNetwork() override;
  NcpNetwork(const NcpNetwork&) = delete;
  NcpNetwork& operator=(const NcpNetwork&) = delete;

  /// Of a resource of the deck, which is the same for every kind.
  static Halfword address_of(std::string_view name);
  static std::vector<Halfword> links();
  /// What the next request to the NCP's own services must be numbered.
  Halfword next_sequence();

  /// Lets time pass, in which the host reads what it is offered unless it is deaf.
  void run(Duration duration);
  /// By the channel, or by a remote's trunk.
  void write(ByteView piu);
  /// Any one CCW, and after it perhaps a halt or a reset.
  void disturb_channel(Ccw ccw, std::optional<HostInput> then);
  void forge_lan_frame(Peer from, ByteView pdu);
  void call(Peer peer);
  /// Puts right all that the peers have done wrong, as far as they can by themselves.
  void mend();
  /// The NCP has obeyed an order to make way for another program, or to switch itself off.
  bool has_left() const { return has_left_; }

  machine::Machine machine;
  std::array<NcpPeer, Peer::count> peers;
  std::deque<sna::sdlc::Secondary> secondaries;  ///< In the order of `peers`
  std::deque<ForgingLine> lines;
  bool deaf = false;
  std::vector<Bytes> host_got;

 private:
  struct LanStation {
    LanStation(machine::Machine& machine, const std::shared_ptr<lan::Segment>& segment,
               LanMedium medium, const sna::LinkAddresses& addresses, NcpPeer& peer);
    LanPort port;
    lan::Cable cable;
    sna::llc::Station link;
  };

  void write(const trace::Record& record) override;
  void plug_in_lines();
  void plug_in_lans();
  bool run_until(const std::function<bool()>& done, Duration limit);
  /// One CCW of a chain.
  Byte execute(Byte command, ByteView data = {});
  void end_chain();
  void read();

  Kind kind_;
  bool may_leave_;
  sna::sdlc::Exchange exchange_;
  sna::sdlc::SwitchedLine switched_line_;
  std::optional<sna::sdlc::Telephone> telephone_;
  std::deque<lan::Cable> cables_;
  std::deque<LanStation> lan_stations_;
  std::optional<CcwEnd> end_;
  bool chaining_ = false;
  bool attention_ = false;
  bool second_write_start_ = false;
  bool second_read_start_ = false;
  bool started_ = false;
  bool has_left_ = false;
};

}  // namespace emu3745::fuzz
