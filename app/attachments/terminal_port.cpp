#include "app/attachments/terminal_port.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace emu3745::app {

std::shared_ptr<TerminalPort> TerminalPort::read(const ConfigNode& node, ConfigContext& context,
                                                 Protocol protocol) {
  const ConfigNode listen = node.at("listen");
  auto port = context.shared<TerminalPort>("terminals " + listen.endpoint().text());
  if (port->declared_at_.empty()) {
    port->plan_ = read_listener(node, context);
    port->plan_.name = protocol == Protocol::tn3270 ? "TN3270" : "telnet";
    port->protocol_ = protocol;
    port->declared_at_ = listen.where();
  } else if (protocol != port->protocol_) {
    listen.fail("a 3767 and a 3270 cluster cannot share a port: give each its own 'listen'");
  } else if (const auto allow = node.find("allow"); allow && listen.where() != port->declared_at_) {
    allow->fail("this port is first given at " + port->declared_at_ + ": put the list there");
  }
  return port;
}

void TerminalPort::claim_name(const std::string& name, const ConfigNode& node) {
  if (!names_.insert(name).second) {
    node.fail("the name " + name + " is already used on this " + plan_.name + " port");
  }
}

std::shared_ptr<links::Tn3270Server> TerminalPort::open(Site& site) {
  std::shared_ptr<links::Tn3270Server> server = server_.lock();
  if (!server) server_ = server = std::make_shared<links::Tn3270Server>(plan_.on(site), protocol_);
  return server;
}

std::string read_sna_name(const ConfigNode& node) {
  std::string name = upper_case(node.text());
  const auto is_allowed = [](char letter) { return letter > ' ' && letter <= '~'; };
  if (name.empty() || name.size() > 8 || !std::ranges::all_of(name, is_allowed)) {
    node.fail("a name has 1 to 8 characters and no blank");
  }
  return name;
}

}  // namespace emu3745::app
