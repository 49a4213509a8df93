// What a configuration plugs into a port. Each kind is one file in app/attachments/, which
// registers itself. Reading and opening are apart, so that `check` opens nothing.
#pragma once

#include <map>

#include "app/config/node.hpp"
#include "app/privileges.hpp"
#include "core/host_port.hpp"
#include "core/lan_port.hpp"
#include "core/line_port.hpp"
#include "core/model.hpp"
#include "core/trace.hpp"
#include "links/io/reactor.hpp"

namespace emu3745::sna {
class FaultyLine;
}

namespace emu3745::app {

/// What a reader may know of the rest of the configuration.
class ConfigContext {
 public:
  Model model = Model::ibm3745;
  /// How notices name the port that is being read, such as "line 020".
  std::string port_name;
  PrivilegedNeeds privileged;
  /// The native subchannel address of the channel interface that is being read.
  Byte channel_address = 0;

  /// Reads an address to listen on, and refuses one that is already taken in this configuration.
  links::Endpoint claim_listener(const ConfigNode& node, const std::string& protocol = "TCP");

  /// For the next configuration of several that run side by side: it knows the ports taken so far.
  ConfigContext for_next_configuration() const {
    ConfigContext next;
    next.claims_ = claims_;
    return next;
  }

  /// One object for each name, shared by the attachments of a configuration.
  template <class T>
  std::shared_ptr<T> shared(const std::string& name) {
    std::shared_ptr<void>& held = shared_[name];
    if (!held) held = std::make_shared<T>();
    return std::static_pointer_cast<T>(held);
  }

 private:
  struct Claim {
    std::string protocol;
    links::Endpoint endpoint;
    std::string where;
  };
  std::vector<Claim> claims_;
  std::map<std::string, std::shared_ptr<void>> shared_;
};

/// What an attachment runs on.
struct Site {
  Scheduler& scheduler;
  Tracer& tracer;
  links::Reactor& reactor;
  /// By line number, for the console.
  std::map<int, std::weak_ptr<sna::FaultyLine>> line_faults{};
};

/// Whatever has to stay alive while the controller runs.
using Attachment = std::shared_ptr<void>;

/// An Error from an opener is given the attachment's place in the file.
template <class PortType>
using Opener = std::function<Attachment(Site&, PortType&)>;

/// `const AttachmentKind<LinePort> registration("tcp", read_tcp_line);` makes `type: tcp` known.
template <class PortType>
class AttachmentKind {
 public:
  using Reader = Opener<PortType> (*)(const ConfigNode&, ConfigContext&);

  AttachmentKind(const std::string& type, Reader reader) { kinds()[type] = reader; }

  /// Reads a mapping that has a `type` key.
  static Opener<PortType> read(const ConfigNode& node, ConfigContext& context) {
    std::vector<std::string> names;
    for (const auto& kind : kinds()) names.push_back(kind.first);
    const Reader reader = kinds()[names[node.at("type").one_of(names)]];
    return [node, open = reader(node, context)](Site& site, PortType& port) {
      Attachment attachment;
      node.blame([&] { attachment = open(site, port); });
      return attachment;
    };
  }

 private:
  static std::map<std::string, Reader>& kinds() {
    static std::map<std::string, Reader> table;
    return table;
  }
};

}  // namespace emu3745::app
