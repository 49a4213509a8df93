// The TCP port of a built-in station's terminals. Stations that name the same address share it.
#pragma once

#include <set>

#include "app/attachments/rendezvous.hpp"
#include "links/tn3270/server.hpp"

namespace emu3745::app {

class TerminalPort {
 public:
  using Protocol = links::Tn3270Server::Protocol;

  /// The keys `listen` and `allow`.
  static std::shared_ptr<TerminalPort> read(const ConfigNode& node, ConfigContext& context,
                                            Protocol protocol = Protocol::tn3270);

  /// Blames `node` if a station or a terminal on the port has the name already.
  void claim_name(const std::string& name, const ConfigNode& node);
  /// It listens for as long as anybody holds the server.
  std::shared_ptr<links::Tn3270Server> open(Site& site);

 private:
  LinkPlan plan_;
  Protocol protocol_ = Protocol::tn3270;
  std::string declared_at_;
  std::set<std::string> names_;
  std::weak_ptr<links::Tn3270Server> server_;
};

/// In upper case.
std::string read_sna_name(const ConfigNode& node);

}  // namespace emu3745::app
