// Any PIUs and frames for the open NCP. Afterwards it must still shut down in good order, and then
// have every buffer back.
#include <fmt/format.h>

#include <random>

#include "sna/piu/codes.hpp"
#include "tests/fuzz/machines.hpp"
#include "tests/fuzz/ncp_network.hpp"
#include "tests/fuzz/target.hpp"
#include "tests/support/open_ncp_storage.hpp"

namespace emu3745::fuzz {
namespace {

using Peer = NcpNetwork::Peer;
constexpr Halfword application = NcpNetwork::sscp + 1;

/// A step of NcpExercise that is nearly always well formed, as a mutation seldom is.
Bytes improvised_step(std::mt19937& random) {
  // In a pattern, x is any digit, and each other small letter is one of these.
  using Choices = std::vector<std::string>;
  static const std::map<char, Choices> fields = [] {
    const auto elements = [](const Choices& names, Choices all = {}) {
      for (const std::string& name : names) {
        all.push_back(fmt::format("{:02X}", low_byte(NcpNetwork::address_of(name))));
      }
      return all;
    };
    const Byte pool = low_byte(NcpNetwork::address_of("Q2")) + 1;
    const Choices pooled = {fmt::format("{:02X}", pool), fmt::format("{:02X}", pool + 1)};
    return std::map<char, Choices>{
        {'k', elements({"L1", "L2", "T1", "T2", "S1", "S2"})},
        {'w', elements({"S1", "S2"})},
        {'q', elements({"Q1", "Q2"})},
        {'s', elements({"P1", "P2", "P3", "Q1", "Q2"}, {"40", "60"})},
        {'t', {"40", "60"}},  // The other NCPs
        {'u', elements({"U1", "U1", "U2", "U3", "U4"}, pooled)},
        {'o', pooled},
        {'p', {"00", "01", "02", "03", "04", "05", "06", "07"}},
        {'m', {"00", "03", "05", "07"}},                                // The peers of type 2
        {'n', {"00", "00", "00", "0x", "1x", "1B", "3x", "6x", "xx"}},  // Filler
        {'h',
         {"038000", "038100", "039000", "029100", "030000", "838000", "830100", "878100", "4B8000",
          "xxxxxx"}},
        {'r', {"31010303B190308000008585", "31", "A0", "A1", "3201", "xx"}},
        {'g', {"0C", "0C", "0C", "0C", "0x"}},
    };
  }();
  static const Choices patterns = {"01 0A k",
                                   "01 0B k",
                                   "01 01 s",
                                   "01 01 s",
                                   "01 02 s",
                                   "01 16 w",
                                   "01 17 w",
                                   "01 0F w",
                                   "01 18 w",
                                   "01 0E w C1 x0 0x 03 F5F5F5",
                                   "01 0E w C1 00 01 0E F0F4 F4F0F0F0F0F0F0F0F0F0F0F7",
                                   "01 11 q 03 C1 0x 00 0x 07 000000 0xxx",
                                   "01 19 q 0x 80 10 o 10 o",
                                   "01 19 q 01 80 10 o",
                                   "01 1A q",
                                   "01 11 o 04 0x 0x 0x 01",
                                   "01 11 k 02 0x",
                                   "01 11 00 05 000x",
                                   "01 0x t 00000xxx 0xxx",
                                   "01 xx xx xxxx",
                                   "02 00 20 0D 00 6B8000 11 0x",
                                   "02 00 20 0D 00 6B8000 A0",
                                   "00 xx",
                                   "02 s 20 0D 00 6B8000 1101",
                                   "02 s 20 g n h xx",
                                   "02 u 20 0D 00 6B8000 0D01",
                                   "02 u 20 g n h",
                                   "02 u 21 0D 00 6B8000 r",
                                   "02 u 21 0D 00 6B8000 r",
                                   "02 u 21 g n h",
                                   "02 u 21 g n h",
                                   "02 u 21 0C n 038100",
                                   "02 t 21 g n h",
                                   "02 41 21 g n h",
                                   "02 61 21 g n h",
                                   "02 xx xx g n h",
                                   "03 n 1C00 10 u 0801 xxxx 00xx",
                                   "02 20 20 0C n 0B8000 010204 1000",
                                   "02 20 20 0C 00 0B8000 010203 1000",
                                   "02 20 20 0C 00 0B8000 010206 1000",
                                   "02 20 20 0C 00 0B8000 010207 1000 00xxxxxx 0xxx",
                                   "04 xx xx n",
                                   "04 31 xx 00",
                                   "04 51 xx 00",
                                   "04 09 xx n",
                                   "04 32 xx",
                                   "04 52 xx",
                                   "04 02 xx xx",
                                   "05 m n 2C00 0102 xxxx h",
                                   "05 m n 2x00 0102 xxxx h",
                                   "05 m n 2C00 0x0x xxxx h",
                                   "05 m 00 2D00 0102 xxxx EB8000 r",
                                   "05 01 n 3xC0 h",
                                   "05 01 n 3Cx0 h",
                                   "05 p n xxxx",
                                   "05 02 00 1C00 xx00 1801 xxxx 0004 h xx",
                                   "05 06 00 1C00 10 u 2001 xxxx 0004 h xx",
                                   "05 06 00 1C00 1801 2001 xxxx 0004 h xx",
                                   "05 06 00 1C00 0801 2001 xxxx 0xxx h",
                                   "05 06 n xx",
                                   "05 02 00 1C00 0800 1000 xxxx 0006 8B8000 01020x",
                                   "06 p 0000",
                                   "06 p 08xx",
                                   "07 p xx n xx",
                                   "07 p 0x",
                                   "07 p 00",
                                   "07 p 00",
                                   "07 p 00",
                                   "08 03",
                                   "08 07",
                                   "08 p",
                                   "09 0x 00 n C1 xx",
                                   "09 0x 0x n Cx xx",
                                   "0A p n 040x xx xx",
                                   "0A p 00 0404 xF",
                                   "0A p n 0x0x x3",
                                   "0B 0x",
                                   "0B 1x",
                                   "0B 1x",
                                   "0B 2x",
                                   "0B 4x",
                                   "0C 00",
                                   "0C 00",
                                   "0C 0x"};

  std::string hex = patterns[random() % patterns.size()];
  for (std::size_t at = 0; at < hex.size();) {
    if (hex[at] == 'x') {
      hex[at] = "0123456789ABCDEF"[random() % 16];
    } else if (const auto field = fields.find(hex[at]); field != fields.end()) {
      hex.replace(at, 1, field->second[random() % field->second.size()]);
    } else {
      ++at;
    }
  }
  return from_hex(hex);
}

class NcpExercise {
 public:
  /// The first byte of a piece.
  enum class Step : Byte {
    bring_up,    ///< Bits for the parts of the network
    service,     ///< The request's code, a resource, the rest of the RU
    host_piu,    ///< Destination, origin, flags, length of filler, the RH and RU
    host_block,  ///< Anything
    ccw,         ///< Command, flags, data
    peer_piu,    ///< Peer, length of filler, anything
    respond,     ///< Peer, sense
    peer_state,  ///< Peer, bits, XID
    call,        ///< Peer
    sdlc_frame,  ///< Line and how, the frame
    lan_frame,   ///< Peer, the PDU
    wait,        ///< How long
    deafness,    ///< On or off
    repeat,      ///< How often to do the step before
    improvise,   ///< A seed, and how many steps to make up from it
    count
  };

  explicit NcpExercise(NcpNetwork::Kind kind) : network_(kind) {}

  void perform(ByteView input) {
    for (const ByteView piece : pieces(input)) follow(piece);
  }

  /// Does what a host would to end everything, and gives the free buffers; or nothing if the NCP
  /// has obeyed an order to stop.
  std::optional<Halfword> shut_down() {
    network_.run(1s);
    network_.mend();
    // The first may find the NCP inactive, or shut down already, and then has nothing to end.
    for (int i = 0; i < 2; ++i) {
      insist("ACTPU",
             [&] { return control(NcpNetwork::ncp, NcpNetwork::sscp, "110201050000000001"); });
    }
    insist("SDT", [&] { return control(NcpNetwork::ncp, NcpNetwork::sscp, "A0"); });
    service(sna::request::setcv, NcpNetwork::ncp, from_hex("05 0000"));  // No attention delay
    insist("DACTPU", [&] {
      for (const Halfword link : NcpNetwork::links()) service(sna::request::dactlink, link);
      return control(NcpNetwork::ncp, NcpNetwork::sscp, "12");
    });
    network_.run(5s);
    // The NCP keeps what the host read last, which this makes one PIU.
    control(NcpNetwork::ncp, NcpNetwork::sscp, "A0");
    network_.run(1s);
    if (network_.has_left()) return std::nullopt;
    const std::optional<Halfword> count = test::ncp_free_buffers(network_.machine);
    if (!count) fail("the CCU never waits, or the list of free buffers is damaged");
    return count;
  }

 private:
  static Step step_of(Reader& reader) {
    return static_cast<Step>(reader.take(1) % static_cast<int>(Step::count));
  }
  static Peer peer_of(Reader& reader) { return static_cast<Peer>(reader.take(1) % Peer::count); }
  /// Mostly an element of this NCP, and otherwise of a subarea near it.
  static Halfword address_of(Reader& reader) {
    constexpr Fullword elements = 32;
    constexpr std::array<Halfword, 8> subareas = {0x1000, 0x0800, 0x1800, 0x2000,
                                                  0x1000, 0x1000, 0x2800, 0};
    const Fullword choice = reader.take(1);
    return subareas[choice / elements] + choice % elements;
  }
  static Bytes with_filler(Reader reader) {
    const Fullword length = reader.take(1);
    Bytes bytes = to_bytes(reader.rest);
    bytes.resize(bytes.size() + length * length / 3, 0x40);
    return bytes;
  }
  static Bytes fid1(Byte flags, Halfword destination, Halfword origin, Halfword sequence,
                    ByteView biu) {
    Bytes piu{flags, 0};
    for (const Halfword field :
         {destination, origin, sequence, static_cast<Halfword>(biu.size())}) {
      append_halfword(piu, field);
    }
    append(piu, biu);
    return piu;
  }

  /// Gives its identifier.
  Halfword control(Halfword destination, Halfword origin, const std::string& ru) {
    constexpr Byte expedited = 0x1D;
    network_.write(fid1(expedited, destination, origin, ++identifier_, from_hex("6B8000" + ru)));
    return identifier_;
  }

  void service(sna::RequestCode code, Halfword subject, ByteView more = {}) {
    constexpr Byte normal = 0x1C;
    Bytes biu = from_hex(fmt::format("0B8000 {:06X} {:04X}", code, subject));
    append(biu, more);
    network_.write(fid1(normal, NcpNetwork::ncp, NcpNetwork::sscp, network_.next_sequence(), biu));
  }

  /// Until one of the requests has had a positive response.
  void insist(std::string_view name, const std::function<Halfword()>& request) {
    network_.host_got.clear();
    const Halfword first = identifier_ + 1;
    for (const Time limit = network_.machine.now() + 5min; !network_.has_left();) {
      if (network_.machine.now() > limit) fail(fmt::format("{} gets no positive response", name));
      const Halfword last = request();
      network_.run(1s);
      for (const Bytes& bytes : network_.host_got) {
        const std::optional<sna::Piu> piu = sna::Piu::parse(bytes);
        if (piu && piu->is_response() && !piu->is_negative() && piu->category() == sna::rh::sc &&
            piu->th.origin == NcpNetwork::ncp && piu->th.sequence >= first &&
            piu->th.sequence <= last) {
          return;
        }
      }
    }
  }

  void start_sessions(Halfword pu, const std::vector<Halfword>& lus) {
    control(pu, NcpNetwork::sscp, "110101050000000001");
    network_.run(200ms);
    for (const Halfword lu : lus) {
      control(lu, NcpNetwork::sscp, "0D0101");
      control(lu, application, "31010303B190308000008585");
      network_.run(200ms);
      control(lu, application, "A0");
    }
  }

  void bring_up(Fullword parts) {
    using namespace sna::request;
    const auto at = NcpNetwork::address_of;
    const auto has = [parts](Peer peer) { return (parts >> peer & 1) != 0; };
    const auto contact_on = [&](std::string_view link, std::string_view station) {
      service(actlink, at(link));
      network_.run(300ms);
      service(contact, at(station));
      network_.run(300ms);
    };
    const auto answer_on = [&](Peer peer, std::string_view link, std::string_view station,
                               Halfword lu) {
      service(actlink, at(link));
      network_.run(200ms);
      service(actconnin, at(link));
      network_.run(300ms);
      network_.call(peer);
      network_.run(1s);
      service(setcv, at(station), from_hex("03 C1 02 00 07 07 000000 0109"));
      service(contact, at(station));
      network_.run(300ms);
      service(ana, at(station), Bytes{1, 0x80, high_byte(lu), low_byte(lu)});
      service(setcv, lu, from_hex("04 02 01 01 01"));
      start_sessions(at(station), {lu});
    };
    const Halfword pool = at("Q2") + 1;  // It follows the deck's resources

    control(NcpNetwork::ncp, NcpNetwork::sscp, "110101050000000001");
    control(NcpNetwork::ncp, NcpNetwork::sscp, "A0");
    if (has(Peer::type2)) {
      contact_on("L1", "P1");
      start_sessions(at("P1"), {at("U1"), at("U2")});
    }
    if (has(Peer::type1)) {
      contact_on("L1", "P2");
      start_sessions(at("P2"), {at("U3")});
    }
    if (has(Peer::on_ring)) {
      contact_on("L2", "P3");
      start_sessions(at("P3"), {at("U4")});
    }
    if (has(Peer::trunk)) contact_on("T1", "N1");
    if (has(Peer::lan_trunk)) contact_on("T2", "N2");
    if (has(Peer::caller)) answer_on(Peer::caller, "S1", "Q1", pool);
    if (has(Peer::lan_caller)) answer_on(Peer::lan_caller, "S2", "Q2", pool + 1);
  }

  void write_piu(Reader reader) {
    constexpr Byte format_1 = 0x10;
    constexpr Byte out_of_order = bit(0);
    const Halfword destination = address_of(reader);
    const Halfword origin = address_of(reader);
    const Byte flags = reader.take(1);
    Halfword& sequence = sequences_[destination];
    if ((flags & out_of_order) == 0) ++sequence;
    network_.write(
        fid1(format_1 | flags % format_1, destination, origin, sequence, with_filler(reader)));
  }

  void send_ccw(Reader reader) {
    Ccw ccw{.address = host_address, .command = static_cast<Byte>(reader.take(1))};
    const Byte flags = reader.take(1);
    if (channel_command::is_output(ccw.command)) ccw.data = with_filler(reader);
    ccw.count = ccw.data.empty() ? 1 + reader.take(1) : ccw.data.size();
    ccw.chain_command = (flags & bit(0)) != 0;
    const std::array<std::optional<HostInput>, 4> then = {
        std::nullopt, HaltIo{host_address}, SelectiveReset{host_address}, SystemReset{}};
    network_.disturb_channel(std::move(ccw), then[flags % then.size()]);
  }

  void change_peer(Reader reader) {
    const Peer which = peer_of(reader);
    const Byte bits = reader.take(1);
    const auto on = [bits](int number) { return (bits & bit(number)) != 0; };
    NcpPeer& peer = network_.peers[which];
    peer.responds = !on(7) && which != Peer::host_trunk;
    peer.accepts = !on(6);
    peer.link->set_busy(on(5));
    if (on(4)) peer.link->disconnect();
    if (which < network_.secondaries.size()) network_.secondaries[which].set_present(!on(3));
    network_.lines[which % network_.lines.size()].set_carrier(!on(2));
    if (on(1)) peer.xid = with_filler(reader);
  }

  void forge_sdlc_frame(Reader reader) {
    constexpr Fullword endings = 3;
    const Fullword choice = reader.take(1);
    const Fullword how = reader.take(1);
    Frame frame{with_filler(reader), static_cast<FrameEnd>(how / 2 % endings)};
    if (how % 2 == 0)
      return network_.lines[choice % network_.lines.size()].forged.push_back(std::move(frame));
    const auto& ports = network_.machine.ports().line_ports;
    std::next(ports.begin(), choice % ports.size())->second->post(std::move(frame));
  }

  bool goes_on() const {
    constexpr int most_steps = 2000;
    constexpr Duration most_time = 150s;
    return !network_.has_left() && steps_ < most_steps && network_.machine.now() < Time(most_time);
  }

  void follow(ByteView piece) {
    Reader reader{piece};
    const Step step = step_of(reader);
    if (step == Step::repeat) {
      for (Fullword times = reader.take(1); times != 0 && goes_on(); --times) take_step(last_);
    } else if (step == Step::improvise) {
      std::mt19937 random(reader.take(4));
      for (Fullword left = reader.take(1); left != 0 && goes_on(); --left) {
        last_ = improvised_step(random);
        const bool floods = random() % 40 == 0;
        for (Fullword times = floods ? random() % 40 : 1; times != 0 && goes_on(); --times)
          take_step(last_);
      }
    } else if (goes_on()) {
      last_ = to_bytes(piece);
      take_step(last_);
    }
  }

  void take_step(ByteView piece) {
    ++steps_;
    constexpr sna::RequestCode configuration = 0x010200;
    Reader reader{piece};
    switch (step_of(reader)) {
      case Step::bring_up: return bring_up(reader.take(1));
      case Step::service: {
        const sna::RequestCode code = configuration + reader.take(1) % 32;
        const Halfword subject = address_of(reader);
        return service(code, subject, reader.rest);
      }
      case Step::host_piu: return write_piu(reader);
      case Step::host_block: return network_.write(with_filler(reader));
      case Step::ccw: return send_ccw(reader);
      case Step::peer_piu: {
        const Peer peer = peer_of(reader);
        network_.peers[peer].link->send(with_filler(reader));
        break;
      }
      case Step::respond: {
        const Peer peer = peer_of(reader);
        network_.peers[peer].respond(reader.take(2) << 16);
        break;
      }
      case Step::peer_state: change_peer(reader); break;
      case Step::call: network_.call(peer_of(reader)); break;
      case Step::sdlc_frame: forge_sdlc_frame(reader); break;
      case Step::lan_frame: {
        const Peer peer = peer_of(reader);
        network_.forge_lan_frame(peer, with_filler(reader));
        break;
      }
      case Step::wait: {
        const Fullword root = reader.take(1);
        return network_.run(root * root * 600us);
      }
      case Step::deafness: network_.deaf = reader.take(1) % 2 != 0; break;
      default: break;
    }
    network_.run(100us);
  }

  NcpNetwork network_;
  Bytes last_;
  int steps_ = 0;
  Halfword identifier_ = 0x7000;
  std::map<Halfword, Halfword> sequences_;
};

void open_ncp(ByteView input) {
  Reader reader{input};
  const auto kind =
      static_cast<NcpNetwork::Kind>(reader.take(1) % static_cast<int>(NcpNetwork::Kind::count));
  static std::map<NcpNetwork::Kind, std::optional<Halfword>> untouched;
  if (!untouched.contains(kind)) untouched[kind] = NcpExercise(kind).shut_down();

  NcpExercise exercise(kind);
  exercise.perform(reader.rest);
  const std::optional<Halfword> left = exercise.shut_down();
  if (left && left != untouched[kind]) {
    fail(fmt::format("{} buffers are free, of {}", *left, untouched[kind].value_or(0)));
  }
}

Seeds open_ncp_seeds() {
  const auto at = [](std::string_view name) {
    return fmt::format("{:02X}", low_byte(NcpNetwork::address_of(name)));
  };
  const auto data_for = [&](std::string_view lu, std::string_view length) {
    return "|02" + at(lu) + "21 0C" + std::string(length) + "038100 C1C2";
  };
  const std::string subarea_3 = "40";
  const std::string subarea_4 = "60";
  const std::string pause = "|0B 20";
  std::vector<std::string> scripts = {
      // Sessions: segments, pacing, and a station that fails with its queue full
      "00 03" + data_for("U1", "30") + "|0D 05" + data_for("U3", "18") +
          "|05 00 00 2C00 0102 0001 038000 C1" + "|05 01 00 3CC0 038000 C1" + pause + "|02" +
          at("U1") + "21 0D 00 6B8000 A1|07 00 11" + data_for("U2", "10") +
          "|0D 04|06 00 0812|0B 60|01 02" + at("P2") + pause,
      // Slowdown, and a host that does not read
      "00 21|07 05 04" + data_for("U4", "70") +
          "|0D 30|0B FF|0C 01|05 00 10 2C00 0102 0001 030000|0D C0|0B FF",
      // Frames that no station should send
      "00 21|09 00 00 00 C1 97 000000|0B 14|09 00 01 08 C1 30|09 00 02 00 C1 19" + pause +
          "|0A 05 00 0404 7F|0A 05 00 0404 0000 2C00|0A 07 00 0404 BF 020001700017|0A 05 00 0405 "
          "0901" +
          pause,
      // Calls in and out
      "00 88|05 03 00 2C00 0102 0001 038000 C1|08 03|07 07 08" + pause + "|01 1A" + at("Q1") +
          "|01 0F" + at("S1") + "|01 0F" + at("S2") + "|0B 40|01 0E" + at("S1") +
          "C1 00 01 03 F5F5F5|01 0E" + at("S2") +
          "C1 00 01 0E F0F4 F4F0F0F0F0F0F0F0F0F0F0F7|0B 60|01 18" + at("S1") + "|01 17" + at("S2"),
      // Trunks: traffic, pieces, a route, a load and a dump
      "00 44|02 41 21 0C 20 038000|02 61 21 0C 60 038000|05 02 00 1C00 0801 1801 0001 0004 038000 "
      "C1"
      "|05 06 00 1C00 1801 2001 0001 0008 038000 C1|05 06 00 C2C3C4C5" +
          pause + "|01 11" + at("T1") + "02 05|01 06" + subarea_4 + pause + "|01 07" + subarea_4 +
          "00000000 0100|01 08" + subarea_4 + "|01 03" + subarea_3 + pause + "|01 04" + subarea_3 +
          "0102|01 05" + subarea_3 + "00000400" + pause,
      // The channel, and a remote's loader
      "00 01|04 31 80|04 09 01 40 1C00|04 32 80|04 02 03 10|04 04 00"
      "|02 20 20 0C 00 0B8000 010206 1000|02 20 20 0C 00 0B8000 010207 1000 00000100 0200"
      "|02 20 20 0C 00 0B8000 010203 1000|02 20 20 0C 20 0B8000 010204 1000"
      "|03 E0 1C00 1004 0801 0001 0003 038000|07 04 08" +
          pause};
  // Each kind of NCP has two of the scripts, and an improvisation.
  constexpr auto kinds = static_cast<std::size_t>(NcpNetwork::Kind::count);
  scripts.insert(scripts.end(), kinds, "00 FF|0E 00003745 FF");
  Seeds seeds;
  for (const std::string& script : scripts) {
    seeds.push_back(seed(fmt::format("{:02X}", seeds.size() % kinds) + script));
  }
  return seeds;
}

const Target open_ncp_target("open_ncp", 20, open_ncp, open_ncp_seeds);

}  // namespace
}  // namespace emu3745::fuzz
