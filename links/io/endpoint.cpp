#include "links/io/endpoint.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>

#include <charconv>

#include "core/error.hpp"

namespace emu3745::links {
namespace {

std::string numeric(const std::string& host) { return host == "localhost" ? "127.0.0.1" : host; }

}  // namespace

Endpoint Endpoint::parse(std::string_view text) {
  Endpoint endpoint;
  std::string_view port = text;
  if (const std::size_t colon = text.rfind(':'); colon != std::string_view::npos) {
    std::string_view host = text.substr(0, colon);
    if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
    if (!host.empty()) endpoint.host = host;
    port = text.substr(colon + 1);
  }
  const auto [end, error] = std::from_chars(port.data(), port.data() + port.size(), endpoint.port);
  if (error != std::errc{} || end != port.data() + port.size()) {
    throw Error(fmt::format("'{}' is not PORT or HOST:PORT with a port up to 65535", text));
  }
  in_addr address{};
  const bool dotted = endpoint.host.find_first_not_of("0123456789.") == std::string::npos;
  if (dotted && inet_pton(AF_INET, endpoint.host.c_str(), &address) != 1) {
    throw Error(fmt::format("'{}' is not an IP address", endpoint.host));
  }
  return endpoint;
}

std::string Endpoint::text() const {
  if (host.find(':') != std::string::npos) return fmt::format("[{}]:{}", host, port);
  return fmt::format("{}:{}", host, port);
}

bool Endpoint::is_loopback() const {
  in_addr address{};
  if (inet_pton(AF_INET, numeric(host).c_str(), &address) != 1) return host == "::1";
  return ntohl(address.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

bool Endpoint::clashes_with(const Endpoint& other) const {
  const auto any = [](const std::string& name) { return name == "0.0.0.0" || name == "::"; };
  return port == other.port && port != 0 &&
         (numeric(host) == numeric(other.host) || any(host) || any(other.host));
}

}  // namespace emu3745::links
