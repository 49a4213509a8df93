// Which control program `emu3745 host` loads, and where it comes from (docs/built-in-host.md).
#pragma once

#include "app/command.hpp"
#include "app/config/config.hpp"
#include "app/trace/symbols.hpp"
#include "sna/host/loader.hpp"

namespace emu3745::app {

struct HostProgram {
  std::string name;  ///< For messages
  sna::LoadImage image;
  trace::Symbols symbols;
  bool loads_itself = false;  ///< The controller has it, and needs no host to load it
};

class ProgramChoice {
 public:
  void declare(Options& options);
  /// Whether it is a file of the user's, which may be any program.
  bool from_file() const { return !image_.empty(); }
  /// For a 3705, with IBM's loader for that type of channel adapter. Throws Error.
  HostProgram read(Model model, int adapter_type = 2) const;
  /// The same, but by default the open NCP of the section `ncp`, which the configuration must have.
  HostProgram read_ncp(const Config& config) const;
  /// Throws Error if none is named and none is in the usual place.
  std::string volume_path() const;

 private:
  void check(Model model) const;
  HostProgram read_3705(int adapter_type) const;
  HostProgram read_image_file(Model model) const;

  std::string volume_;
  std::string member_;
  std::string image_;
  std::string entry_;
  bool initial_test_ = false;
  bool load_ = false;
};

}  // namespace emu3745::app
