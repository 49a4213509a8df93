// What `emu3745 host` is told of the program that it drives (docs/ncp.md).
#pragma once

#include <memory>

#include "app/command.hpp"
#include "machine/description.hpp"
#include "sna/host/ncp_network.hpp"

namespace emu3745::app {

class NetworkChoice {
 public:
  using Monitor = std::function<void(Direction, const sna::Piu&)>;

  void declare(Options& options);
  /// Settles the defaults, or throws Error. `own_program` means that the user named a file.
  void check(const machine::Description& description, bool own_program);

  const sna::LinkPlan& links() const { return plan_; }
  bool drives_ncp() const { return drive_ == "ncp"; }
  /// False if the program is only to be loaded.
  bool drives() const { return drive_ != "none"; }
  /// Begins the activation.
  std::unique_ptr<sna::Network> activate(sna::ChannelDriver& channel, sna::ProgramState state,
                                         sna::Application& application,
                                         const sna::HostEvents& events, Monitor monitor);

 private:
  std::string drive_;
  std::vector<std::string> links_;
  std::string delay_;
  std::uint64_t highest_subarea_ = sna::NcpOptions{}.highest_subarea;
  std::uint64_t unit_size_ = sna::NcpChannel::Options{}.unit_size;
  std::uint64_t units_ = sna::NcpChannel::Options{}.units;
  std::uint64_t pad_ = sna::NcpChannel::Options{}.pad;

  sna::LinkPlan plan_;
  std::vector<int> lines_;
  std::optional<Halfword> delay_tenths_;
  Halfword ncp_address_ = sna::NcpOptions{}.address;  ///< As the NCP last announced it
};

}  // namespace emu3745::app
