#include "sna/dlsw/capabilities.hpp"

#include <algorithm>
#include <array>

namespace emu3745::sna::dlsw {
namespace {

constexpr std::size_t gds_header = 4;
constexpr Halfword gds_request = 0x1520;
constexpr Halfword gds_accepted = 0x1521;
constexpr Halfword gds_refused = 0x1522;

constexpr std::size_t vector_header = 2;
constexpr Byte vendor_vector = 0x81;
constexpr Byte version_vector = 0x82;
constexpr Byte window_vector = 0x83;
constexpr Byte version_text_vector = 0x84;
constexpr Byte sap_list_vector = 0x86;
constexpr Byte connections_vector = 0x87;
constexpr Byte last_single_vector = 0x88;  // The later ones may be repeated.
constexpr std::size_t sap_list_length = 16;
constexpr Byte netbios_sap = 0xF0;

constexpr Halfword bad_gds_length = 0x01;
constexpr Halfword bad_gds_id = 0x02;
constexpr Halfword vectors_do_not_fit = 0x06;
constexpr Halfword bad_vector_length = 0x08;
constexpr Halfword bad_vector_data = 0x09;
constexpr Halfword duplicate_vector = 0x0A;

struct RequiredVector {
  Byte id;
  std::size_t length;
  Halfword reason_if_missing;
};
constexpr std::array<RequiredVector, 4> required_vectors = {
    {{vendor_vector, 3, 0x03},
     {version_vector, 2, 0x04},
     {window_vector, 2, 0x05},
     {sap_list_vector, sap_list_length, 0x0C}}};

Bytes make_gds(Halfword id, ByteView contents) {
  Bytes gds;
  append_halfword(gds, gds_header + contents.size());
  append_halfword(gds, id);
  append(gds, contents);
  return gds;
}

Capabilities faulty(std::size_t offset, Halfword reason) {
  return {.error_offset = static_cast<Halfword>(offset), .error = reason};
}

Capabilities parse_request(ByteView gds, bool first) {
  Capabilities request;
  Bytes seen;
  for (std::size_t offset = gds_header; offset < gds.size(); offset += gds[offset]) {
    const std::size_t length = gds[offset];
    if (length < vector_header) return faulty(offset, bad_vector_length);
    if (length > gds.size() - offset) return faulty(offset, vectors_do_not_fit);
    const Byte id = gds[offset + 1];
    if (id < vendor_vector || id > last_single_vector) continue;
    if (std::ranges::count(seen, id) != 0) return faulty(offset, duplicate_vector);
    seen.push_back(id);
    for (const RequiredVector& vector : required_vectors) {
      if (vector.id == id && vector.length != length - vector_header) {
        return faulty(offset, bad_vector_length);
      }
    }
    if (id == window_vector) request.window = get_halfword(gds, offset + vector_header);
    if (request.window == 0) return faulty(offset, bad_vector_data);
    if (id != connections_vector) continue;
    if (length != vector_header + 1) return faulty(offset, bad_vector_length);
    const Byte connections = gds[offset + vector_header];
    if (connections != 1 && connections != 2) return faulty(offset, bad_vector_data);
    request.one_connection = connections == 1;
  }
  for (const RequiredVector& vector : required_vectors) {
    if (first && std::ranges::count(seen, vector.id) == 0)
      return faulty(0, vector.reason_if_missing);
  }
  return request;
}

/// A bit for each even SAP. Any may carry SNA but NetBIOS's own.
Bytes sna_saps() {
  Bytes list(sap_list_length, 0xFF);
  list[netbios_sap / 16] &= ~bit(netbios_sap % 16 / 2);
  return list;
}

}  // namespace

Capabilities Capabilities::parse(ByteView data, bool first) {
  if (data.size() < gds_header) return faulty(0, bad_gds_length);
  const Halfword id = get_halfword(data, 2);
  if (id == gds_accepted) return {.kind = Kind::accepted};
  if (id == gds_refused) {
    if (data.size() < gds_header + 4) return {.kind = Kind::refused};
    return {.kind = Kind::refused,
            .error_offset = get_halfword(data, gds_header),
            .error = get_halfword(data, gds_header + 2)};
  }
  if (id != gds_request) return faulty(2, bad_gds_id);
  if (get_halfword(data, 0) != data.size()) return faulty(0, bad_gds_length);
  return parse_request(data, first);
}

Bytes Capabilities::response() const {
  if (error == 0) return make_gds(gds_accepted, {});
  Bytes cause;
  append_halfword(cause, error_offset);
  append_halfword(cause, error);
  return make_gds(gds_refused, cause);
}

Bytes capabilities_request(Halfword window, bool one_connection) {
  Bytes vectors;
  const auto add = [&vectors](Byte id, const Bytes& value) {
    vectors.push_back(low_byte(vector_header + value.size()));
    vectors.push_back(id);
    append(vectors, value);
  };
  add(vendor_vector, {0, 0, 0});  // We have no OUI.
  add(version_vector, {1, 0});
  add(window_vector, {high_byte(window), low_byte(window)});
  add(sap_list_vector, sna_saps());
  add(version_text_vector, to_bytes(as_bytes("emu3745")));
  add(connections_vector, {low_byte(one_connection ? 1 : 2)});
  return make_gds(gds_request, vectors);
}

}  // namespace emu3745::sna::dlsw
