// What `emu3745 host` is told of the program that it drives (docs/built-in-host.md).
#pragma once

#include <memory>

#include "app/host/definition_choice.hpp"

namespace emu3745::app {

class NetworkChoice {
 public:
  using Monitor = std::function<void(Direction, const sna::Piu&)>;

  void declare(Options& options);
  /// Settles the defaults, or throws Error. `own_program` means that the user named a file.
  void check(const Config& config, bool own_program);

  std::size_t lu_count() const;
  const std::vector<std::string>& remarks() const { return definitions_.remarks(); }
  bool drives_ncp() const { return drive_ == "ncp"; }
  bool drives_relay() const { return drive_ == "relay"; }
  /// False if the program is only to be loaded.
  bool drives() const { return drive_ != "none"; }
  /// Begins the activation.
  std::unique_ptr<sna::Network> activate(sna::ChannelDriver& channel, sna::ProgramState state,
                                         sna::Application& application,
                                         const sna::HostEvents& events, Monitor monitor);

 private:
  static constexpr std::uint64_t not_given = UINT64_MAX;

  void read_operands();

  std::string drive_;
  std::vector<std::string> links_;
  std::string delay_;
  std::uint64_t highest_subarea_ = not_given;
  std::uint64_t unit_size_ = not_given;
  std::uint64_t units_ = not_given;
  std::uint64_t pad_ = not_given;
  DefinitionChoice definitions_;

  sna::NcpOptions options_;  ///< Its address is as the NCP last announced it
  std::vector<int> lines_;
};

}  // namespace emu3745::app
