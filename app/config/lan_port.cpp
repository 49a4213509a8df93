#include "app/config/lan_port.hpp"

#include <fmt/format.h>

#include "machine/machine.hpp"
#include "sna/lan/frame.hpp"

namespace emu3745::app {

std::optional<MacAddress> read_burned_in_address(const ConfigNode& node, LanMedium medium) {
  const auto address = node.find("address");
  if (!address) return std::nullopt;
  MacAddress mac{};
  address->blame([&] { mac = lan::parse_mac(address->text()); });
  if (mac == MacAddress{} || lan::is_group(mac, medium)) {
    address->fail("this is not the address of one station");
  }
  return mac;
}

void read_lan_attachment(const ConfigNode& node, ConfigContext& context, Config& config,
                         LanMedium medium, int number) {
  const auto attach = node.find("attach");
  if (!attach) return;
  context.port_name = fmt::format("port {}", number);
  config.attachments.emplace_back([open = AttachmentKind<LanPort>::read(*attach, context), medium,
                                   number](Site& site, machine::Machine& machine) {
    return open(site, machine.lan_port(medium, number));
  });
}

}  // namespace emu3745::app
