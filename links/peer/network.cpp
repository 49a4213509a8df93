#include "links/peer/network.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>

#include <charconv>

#include "core/error.hpp"

namespace emu3745::links {
namespace {

constexpr int ipv4_bits = 32;
constexpr int ipv6_bits = 128;

/// Returns how many bits the text gave: none if it is no address.
int read_address(const std::string& text, std::array<Byte, 16>& address) {
  if (inet_pton(AF_INET6, text.c_str(), address.data()) == 1) return ipv6_bits;
  return inet_pton(AF_INET6, ("::ffff:" + text).c_str(), address.data()) == 1 &&
                 text.find('.') != std::string::npos
             ? ipv4_bits
             : 0;
}

}  // namespace

Network Network::parse(const std::string& text) {
  Network network;
  const std::size_t slash = text.find('/');
  const int width = read_address(text.substr(0, slash), network.address_);
  int bits = width;
  if (slash != std::string::npos) {
    const char* last = text.data() + text.size();
    const auto [end, error] = std::from_chars(text.data() + slash + 1, last, bits);
    if (error != std::errc{} || end != last) bits = -1;
  }
  if (width == 0 || bits < 0 || bits > width) {
    throw Error(fmt::format("'{}' is not an IP address or ADDRESS/BITS", text));
  }
  network.prefix_bits_ = ipv6_bits - width + bits;
  return network;
}

bool Network::contains(const std::string& address) const {
  std::array<Byte, 16> other{};
  // A link-local address carries its interface after a percent sign.
  if (read_address(address.substr(0, address.find('%')), other) == 0) return false;
  for (int n = 0; n < prefix_bits_; ++n) {
    if (((address_[n / 8] ^ other[n / 8]) & bit(n % 8)) != 0) return false;
  }
  return true;
}

}  // namespace emu3745::links
