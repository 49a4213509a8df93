#include "sna/dlsw/message.hpp"

#include <algorithm>

#include "sna/dlsw/largest_frame.hpp"
#include "sna/lan/frame.hpp"

namespace emu3745::sna::dlsw {
namespace {

constexpr Byte version_1 = 0x31;
constexpr Byte last_version = 0x3F;
constexpr std::size_t lengths_end = 4;
constexpr std::size_t short_header = 16;
constexpr std::size_t control_header = 72;
constexpr Byte protocol_id = 0x42;
constexpr Byte header_number = 0x01;
constexpr Byte explorer_flag = bit(0);
constexpr Byte origin_to_target = 0x01;
constexpr Byte target_to_origin = 0x02;

namespace at {
constexpr std::size_t header_length = 1;
constexpr std::size_t data_length = 2;
constexpr std::size_t remote_correlator = 4;
constexpr std::size_t remote_port = 8;
constexpr std::size_t type = 14;
constexpr std::size_t flow = 15;
constexpr std::size_t protocol = 16;
constexpr std::size_t number = 17;
constexpr std::size_t largest_frame = 20;
constexpr std::size_t flags = 21;
constexpr std::size_t old_type = 23;
constexpr std::size_t direction = 38;
}  // namespace at

struct EndLayout {
  std::size_t mac, sap, port, correlator, transport;
};
constexpr EndLayout origin_layout{30, 36, 44, 48, 52};
constexpr EndLayout target_layout{24, 37, 56, 60, 64};

bool is_reach(Type type) { return type == Type::canureach || type == Type::icanreach; }

End get_end(ByteView header, const EndLayout& layout) {
  MacAddress mac = lan::mac_at(header, layout.mac);
  mac[0] &= ~lan::routing_indicator;  // RFC 2166, appendix, 3.2
  return {mac, header[layout.sap], get_fullword(header, layout.port),
          get_fullword(header, layout.correlator), get_fullword(header, layout.transport)};
}

void put_end(Bytes& header, const EndLayout& layout, const End& end) {
  std::ranges::copy(end.mac, &header[layout.mac]);
  header[layout.sap] = end.sap;
  put_fullword(header, layout.port, end.port);
  put_fullword(header, layout.correlator, end.correlator);
  put_fullword(header, layout.transport, end.transport);
}

std::optional<Message> parse_message(ByteView header, ByteView data) {
  if (header.size() != short_header && header.size() != control_header) return std::nullopt;
  Message message{.type = static_cast<Type>(header[at::type]),
                  .flow = header[at::flow],
                  .data = to_bytes(data)};
  if (message.has_short_header()) {
    message.to.correlator = get_fullword(header, at::remote_correlator);
    message.to.port = get_fullword(header, at::remote_port);
    return message;
  }
  if (header.size() != control_header) return std::nullopt;
  message.from_origin = header[at::direction] != target_to_origin;
  message.from = get_end(header, message.from_origin ? origin_layout : target_layout);
  message.to = get_end(header, message.from_origin ? target_layout : origin_layout);
  if (!is_reach(message.type)) return message;
  message.explorer = (header[at::flags] & explorer_flag) != 0;
  message.largest_frame = header[at::largest_frame];
  return message;
}

}  // namespace

bool Message::has_short_header() const {
  return type == Type::infoframe || type == Type::ifcm || type == Type::keepalive;
}

bool Message::needs_circuit() const {
  switch (type) {
    case Type::reach_ack:
    case Type::dgrmframe:
    case Type::xidframe:
    case Type::contact:
    case Type::contacted:
    case Type::infoframe:
    case Type::enter_busy:
    case Type::exit_busy:
    case Type::halt_dl:
    case Type::dl_halted:
    case Type::restart_dl:
    case Type::dl_restarted:
    case Type::halt_dl_noack:
    case Type::ifcm:
    case Type::test_circuit_req:
    case Type::test_circuit_rsp: return true;
    default: return false;
  }
}

Message Message::reply(Type answer) const {
  return {.type = answer,
          .from = to,
          .to = from,
          .from_origin = !from_origin,
          .explorer = explorer,
          .largest_frame = low_byte(largest_frame & size_code_bits)};
}

Bytes Message::encode() const {
  Bytes bytes(has_short_header() ? short_header : control_header);
  bytes[0] = version_1;
  bytes[at::header_length] = low_byte(bytes.size());
  put_halfword(bytes, at::data_length, data.size());
  put_fullword(bytes, at::remote_correlator, to.correlator);
  put_fullword(bytes, at::remote_port, to.port);
  bytes[at::type] = static_cast<Byte>(type);
  bytes[at::flow] = flow;
  if (!has_short_header()) {
    bytes[at::protocol] = protocol_id;
    bytes[at::number] = header_number;
    if (is_reach(type)) {
      bytes[at::largest_frame] = largest_frame;
      bytes[at::flags] = explorer ? explorer_flag : 0;
    }
    bytes[at::old_type] = static_cast<Byte>(type);
    bytes[at::direction] = from_origin ? origin_to_target : target_to_origin;
    put_end(bytes, origin_layout, from_origin ? from : to);
    put_end(bytes, target_layout, from_origin ? to : from);
  }
  append(bytes, data);
  return bytes;
}

void MessageReader::add(ByteView bytes) {
  buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(used_));
  used_ = 0;
  if (!lost_) append(buffer_, bytes);
}

std::optional<Message> MessageReader::next() {
  while (!lost_ && buffer_.size() - used_ >= lengths_end) {
    const ByteView rest = ByteView(buffer_).subspan(used_);
    const std::size_t header = rest[at::header_length];
    const std::size_t data = get_halfword(rest, at::data_length);
    lost_ = rest[0] < version_1 || rest[0] > last_version || header < lengths_end;
    if (lost_ || rest.size() < header + data) break;
    used_ += header + data;
    if (rest[0] != version_1) continue;
    if (auto message = parse_message(rest.first(header), rest.subspan(header, data)))
      return message;
    ++malformed_;
  }
  return std::nullopt;
}

}  // namespace emu3745::sna::dlsw
