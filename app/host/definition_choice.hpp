// The decks and switched major nodes that `emu3745 host` is given, and what it is asked to do with
// their resources (docs/built-in-host.md).
#pragma once

#include <map>

#include "app/command.hpp"
#include "app/config/config.hpp"
#include "app/host/deck_plan.hpp"
#include "app/output_files.hpp"

namespace emu3745::app {

class DefinitionChoice {
 public:
  void declare(Options& options);
  /// Nothing if there is no deck. Claims the files for dumps. Throws Error.
  std::optional<sna::NcpOptions> read(const Config& config);
  /// What the host will leave alone, and why.
  const std::vector<std::string>& remarks() const { return remarks_; }
  /// Orders the calls, and the loads and dumps that have not yet been done.
  void give_orders(sna::NcpNetwork& network, const sna::HostEvents& events);

 private:
  Inactive inactive() const { return istatus_ ? Inactive::left_out : Inactive::activated; }
  void remark_on_lines(const NcpGeneration& ncp);
  void read_remote(const std::string& path, const generation::Network& local,
                   sna::NetworkPlan& plan);
  void read_switched(const std::string& path, sna::NetworkPlan& plan) const;
  void check_trunks(const sna::NetworkPlan& plan);
  void read_orders(const sna::NetworkPlan& plan);

  std::string deck_;
  std::string addresses_;
  std::vector<std::string> remotes_;
  std::vector<std::string> switched_;
  bool istatus_ = false;
  std::vector<std::string> calls_;
  std::vector<std::string> load_names_;
  std::vector<std::string> dump_orders_;

  std::vector<std::string> remarks_;
  std::map<Byte, std::string> subareas_;             ///< The remotes' names
  std::map<std::string, sna::RemoteProgram> loads_;  ///< By the remote's name, as is the next
  std::map<std::string, Output> dumps_;
};

}  // namespace emu3745::app
