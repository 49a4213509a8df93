// What a peer can send: to a host link, a line, a LAN station, a data link switch, a terminal's
// server or the panel.
#include "links/host/bustag_protocol.hpp"
#include "links/host/host_cable.hpp"
#include "links/host/host_protocol.hpp"
#include "links/http/server.hpp"
#include "links/line/i3274_framing.hpp"
#include "links/line/line_protocol.hpp"
#include "sna/cluster/control_unit.hpp"
#include "sna/cluster/text_printer.hpp"
#include "sna/dlsw/circuit.hpp"
#include "sna/lan/frame.hpp"
#include "sna/lan/translator.hpp"
#include "sna/line/bsc_stream.hpp"
#include "sna/line/notify_filter.hpp"
#include "sna/llc/station.hpp"
#include "sna/station/echo.hpp"
#include "sna/telnet/teletype.hpp"
#include "sna/telnet/tn3270.hpp"
#include "sna/telnet/typewriter.hpp"
#include "tests/fuzz/machines.hpp"
#include "tests/fuzz/target.hpp"

namespace emu3745::fuzz {
namespace {

constexpr MacAddress here = {0x40, 0x00, 0x37, 0x45, 0x00, 0x01};
constexpr MacAddress there = {0x40, 0x00, 0x31, 0x74, 0x00, 0x01};

const std::string actpu = "2D0000000001 6B8000 110101050000000001";
const std::string actlu = "2D0002000001 6B8000 0D0101";
const std::string bind =
    "2D0002010001 6B8000 3101 0303 B190 3080 0000 87F8 0000 02 0000000000 18500000 7E00";
const std::string line_mode_bind = "2D0002010001 6B8000 3101 0303 B190 3040 0000 0000 0000 00";
const std::string start_data = "2D0002010002 6B8000 A0";
const std::string screen = "2C0002010001 0380A0 F5C3 114040 1D40 C8C9";

/// Calls `take` with each message, as a link does.
template <class Take>
void for_each_message(ByteView stream, const Take& take) {
  while (const auto message = links::framing::first_message(stream)) {
    take(*message);
    stream = stream.subspan(message->size());
  }
}

// The first byte chooses the protocol and the controller, which awaits its load.
void host_link(ByteView input) {
  Reader reader{input};
  const Byte choice = reader.take(1);
  machine::Machine machine(full_machine((choice & 2) != 0 ? Model::ibm3705 : Model::ibm3745));
  machine.power_on();
  links::HostCable cable(
      machine.scheduler(), machine.host_port(1 + (choice >> 2) % 2),
      [](HostOutput&& output, Halfword tag) { links::host_protocol::encode(output, tag); });
  cable.set_presence(true);
  run_briefly(machine, 20ms);
  const auto post = [&](HostInput order, Halfword tag) {
    cable.post(std::move(order), tag);
    run_briefly(machine, 1ms);
  };
  if ((choice & 1) == 0) {
    return for_each_message(reader.rest, [&](const links::framing::Message& message) {
      if (auto order = links::host_protocol::decode(message))
        post(std::move(order->input), order->tag);
    });
  }
  while (auto command = links::bustag::first_command(reader.rest, true)) {
    command->ccw.address = host_address;
    reader.rest = reader.rest.subspan(command->size);
    post(std::move(command->ccw), 0);
  }
}

Seeds host_link_seeds() {
  const std::string framed =
      "1000000A 60040000 0001 00000001  1000000A 60050000 0002 00000001"
      "1000000E 60090000 0003 00000004 A803A803  1000000E 60010000 0004 00000004 00000000"
      "11000001 60  12000001 60  13000000";
  const std::string bus_and_tag =
      "04000000 00000001  05000000 00000006 0002A803A803  09000000 00000004 A803A803"
      "01000000 00000004 00000000  02000000 00000010";
  return {seed("00" + framed), seed("04" + framed), seed("02" + framed), seed("01" + bus_and_tag),
          seed("03" + bus_and_tag)};
}

const Target host_link_target("host_link", 100, host_link, host_link_seeds);

void line_framing(ByteView input) {
  Reader reader{input};
  const Byte choice = reader.take(1) % 4;
  if (choice == 0) {
    return for_each_message(reader.rest, [](const links::framing::Message& message) {
      if (const auto event = links::line_protocol::decode(message))
        links::line_protocol::encode(*event);
    });
  }
  if (choice == 1) links::line_protocol::protocol.has_preamble(reader.rest);
  Bytes waiting;
  sna::BscFramer framer;
  sna::BscStripper stripper;
  for (const ByteView piece : pieces(choice == 1 ? ByteView() : reader.rest)) {
    if (choice == 2) {
      append(waiting, piece);
      links::i3274::take_frames(waiting);
      continue;
    }
    stripper.add(piece);
    for (const Bytes& transmission : framer.add(piece)) stripper.add(transmission);
  }
}

Seeds line_framing_seeds() {
  Bytes own = {0};
  append(own, links::line_protocol::encode(Frame{from_hex("C193")}));
  append(own, links::line_protocol::encode(Characters{from_hex("3232")}));
  append(own, links::line_protocol::encode(DteLeads{.dtr = true}));
  Bytes preamble = {1};
  append(preamble, links::line_protocol::protocol.preamble());
  return {own, preamble, seed("02 7EC193470F7E | AA7EC110 | 2C470F7E"),
          seed("03 3232 1002 C1 1010 101F 1002 C2 1003 | 1070 | 3232 02C103 0000 FF | 37")};
}

const Target line_framing_target("line_framing", 5000, line_framing, line_framing_seeds);

void sdlc_station(ByteView input) {
  Scheduler scheduler;
  LinePort port(scheduler);
  sna::NotifyFilter filter(scheduler, port);
  const sna::EchoLine stations(filter.far_port(), {0xC1, 0xC2});
  port.send(DteLeads{.dtr = true, .rts = true});
  for (const ByteView piece : pieces(input)) {
    port.send(Frame{to_bytes(piece)});
    scheduler.run_for(1ms);
  }
}

Seeds sdlc_station_seeds() {
  return {seed("C1BF | C193 | C110" + actpu + "| C132" + actlu + "| C154" + bind + "| C176" +
               start_data + "| C198" + screen + "| C1B9 | C1F3 C1C2 | C153"),
          seed("C2DF | C20001" + actpu + "| C20103")};
}

const Target sdlc_station_target("sdlc_station", 1000, sdlc_station, sdlc_station_seeds);

// A piece of one byte lets time pass.
void llc2(ByteView input) {
  Reader reader{input};
  const Byte choice = reader.take(1);
  const LanMedium medium = (choice & 1) != 0 ? LanMedium::ethernet : LanMedium::token_ring;
  Scheduler scheduler;
  Tracer tracer(scheduler);
  LanPort port(scheduler, medium);
  sna::EchoStation user;
  sna::llc::Station station(scheduler, tracer, port, "LLC2", {here}, {}, user.pu);
  user.pu.connect(station);
  lan::Translator translator({(choice & 2) != 0, (choice & 4) != 0, (choice & 8) != 0});
  for (const ByteView piece : pieces(reader.rest)) {
    translator.to_ethernet(piece);
    translator.to_token_ring(piece);
    port.post(LanFrame{to_bytes(piece)});
    scheduler.run_for(piece.size() == 1 ? piece[0] * 100ms : 0ms);
  }
}

Seeds llc2_seeds() {
  Seeds seeds;
  for (const LanMedium medium : {LanMedium::token_ring, LanMedium::ethernet}) {
    Bytes& input = seeds.emplace_back(1, medium == LanMedium::ethernet ? 1 : 0);
    for (const std::string& pdu :
         std::vector<std::string>{"0004F3C1", "0404BF", "04047F", "04040000" + actpu,
                                  "04040202" + actlu, "04040504", "04050905", "040453"}) {
      append(input,
             lan::make_llc_frame({here, there, from_hex("0630 0011 0020"), from_hex(pdu)}, medium));
      append(input, seed("|05|"));
    }
  }
  return seeds;
}

const Target llc2_target("llc2", 1000, llc2, llc2_seeds);

void dlsw(ByteView input) {
  Scheduler scheduler;
  Tracer tracer(scheduler);
  sna::dlsw::Switch own(scheduler, tracer, 4);
  sna::dlsw::Peer peer(own, "peer", [](ByteView /*bytes*/) {});
  sna::EchoStation user;
  sna::dlsw::Circuit circuit(own, "C1", {here}, user.pu);
  user.pu.connect(circuit);
  peer.open();
  sna::dlsw::MessageReader stream;
  for (const ByteView piece : pieces(input)) {
    if (piece.size() != 1 && peer.receive(stream, piece)) return peer.close("refused");
    scheduler.run_for(piece.size() == 1 ? piece[0] * 1s : 0s);
  }
}

Seeds dlsw_seeds() {
  using sna::dlsw::Type;
  Bytes input;
  const auto add = [&input](Type type, const std::string& data = "", Byte flow = 0) {
    append(input, sna::dlsw::Message{.type = type,
                                     .from = {there, 4, 1, 2, 3},
                                     .to = {here, 4, 1, 1, 1},
                                     .flow = flow,
                                     .data = from_hex(data)}
                      .encode());
    append(input, as_bytes(separator));
  };
  add(Type::cap_exchange, "0023 1520 0581 00000C 0482 0100 0483 0003 1286" + std::string(32, 'F'));
  add(Type::cap_exchange, "0004 1521");
  add(Type::canureach);
  add(Type::reach_ack, "", 0xC0);
  add(Type::xidframe);
  add(Type::contact);
  add(Type::infoframe, actpu);
  add(Type::restart_dl);
  add(Type::halt_dl);
  return {input};
}

const Target dlsw_target("dlsw", 3000, dlsw, dlsw_seeds);

struct PatientLink final : sna::DataLink {
  bool send(Bytes /*piu*/) override { return true; }
  std::size_t backlog() const override { return 0; }
  void set_busy(bool /*busy*/) override {}
  void answer_xid(Bytes /*xid*/) override {}
  void answer_connect(bool /*accept*/) override {}
  void disconnect() override {}
};

// The first byte of a piece says who sends it: the host, one of two 3270 clients, or a teletype.
void telnet(ByteView input) {
  PatientLink link;
  Scheduler scheduler;
  sna::ControlUnit unit(
      {.name = "PU", .lu_names = {"LU2", "LU3", "PRT"}, .printers = {{"PRT", {}}}}, &scheduler);
  unit.pu.connect(link);
  sna::LuPool pool;
  pool.add(unit);
  const auto ignore = [](auto /*anything*/) {};
  std::array<std::optional<sna::telnet::Tn3270Session>, 2> clients;
  sna::telnet::TeletypeSession teletype(ignore, {ignore, [] {}}, false);
  for (const ByteView piece : pieces(input)) {
    Reader reader{piece};
    const Byte sender = reader.take(1) % 4;
    if (sender == 0) unit.pu.on_piu(to_bytes(reader.rest));
    if (sender == 3) teletype.receive(reader.rest);
    if (sender == 1 || sender == 2) {
      auto& client = clients[sender - 1];
      if (!client) client.emplace(pool, ignore);
      client->receive(reader.rest);
      if (reader.rest.empty() || !client->failure().empty()) client.reset();
    }
    unit.pu.on_acknowledged();
    scheduler.run_for(7s);
  }
}

Seeds telnet_seeds() {
  const std::string type = to_hex(as_bytes("IBM-3278-2"));
  const std::string active = "00" + actpu + "|00" + actlu;
  const std::string session = "|00" + bind + "|00" + start_data + "|00" + screen;
  return {
      seed(active + "|01 FFFC28 FFFB18 FFFA1800" + type + "FFF0 FFFB19 FFFD19 FFFB00 FFFD00" +
           session + "|01 7D4040 114041 C1 FFEF |01 FFF4 |01 F0 FFEF |01"),
      seed(active + "|02 FFFB28 FFFA28 0207" + type + "FFF0 FFFA28 0307 000204 FFF0" + session +
           "|02 0200000000 00 FFEF |02 0000000000 7D4040 FFEF |02 FFF5 |00 2D0002010003 6B8000 "
           "3201"),
      seed(
          active + "|01 FFFB28 FFFA28 0207" + to_hex(as_bytes("IBM-DYNAMIC")) +
          "FFF0 FFFA28 0307 00 FFF0 |01 0000000000 88 000A8181 0100 0084 001B FFEF |00" +
          line_mode_bind + "|00" + start_data +
          "|00 2C0002010001 038080 15C8C9 24 |01 0000000000 7D4040 C1 FFEF |01 0500000000 41 FFEF"),
      seed("00" + actpu + "|00 2D0004000001 6B8000 0D0101 |01 FFFB28 FFFA28 0207" +
           to_hex(as_bytes("IBM-3287-1")) +
           "FFF0 FFFA28 0307 00010203 FFF0 |00 2D0004010001 6B8000 3101 0303 B190 3080 0001 87C6 "
           "0100 01"
           "|00 2D0004010002 6B8000 A0 |00 2C0004010001 0381C0 C8C915 |01 0200010000 01 FFEF"
           "|01 0600000000 FFEF |00 2C0004010002 0381C0 C8C915 |03|03|03|03|03|01"),
      seed("03 FFFD01 FFFB00 41 0D00 FFF3 FFFA18 00 FFF0")};
}

const Target telnet_target("telnet", 3000, telnet, telnet_seeds);

// The first byte of a piece says who sends it: the host, or the client of a 3767.
void typewriter(ByteView input) {
  PatientLink link;
  sna::ControlUnit unit({.name = "PU",
                         .lu_names = {"LU"},
                         .pu = {.type = 1, .any_local_address = true},
                         .display = {.typewriter = true}});
  unit.pu.connect(link);
  sna::LuPool pool;
  pool.add(unit);
  std::optional<sna::telnet::TypewriterSession> client;
  for (const ByteView piece : pieces(input)) {
    Reader reader{piece};
    if (reader.take(1) % 2 == 0) {
      unit.pu.on_piu(to_bytes(reader.rest));
    } else if (client && !reader.rest.empty()) {
      client->receive(reader.rest);
    } else {
      client.emplace(pool, [](ByteView /*output*/) {});
    }
    unit.pu.on_acknowledged();
  }
}

Seeds typewriter_seeds() {
  return {seed(
      "00 3D40 6B8000 0D0101 |01 |01 41 0D0A |00 3DC0 6B8000 3101 0303 B190 3040 0000 0000 0000 00"
      "|00 3DC0 6B8000 A0 |00 3CC0 038080 C8C9 24 15 |01 41 C3A9 |00 3CC0 038000 C1"
      "|00 3DC0 4B8000 C900010000 |01 08 FFF4 01 0D0A |01")};
}

const Target typewriter_target("typewriter", 3000, typewriter, typewriter_seeds);

// The first byte chooses the LU type, and each piece is a chain.
void print_stream(ByteView input) {
  Reader reader{input};
  const Byte type =
      reader.take(1) % 2 == 0 ? sna::lu_type::character_string : sna::lu_type::buffered_printer;
  sna::TextPrinter printer;
  printer.begin_session({});
  for (const ByteView piece : pieces(reader.rest)) {
    printer.print(type, piece);
    for (const unsigned char byte : printer.take_finished() + printer.open_line()) {
      if (byte < ' ' && byte != '\n' && byte != '\f') std::abort();
    }
  }
}

Seeds print_stream_seeds() {
  return {
      seed("00 2BC106 50 02 50 0A14 2BC205 3C 02 38 0A C1 05 C2 0B 15 34C005 | 3502C1C2 0C 0D 6D"),
      seed("01 F5C8 C1 15 C2 19 | F1F8 11C150 1D4C C1 2901C060 3CC26008C1 05 12C150 13 | 6F")};
}

const Target print_stream_target("print_stream", 3000, print_stream, print_stream_seeds);

void http(ByteView input) {
  const links::HttpHandler handler = [](std::string_view) { return links::HttpContent{}; };
  links::HttpExchange exchange(handler);
  for (const ByteView piece : pieces(input)) exchange.receive(piece);
}

Seeds http_seeds() {
  return {to_bytes(as_bytes("GET /?a HTTP/1.1\r\nHost: 127.0.0.1:80\r\n\r\n"))};
}

const Target http_target("http", 3000, http, http_seeds);

}  // namespace
}  // namespace emu3745::fuzz
