#include "app/trace/decode_frames.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/trace/words.hpp"
#include "core/bsc_code.hpp"
#include "core/ebcdic.hpp"
#include "core/lan_frame.hpp"
#include "sna/piu/codes.hpp"
#include "sna/sdlc/frame.hpp"

namespace emu3745::trace {
namespace {

namespace rh = sna::rh;
using sna::sdlc::Pdu;

void describe_data(ByteView data, Description& words, bool ascii = false) {
  if (data.empty()) return;
  words.news = true;
  words.mention(excerpt(data, ascii));
  words.add("text", ascii ? printable_ascii(data) : printable_ebcdic(data));
}

// --- SNA ---

std::string rh_text(const sna::Piu& piu) {
  struct Indicator {
    sna::Rh bit;
    std::string_view name;
  };
  constexpr std::array<std::string_view, 4> categories = {"FMD", "NC", "DFC", "SC"};
  std::string names = fmt::format("{} {}", categories[piu.category() / rh::nc],
                                  piu.is_response() ? "response" : "request");
  for (const auto& [indicator, name] : {Indicator{rh::formatted, "FI"},
                                        {rh::sense_included, "SDI"},
                                        {rh::begin_chain, "BC"},
                                        {rh::end_chain, "EC"},
                                        {rh::definite_response_1, "DR1"},
                                        {rh::definite_response_2, "DR2"},
                                        {rh::exception, piu.is_response() ? "negative" : "ERI"},
                                        {rh::queued_response, "QR"},
                                        {rh::pacing, "PI"},
                                        {rh::begin_bracket, "BB"},
                                        {rh::end_bracket, "EB"},
                                        {rh::change_direction, "CD"},
                                        {rh::code_selection, "CSI"}}) {
    if (piu.has(indicator)) extend(names, name);
  }
  return fmt::format("{:06X} ({})", piu.rh, names);
}

// --- SDLC, and LLC, whose control field is SDLC's modulo 128 ---

std::string control_text(const Pdu& pdu, bool command) {
  std::string text(sna::sdlc::type_name(pdu.type, command));
  if (text.empty()) text = fmt::format("control {:02X}", static_cast<Byte>(pdu.type));
  if (pdu.poll_final) text += command ? " P" : " F";
  if (pdu.type == sna::sdlc::Type::information) text += fmt::format(" Ns={}", pdu.ns);
  if (!pdu.is_unnumbered()) text += fmt::format(" Nr={}", pdu.nr);
  return text;
}

std::string_view refusal(sna::sdlc::Type type) {
  switch (type) {
    case sna::sdlc::Type::dm: return "the station is in disconnected mode";
    case sna::sdlc::Type::frmr: return "the station rejects a frame as invalid";
    case sna::sdlc::Type::rej:
    case sna::sdlc::Type::srej: return "a frame was lost";
    default: return {};
  }
}

void describe_pdu(const Pdu& pdu, bool command, bool sna, Description& words) {
  words.add("control", control_text(pdu, command));
  words.mention(refusal(pdu.type));
  words.error = !refusal(pdu.type).empty();
  if (sna && pdu.type == sna::sdlc::Type::information && describe_piu(pdu.data, words)) return;
  describe_data(pdu.data, words);
  // A station that is called with XID or TEST again and again is only being polled.
  words.news &= pdu.type != sna::sdlc::Type::xid && pdu.type != sna::sdlc::Type::test;
}

bool is_command(Direction direction, const LineFacts& facts) {
  return (direction == Direction::outbound) != facts.secondary;
}

Description too_short(ByteView frame) {
  return {.title = "frame too short", .brief = to_hex(frame), .error = true};
}

Description describe_sdlc(const Wire& wire, LineFacts& facts) {
  const std::optional<Pdu> pdu = Pdu::parse(wire.frame.bytes, facts.extended);
  if (!pdu) return too_short(wire.frame.bytes);
  if (wire.frame.end == FrameEnd::good &&
      (pdu->type == sna::sdlc::Type::snrm || pdu->type == sna::sdlc::Type::snrme)) {
    facts.extended = pdu->type == sna::sdlc::Type::snrme;
    facts.secondary = wire.direction == Direction::inbound;
  }
  Description words{.title = sdlc_header_text(wire.frame.bytes, wire.direction, facts)};
  words.add("address", coded(pdu->address));
  describe_pdu(*pdu, is_command(wire.direction, facts), true, words);
  return words;
}

// --- LANs ---

constexpr std::size_t mac_size = 6;

void describe_llc(ByteView llc, Description& words) {
  constexpr Byte response_bit = bit(7);
  constexpr Byte netbios_sap = 0xF0;
  // The source SAP stands where SDLC has the address.
  const auto pdu = llc.empty() ? std::nullopt : Pdu::parse(llc.subspan(1), true);
  if (!pdu) {
    words.title += " LLC header too short";
    words.error = true;
    return;
  }
  const bool command = (pdu->address & response_bit) == 0;
  const Byte source = pdu->address & ~response_bit;
  words.title += fmt::format(" SAP {:02X}>{:02X} {}", source, llc[0], control_text(*pdu, command));
  words.add("DSAP", coded(llc[0]));
  words.add("SSAP", coded(source, command ? "command" : "response"));
  describe_pdu(*pdu, command, llc[0] != netbios_sap, words);
}

Description describe_macs(ByteView destination, ByteView source) {
  Description words{.title = fmt::format("{}>{}", to_hex(source), to_hex(destination))};
  words.add("destination", to_hex(destination));
  words.add("source", to_hex(source));
  return words;
}

Description describe_token_ring(ByteView frame) {
  constexpr std::size_t header_size = lan::header_length;
  if (frame.size() <= header_size) return too_short(frame);
  Bytes source = to_bytes(frame.subspan(2 + mac_size, mac_size));
  const std::size_t route =
      (source[0] & lan::routing_indicator) != 0 ? frame[header_size] & lan::route_length_bits : 0;
  if (frame.size() < header_size + route) return too_short(frame);
  source[0] &= ~lan::routing_indicator;
  Description words = describe_macs(frame.subspan(2, mac_size), source);
  if (route != 0) words.add("routing information", to_hex(frame.subspan(header_size, route)));
  if ((frame[1] & lan::pcf1_type) == 0) {
    words.title += " MAC frame";
  } else {
    describe_llc(frame.subspan(header_size + route), words);
  }
  return words;
}

Description describe_ethernet(ByteView frame) {
  constexpr std::size_t header_size = lan::header_length;
  constexpr Halfword sna_type = 0x80D5;  // A length and a pad byte precede the LLC header
  if (frame.size() < header_size + 3) return too_short(frame);
  Description words = describe_macs(frame.first(mac_size), frame.subspan(mac_size, mac_size));
  const Halfword type = get_halfword(frame, 2 * mac_size);
  if (type > lan::longest_ethernet_data && type != sna_type) {
    words.title += fmt::format(" type {:04X}", type);
    words.mention(counted(frame.size(), "byte"));
    words.news = true;
    return words;
  }
  const std::size_t length = type == sna_type ? get_halfword(frame, header_size) : type;
  const ByteView padded = frame.subspan(header_size + (type == sna_type ? 3 : 0));
  describe_llc(padded.first(std::min(length, padded.size())), words);
  return words;
}

// --- BSC ---

struct BscControl {
  Byte ebcdic;
  Byte ascii;
  std::string_view name;
};
constexpr auto bsc_controls = std::to_array<BscControl>({
    {bsc_code::syn, bsc_code::ascii::syn, "SYN"},
    {bsc_code::soh, bsc_code::soh, "SOH"},
    {bsc_code::stx, bsc_code::stx, "STX"},
    {bsc_code::etx, bsc_code::etx, "ETX"},
    {bsc_code::etb, bsc_code::ascii::etb, "ETB"},
    {bsc_code::itb, bsc_code::itb, "ITB"},
    {bsc_code::eot, bsc_code::ascii::eot, "EOT"},
    {bsc_code::enq, bsc_code::ascii::enq, "ENQ"},
    {bsc_code::nak, bsc_code::ascii::nak, "NAK"},
    {bsc_code::dle, bsc_code::dle, "DLE"},
});
constexpr auto bsc_replies = std::to_array<BscControl>({
    {bsc_code::ack0, bsc_code::ascii::ack0, "ACK0"},
    {bsc_code::ack1, bsc_code::ascii::ack1, "ACK1"},
    {bsc_code::wack, bsc_code::ascii::wack, "WACK"},
    {bsc_code::rvi, bsc_code::ascii::rvi, "RVI"},
});

// Names the control characters of a transmission, and leaves out pads, SYNs and block checks.
class BscReader {
 public:
  BscReader(ByteView characters, bool ascii) : rest_(characters), ascii_(ascii) {}

  Description read() {
    while (!rest_.empty()) {
      const Byte code = take();
      const std::string_view name = find(bsc_controls, code);
      if (name == "DLE" && !rest_.empty()) {
        after_dle(take());
      } else if (!name.empty() && !transparent_) {
        control(name);
      } else if (in_block_ || !bsc_code::is_pad(code)) {
        data_.push_back(ascii_ && !transparent_ ? code & without_parity : code);
      }
    }
    end_data();
    words_.minor = words_.title.empty();
    if (words_.minor) words_.title = "pads and SYNs";
    return words_;
  }

 private:
  static constexpr Byte without_parity = 0x7F;
  static constexpr std::size_t longest_title = 160;

  Byte take() {
    const Byte code = rest_.front();
    rest_ = rest_.subspan(1);
    return code;
  }

  std::string_view find(std::span<const BscControl> table, Byte code) const {
    const auto found = ascii_ ? std::ranges::find(table, code & without_parity, &BscControl::ascii)
                              : std::ranges::find(table, code, &BscControl::ebcdic);
    return found == table.end() ? std::string_view() : found->name;
  }

  void say(std::string_view word) {
    if (words_.title.size() < longest_title) extend(words_.title, word, " ");
  }

  void end_data() {
    if (data_.empty()) return;
    // Outside a block, they are the address of a poll or a selection.
    say(in_block_ ? excerpt(data_, ascii_)
                  : to_hex(ByteView(data_).first(std::min<std::size_t>(data_.size(), 16))));
    words_.add("text", ascii_ ? printable_ascii(data_) : printable_ebcdic(data_));
    words_.news |= in_block_;
    data_.clear();
  }

  void control(std::string_view name, std::string_view prefix = {}) {
    if (name == "SYN") return;
    end_data();
    say(fmt::format("{}{}", prefix, name));
    words_.error |= name == "NAK";
    if (name == "ETX" || name == "ETB" || name == "ITB") {
      const std::size_t check =
          std::min<std::size_t>(ascii_ && !transparent_ ? 1 : 2, rest_.size());
      words_.add("block check", to_hex(rest_.first(check)));
      rest_ = rest_.subspan(check);
    }
    in_block_ = name == "SOH" || name == "STX" || name == "ITB";
    transparent_ = name == "STX" && !prefix.empty();
  }

  void after_dle(Byte code) {
    const std::string_view name = find(bsc_controls, code);
    if (transparent_ && (name == "DLE" || name.empty())) return data_.push_back(code);
    if (!name.empty()) return control(name, "DLE-");
    const std::string_view reply = find(bsc_replies, code);
    control(reply.empty() ? fmt::format("DLE-{:02X}", code) : std::string(reply));
  }

  ByteView rest_;
  bool ascii_;
  bool in_block_ = false;
  bool transparent_ = false;
  Bytes data_;
  Description words_;
};

Description describe_start_stop(ByteView characters) {
  constexpr Byte without_parity = 0x7F;
  Bytes text = to_bytes(characters);
  for (Byte& code : text) code &= without_parity;
  Description words{.title = counted(characters.size(), "character")};
  describe_data(text, words, true);
  return words;
}

Description describe_contents(const Wire& wire, LineFacts& facts) {
  switch (wire.medium) {
    case Medium::sdlc: return describe_sdlc(wire, facts);
    case Medium::bsc: return BscReader(wire.frame.bytes, facts.ascii).read();
    case Medium::start_stop: return describe_start_stop(wire.frame.bytes);
    case Medium::token_ring: return describe_token_ring(wire.frame.bytes);
    case Medium::ethernet: return describe_ethernet(wire.frame.bytes);
  }
  return {};
}

}  // namespace

bool describe_piu(ByteView bytes, Description& into) {
  constexpr std::array<std::string_view, 4> segments = {"middle", "last", "first", "whole"};
  const std::optional<sna::Piu> piu = sna::Piu::parse(bytes);
  if (!piu) return false;
  const sna::Th& th = piu->th;
  const int digits = th.fid == 2 ? 2 : 4;
  const std::string origin = fmt::format("{:0{}X}", th.origin, digits);
  const std::string destination = fmt::format("{:0{}X}", th.destination, digits);
  into.news = true;
  into.error |= piu->is_negative();
  into.mention(fmt::format("{}>{} {}", origin, destination, sna::summary(*piu)));
  into.add("TH",
           fmt::format("FID{}, {}, {} flow, DAF {}, OAF {}, sequence number {}", th.fid,
                       segments[static_cast<std::size_t>(th.segment)],
                       th.expedited ? "expedited" : "normal", destination, origin, th.sequence));
  if (th.begins_biu()) into.add("RH", rh_text(*piu));
  if (!piu->is_response() && piu->request_code() == 0) describe_data(piu->body(), into);
  return true;
}

std::string sdlc_header_text(ByteView header, Direction direction, const LineFacts& facts) {
  const std::optional<Pdu> pdu = Pdu::parse(header, facts.extended);
  if (!pdu) return to_hex(header);
  return fmt::format("{:02X} {}", pdu->address, control_text(*pdu, is_command(direction, facts)));
}

bool poll_or_final(const Wire& wire, const LineFacts& facts) {
  if (wire.medium != Medium::sdlc || wire.frame.end != FrameEnd::good) return false;
  const std::optional<Pdu> pdu = Pdu::parse(wire.frame.bytes, facts.extended);
  return pdu && pdu->poll_final;
}

Description describe_frame(const Wire& wire, LineFacts& facts) {
  facts.medium = wire.medium;
  Description words = describe_contents(wire, facts);
  if (wire.frame.end != FrameEnd::good) {
    words.error = true;
    words.minor = false;
    words.mention(wire.frame.end == FrameEnd::aborted ? "aborted" : "bad check sequence");
  }
  return words;
}

}  // namespace emu3745::trace
