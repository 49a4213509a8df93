#include "tests/fuzz/ncp_network.hpp"

#include <fmt/format.h>

#include "ccu/ccu3745.hpp"
#include "sna/piu/piu.hpp"
#include "tests/fuzz/machines.hpp"
#include "tests/support/open_ncp_rig.hpp"
#include "tests/support/open_ncp_storage.hpp"

namespace emu3745::fuzz {
namespace {

constexpr std::string_view ncp_resources = R"( LUPOOL NUMBER=4
G GROUP RETRIES=(1,0,0),REPLYTO=0.2
L1 LINE
P1 PU ADDR=C1,PASSLIM=2
U1 LU LOCADDR=2,PACING=(2,1)
U2 LU
P2 PU ADDR=C2,PUTYPE=1,MAXDATA=64
U3 LU LOCADDR=0
L2 LINE
P3 PU
U4 LU PACING=(1,1)
T1 LINE DUPLEX=FULL
N1 PU PUTYPE=4,SUBAREA=3
T2 LINE
N2 PU PUTYPE=4,SUBAREA=4
D GROUP DIAL=YES,CALL=INOUT,RETRIES=(1,0,0),REPLYTO=0.2
S1 LINE
Q1 PU MAXLU=2
S2 LINE
Q2 PU MAXLU=2
 GENEND
)";
constexpr int host_units = 8;
constexpr Fullword host_unit_size = 256;
constexpr std::size_t host_pad = 28;

constexpr int multipoint_line = 0;
constexpr int trunk_line = 1;
constexpr int dial_line = 2;
constexpr int host_trunk_line = 3;
constexpr int ring_port = 1088;
constexpr int ethernet_port = 1060;

// These read the same on either medium, but for the first byte.
MacAddress mac_on(LanMedium medium, Byte last) {
  return {medium == LanMedium::token_ring ? Byte{0x40} : Byte{0x02}, 0, 0, 0, 0, last};
}
constexpr Byte ncp_mac = 0xFF;
LanMedium medium_of(NcpNetwork::Peer peer) {
  return peer == NcpNetwork::lan_trunk ? LanMedium::ethernet : LanMedium::token_ring;
}
LanPort& adapter_on(machine::Machine& machine, LanMedium medium) {
  return machine.lan_port(medium, medium == LanMedium::ethernet ? ethernet_port : ring_port);
}

const generation::Network& ncp_deck(bool remote) {
  static const generation::Network local = generation::read_deck(
      fmt::format(" BUILD MAXSUBA=31,SUBAREA=2,TYPGEN=NCP-LR,DIALTO=3\n"
                  " HOST MAXBFRU={},UNITSZ={},STATMOD=YES,DELAY=.1,TIMEOUT=(20.0)\n{}",
                  host_units, host_unit_size, ncp_resources));
  static const generation::Network far = generation::read_deck(
      fmt::format(" BUILD MAXSUBA=31,SUBAREA=2,TYPGEN=NCP-R,DIALTO=3\n{}", ncp_resources));
  return remote ? far : local;
}

machine::Description ncp_controller(NcpNetwork::Kind kind) {
  const bool remote = kind == NcpNetwork::Kind::remote;
  const generation::LineCable ring{.number = ring_port,
                                   .mac = mac_on(LanMedium::token_ring, ncp_mac)};
  generation::Cabling cabling{
      .lines = {{"L1", {multipoint_line}},
                {"L2", ring},
                {"T1", {trunk_line}},
                {"T2", {.number = ethernet_port, .mac = mac_on(LanMedium::ethernet, ncp_mac)}},
                {"S1", {dial_line}},
                {"S2", ring}},
      .stations = {{"P3", {mac_on(LanMedium::token_ring, NcpNetwork::on_ring)}},
                   {"N2", {mac_on(LanMedium::ethernet, NcpNetwork::lan_trunk)}}},
      .pool_limit = 256};
  if (remote) cabling.host_trunk = {{.number = host_trunk_line, .secondary = false}};
  return test::open_ncp_controller(ncp_deck(remote), cabling,
                                   kind == NcpNetwork::Kind::on_type7 ? 7 : 6);
}

/// The fuzzer is guided by the branches that the NCP itself has taken.
[[gnu::section("__libfuzzer_extra_counters"), gnu::used]] std::array<Byte, 32768> ncp_coverage;

// The two of each are used in turn.
constexpr std::array<Byte, 2> write_starts = {0x31, 0x51};
constexpr std::array<Byte, 2> read_starts = {0x32, 0x52};
constexpr Byte restart_reset = 0x93;

}  // namespace

void fail(const std::string& cause) {
  fmt::print(stderr, "{}\n", cause);
  std::abort();
}

void NcpPeer::on_piu(Bytes piu) {
  constexpr std::size_t most_kept = 1000;
  if (received.size() < most_kept) received.push_back(std::move(piu));
  if (responds) respond(0);
}

void NcpPeer::respond(Fullword sense) {
  if (received.empty()) return;
  Bytes bytes = std::move(received.front());
  received.pop_front();
  // A FID3 is answered as a FID2 would be, behind its own two bytes.
  constexpr Byte fid2_for_fid3 = 0x10;
  constexpr std::size_t fid2_addresses_and_sequence = 4;
  const bool fid3 = bytes.size() >= 2 && bytes[0] >> 4 == 3;
  if (fid3) {
    bytes[0] ^= fid2_for_fid3;
    bytes.insert(bytes.begin() + 2, fid2_addresses_and_sequence, 0);
  }
  const std::optional<sna::Piu> request = sna::Piu::parse(bytes);
  if (!request || !request->th.begins_biu() || request->is_response()) return;
  std::optional<sna::Piu> response = sna::response_if_wanted(*request, sense);
  if (request->has(sna::rh::pacing)) {
    if (!response) response = sna::isolated_pacing_response(*request);
    response->rh |= sna::rh::pacing;
  }
  if (!response) return;
  Bytes answer = response->encode();
  if (fid3) {
    answer.erase(answer.begin() + 2, answer.begin() + 2 + fid2_addresses_and_sequence);
    answer[0] ^= fid2_for_fid3;
    answer[1] = bytes[1];
  }
  link->send(std::move(answer));
}

void ForgingLine::on_frame(Frame&& frame) {
  constexpr Byte poll = 0x10;
  if (frame.end != FrameEnd::good || frame.bytes.size() < 2) return;
  std::vector<Frame> answers;
  for (sna::sdlc::Secondary* station : stations) {
    if (station->address() != frame.bytes[0]) continue;
    for (Bytes& answer : station->receive(frame.bytes)) answers.push_back({std::move(answer)});
  }
  if ((frame.bytes[1] & poll) != 0 && !forged.empty()) answers = std::exchange(forged, {});
  for (Frame& answer : answers) post(std::move(answer));
}

NcpNetwork::LanStation::LanStation(machine::Machine& machine,
                                   const std::shared_ptr<lan::Segment>& segment, LanMedium medium,
                                   const sna::LinkAddresses& addresses, NcpPeer& peer)
    : port(machine.scheduler(), medium),
      cable(segment, port),
      link(machine.scheduler(), machine.tracer(), port, "station", addresses, {}, peer) {
  peer.link = &link;
}

NcpNetwork::NcpNetwork(Kind kind)
    : machine([kind] {
        static const std::array all = {ncp_controller(Kind::on_type6),
                                       ncp_controller(Kind::on_type7),
                                       ncp_controller(Kind::remote)};
        return all.at(static_cast<std::size_t>(kind));
      }()),
      kind_(kind),
      may_leave_(kind == Kind::remote),
      exchange_(machine.scheduler()),
      switched_line_(exchange_, machine.line_port(dial_line)) {
  machine.tracer().add(*this, trace::only(trace::Category::console));
  plug_in_lines();
  plug_in_lans();
  if (kind != Kind::remote) {
    machine.host_port(1).on_output([this](HostOutput&& output) {
      const Byte status = std::visit([](const auto& each) { return each.status; }, output);
      attention_ =
          attention_ || (status & (unit_status::attention | unit_status::status_modifier)) != 0;
      if (auto* end = std::get_if<CcwEnd>(&output)) end_ = std::move(*end);
    });
  }
  machine.power_on();
  machine.run_for(1s);
  started_ = true;
  mend();
}

NcpNetwork::~NcpNetwork() { machine.tracer().remove(*this); }

void NcpNetwork::plug_in_lines() {
  for (int peer = 0; peer < on_ring; ++peer) {
    const Byte address = peer == type1 ? 0xC2 : 0xC1;
    peers[peer].link = &secondaries.emplace_back(sna::sdlc::SecondaryOptions{address}, peers[peer]);
  }
  lines.emplace_back(machine.line_port(multipoint_line)).stations = {&secondaries[type2],
                                                                     &secondaries[type1]};
  lines.emplace_back(machine.line_port(trunk_line)).stations = {&secondaries[trunk]};
  if (kind_ == Kind::remote) {
    lines.emplace_back(machine.line_port(host_trunk_line)).stations = {&secondaries[host_trunk]};
  }
  telephone_.emplace(exchange_, secondaries[caller], "the caller", "555");
}

void NcpNetwork::plug_in_lans() {
  for (const LanMedium medium : {LanMedium::token_ring, LanMedium::ethernet}) {
    const auto segment = std::make_shared<lan::Segment>(machine.tracer());
    cables_.emplace_back(segment, adapter_on(machine, medium));
    for (const Peer peer : {on_ring, lan_trunk, lan_caller}) {
      if (medium_of(peer) != medium) continue;
      const sna::LinkAddresses addresses{mac_on(medium, peer), mac_on(medium, ncp_mac)};
      lan_stations_.emplace_back(machine, segment, medium, addresses, peers[peer]);
    }
  }
}

// Once the NCP runs, the MOSS shows a code only for a hardstop, an IPL or a power off.
void NcpNetwork::write(const trace::Record& record) {
  if (!started_ || has_left_) return;
  if (machine.ccu().hardstopped()) {
    // The NCP's level 1 shows its requests and where the program was.
    const auto& displays = dynamic_cast<ccu::Ccu3745&>(machine.ccu()).operator_registers;
    fail(fmt::format("hardstop: {}, with displays {:06X} and {:06X}",
                     machine.ccu().hardstop_cause(), displays.display1, displays.display2));
  }
  has_left_ = may_leave_ && std::holds_alternative<trace::Panel>(record.event);
}

Halfword NcpNetwork::address_of(std::string_view name) {
  return ncp_deck(false).at(name).address.value_or(0);
}

std::vector<Halfword> NcpNetwork::links() {
  std::vector<Halfword> addresses;
  for (const generation::Resource& resource : ncp_deck(false).resources) {
    if (resource.kind == generation::Kind::link) addresses.push_back(resource.address.value_or(0));
  }
  return addresses;
}

Halfword NcpNetwork::next_sequence() {
  return test::ncp_halfword(machine.storage(), "SSCP_SEQUENCE") + 1;
}

bool NcpNetwork::run_until(const std::function<bool()>& done, Duration limit) {
  constexpr std::uint64_t instructions_for_a_branch = 3;  // Hardly ever fewer
  const ccu::Ccu& ccu = machine.ccu();
  std::uint64_t seen = ccu.instructions();
  return machine.run_until(
      [&] {
        const std::uint64_t fresh = ccu.instructions() - seen;
        seen += fresh;
        for (const ccu::Branch& branch : ccu.last_branches(fresh / instructions_for_a_branch)) {
          // An interrupt may come from anywhere.
          if (branch.from_level != branch.to_level) continue;
          ncp_coverage[(branch.from / 2 + branch.to * 31) % ncp_coverage.size()] = 1;
        }
        return done();
      },
      limit);
}

void NcpNetwork::run(Duration duration) {
  const Time until = machine.now() + duration;
  const auto has_news = [&] { return has_left_ || (attention_ && !deaf); };
  while (machine.now() < until && run_until(has_news, until - machine.now()) && !has_left_) {
    read();
  }
  std::deque<Bytes>& by_trunk = peers[host_trunk].received;
  host_got.insert(host_got.end(), by_trunk.begin(), by_trunk.end());
  by_trunk.clear();
}

Byte NcpNetwork::execute(Byte command, ByteView data) {
  const bool last = command == channel_command::no_op;
  const Fullword length =
      command == channel_command::read ? host_unit_size : std::max<Fullword>(data.size(), 1);
  end_.reset();
  machine.host_port(1).post(Ccw{.address = host_address,
                                .command = command,
                                .count = length,
                                .data = to_bytes(data),
                                .chain_command = !last,
                                .suppress_length = true,
                                .chained = chaining_});
  run_until([&] { return end_.has_value(); }, 2s);
  chaining_ = false;
  if (has_left_) return 0;
  if (!end_) fail(fmt::format("command {:02X} does not end", command));
  chaining_ = !last && (end_->status & ~unit_status::status_modifier) == unit_status::ended;
  return end_->status;
}

void NcpNetwork::end_chain() {
  if (chaining_) execute(channel_command::no_op);
}

void NcpNetwork::write(ByteView piu) {
  if (kind_ == Kind::remote) {
    peers[host_trunk].link->send(to_bytes(piu));
    return run(110ms);  // For the next poll
  }
  execute(write_starts[second_write_start_]);
  if (chaining_) {
    const Byte status = execute(channel_command::write_break, piu);
    const bool refused = (status & (unit_status::unit_check | unit_status::unit_exception)) != 0;
    second_write_start_ ^= !refused;
  }
  end_chain();
  run(200us);
}

void NcpNetwork::read() {
  attention_ = false;
  execute(read_starts[second_read_start_]);
  second_read_start_ ^= chaining_;
  for (int unit = 0; unit < host_units && chaining_; ++unit) {
    execute(channel_command::read);
    if (end_ && end_->data.size() > host_pad)
      host_got.push_back(to_bytes(ByteView(end_->data).subspan(host_pad)));
  }
  end_chain();
}

void NcpNetwork::disturb_channel(Ccw ccw, std::optional<HostInput> then) {
  if (kind_ == Kind::remote) return;
  may_leave_ = may_leave_ || ccw.command == channel_command::write_ipl;
  HostPort& port = machine.host_port(1);
  end_.reset();
  port.post(std::move(ccw));
  run_until([&] { return end_.has_value(); }, then ? 3us : 10ms);
  if (then) port.post(std::move(*then));
  machine.run_for(1ms);
  if (!end_) port.post(SelectiveReset{host_address});
  machine.run_for(1ms);
}

void NcpNetwork::forge_lan_frame(Peer from, ByteView pdu) {
  const LanMedium medium = medium_of(from);
  adapter_on(machine, medium)
      .post(LanFrame{lan::make_llc_frame(
          {.destination = mac_on(medium, ncp_mac), .source = mac_on(medium, from), .pdu = pdu},
          medium)});
}

void NcpNetwork::call(Peer peer) {
  if (peer == caller && telephone_)
    return telephone_->talking() ? telephone_->hang_up() : telephone_->call();
  for (LanStation& station : lan_stations_) {
    if (&station.link != peers[peer].link) continue;
    station.link.answer_xid(peers[peer].xid);
    station.link.connect();
  }
}

void NcpNetwork::mend() {
  deaf = false;
  for (NcpPeer& peer : peers) {
    peer.accepts = peer.responds = true;
    peer.link->set_busy(false);
  }
  peers[host_trunk].responds = false;
  for (sna::sdlc::Secondary& station : secondaries) station.set_present(true);
  for (ForgingLine& line : lines) {
    line.forged.clear();
    line.set_carrier(true);
  }
  if (kind_ == Kind::remote) return;

  machine.host_port(1).post(HostPresence{true});
  machine.host_port(1).post(SystemReset{});
  machine.run_for(1ms);
  chaining_ = second_read_start_ = second_write_start_ = false;
  execute(restart_reset);
  end_chain();
  read();
}

}  // namespace emu3745::fuzz
