#include "links/dlsw/address.hpp"

#include <arpa/inet.h>

#include <array>

#include "core/bytes.hpp"

namespace emu3745::links {
namespace {

struct BinaryAddress {
  int family = AF_UNSPEC;
  std::array<Byte, sizeof(in6_addr)> bytes{};
};

BinaryAddress binary_address(std::string text) {
  constexpr std::string_view mapped = "::ffff:";
  if (text.starts_with(mapped) && text.find('.') != std::string::npos) text.erase(0, mapped.size());
  if (text == "localhost") text = "127.0.0.1";
  for (const int family : {AF_INET, AF_INET6}) {
    BinaryAddress address{family};
    if (inet_pton(family, text.c_str(), address.bytes.data()) == 1) return address;
  }
  return {};
}

}  // namespace

std::string canonical_address(std::string text) {
  const BinaryAddress address = binary_address(std::move(text));
  if (address.family == AF_UNSPEC) return {};
  std::array<char, INET6_ADDRSTRLEN> spelled{};
  return inet_ntop(address.family, address.bytes.data(), spelled.data(), spelled.size());
}

bool is_lower_address(const std::string& one, const std::string& other) {
  const BinaryAddress first = binary_address(one);
  const BinaryAddress second = binary_address(other);
  return first.family == second.family && first.bytes < second.bytes;
}

}  // namespace emu3745::links
