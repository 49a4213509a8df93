#include "sna/host/relay_protocol.hpp"

#include <fmt/format.h>

#include <array>

#include "core/error.hpp"

namespace emu3745::sna::relay {
namespace {

enum class Kind : Byte { sdlc = 1, bsc, start_stop, token_ring, ethernet };

constexpr Byte duplex_option = bit(0);
constexpr Byte xid_option = bit(1);
constexpr Byte wait_option = bit(2);
constexpr Byte normal_text_option = bit(3);
constexpr Byte ascii_option = bit(4);

/// Open's bytes 0 to 10, which every link protocol has.
template <class Parameters>
Bytes link_fields(Kind kind, unsigned options, Halfword line, Byte address, const Parameters& p) {
  return {static_cast<Byte>(kind),
          low_byte(options),
          high_byte(line),
          low_byte(line),
          address,
          p.window,
          p.retries,
          p.reply_tenths,
          high_byte(p.largest),
          low_byte(p.largest),
          p.pause_tenths};
}

void append_addressing(Bytes& to, Bytes characters) {
  if (characters.size() > longest_addressing) {
    throw Error(fmt::format("X'{}' is more than {} addressing characters", to_hex(characters),
                            longest_addressing));
  }
  to.push_back(low_byte(characters.size()));
  characters.resize(longest_addressing);
  append(to, characters);
}

void require_length(const Block& block, std::size_t length) {
  if (block.data.size() >= length) return;
  throw Error(fmt::format("relay's block X'{}' is too short", to_hex(block.encode())));
}

std::string text_of(std::span<const std::string_view> texts, Byte code) {
  return code < texts.size() ? std::string(texts[code]) : fmt::format("code X'{:02X}'", code);
}

}  // namespace

std::optional<Block> Block::parse(ByteView bytes) {
  if (bytes.size() < header_size || bytes[0] != protocol_version) return std::nullopt;
  if (get_halfword(bytes, 4) != bytes.size() - header_size) return std::nullopt;
  return Block{Type{bytes[1]}, get_halfword(bytes, 2), to_bytes(bytes.subspan(header_size))};
}

Bytes Block::encode() const {
  Bytes bytes{protocol_version, static_cast<Byte>(type)};
  append_halfword(bytes, port);
  append_halfword(bytes, data.size());
  append(bytes, data);
  return bytes;
}

Block open_block(Halfword port, const LineParameters& parameters) {
  return {Type::open, port, encode(parameters)};
}

Bytes encode(const LineParameters& parameters) {
  const unsigned options =
      (parameters.duplex ? duplex_option : 0) | (parameters.xid ? xid_option : 0);
  return link_fields(Kind::sdlc, options, parameters.line, parameters.address, parameters);
}

Bytes encode(const BscParameters& parameters) {
  const unsigned options = (parameters.secondary ? wait_option : 0) |
                           (parameters.normal_text ? normal_text_option : 0) |
                           (parameters.ascii ? ascii_option : 0);
  Bytes bytes = link_fields(Kind::bsc, options, parameters.line, parameters.address, parameters);
  bytes.push_back(0);
  append_addressing(bytes, parameters.poll);
  append_addressing(bytes, parameters.select);
  return bytes;
}

Bytes encode(const StartStopParameters& parameters) {
  const LineParameters link{.largest = parameters.largest, .pause_tenths = parameters.pause_tenths};
  Bytes bytes = link_fields(Kind::start_stop, 0, parameters.line, 0, link);
  bytes.push_back(parameters.end);
  bytes.push_back(parameters.format);
  return bytes;
}

Bytes encode(const LanParameters& parameters) {
  const bool ring = parameters.medium == LanMedium::token_ring;
  const unsigned options = (parameters.xid ? xid_option : 0) | (parameters.wait ? wait_option : 0);
  Bytes bytes = link_fields(ring ? Kind::token_ring : Kind::ethernet, options,
                            (ring ? first_tic_line : first_ethernet_line) + parameters.unit,
                            parameters.remote_sap, parameters);
  bytes.push_back(parameters.local_sap);
  append(bytes, parameters.local);
  append(bytes, parameters.remote);
  append(bytes, parameters.our_xid);
  return bytes;
}

Block join_block(Halfword port, Halfword other) {
  return {Type::join, port, {high_byte(other), low_byte(other)}};
}

std::string describe(Reason reason) {
  static constexpr auto texts = std::to_array<std::string_view>(
      {"no reason", "unknown channel command", "wrong length", "unknown version", "unknown type",
       "no such port", "already in use", "bad parameter", "no such line", "no storage",
       "Read too short", "channel adapter check"});
  return text_of(texts, static_cast<Byte>(reason));
}

std::string describe(Cause cause) {
  static constexpr auto texts = std::to_array<std::string_view>(
      {"closed", "no reply", "the modem or line adapter failed", "the station disconnected",
       "protocol error", "the station sent too large a block"});
  return text_of(texts, static_cast<Byte>(cause));
}

Loss Loss::of(const Block& block) {
  require_length(block, 6);
  return {Cause{block.data[0]}, get_halfword(block.data, 2), get_halfword(block.data, 4)};
}

Counters Counters::of(const Block& block) {
  require_length(block, 12);
  const auto field = [&](std::size_t index) { return get_halfword(block.data, 2 * index); };
  return {field(0), field(1), field(2), field(3), field(4), field(5)};
}

}  // namespace emu3745::sna::relay
