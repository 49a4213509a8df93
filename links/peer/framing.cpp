#include "links/peer/framing.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace emu3745::links::framing {
namespace {

constexpr Fullword length_mask = 0xFFFFFF;
constexpr std::size_t longest_reason = 200;

}  // namespace

Bytes Protocol::preamble() const {
  Bytes bytes = to_bytes(as_bytes(signature));
  append_halfword(bytes, version);
  return bytes;
}

bool Protocol::has_preamble(ByteView input) const {
  if (!signature.starts_with(as_text(input).substr(0, signature_size))) {
    throw ProtocolError(fmt::format("it does not speak the emu3745 {} protocol", name));
  }
  if (input.size() < preamble_size) return false;
  if (const Halfword theirs = get_halfword(input, signature_size); theirs != version) {
    throw ProtocolError(
        fmt::format("protocol version {} is not supported, only version {}", theirs, version));
  }
  return true;
}

Bytes Message::encoded() const {
  Bytes bytes;
  bytes.reserve(size());
  append_fullword(bytes, Fullword{type} << 24 | static_cast<Fullword>(body.size()));
  append(bytes, body);
  return bytes;
}

void Message::require_length(std::size_t least) const {
  if (body.size() < least) throw ProtocolError("a message is too short");
}

std::optional<Message> first_message(ByteView input) {
  if (input.size() < header_size) return std::nullopt;
  const std::size_t length = get_fullword(input, 0) & length_mask;
  if (length > longest_body) {
    throw ProtocolError(fmt::format("a message of {} bytes; the most is {}", length, longest_body));
  }
  if (input.size() < header_size + length) return std::nullopt;
  const Message first{input[0], input.subspan(header_size, length)};
  if (first.type == goodbye) {
    std::string reason(as_text(first.body).substr(0, longest_reason));
    std::ranges::replace_if(
        reason, [](char letter) { return letter < ' ' || letter > '~'; }, '?');
    throw ProtocolError(fmt::format("it says \"{}\"", reason));
  }
  return first;
}

}  // namespace emu3745::links::framing
