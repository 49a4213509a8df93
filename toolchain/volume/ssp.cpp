#include "toolchain/volume/ssp.hpp"

#include <fmt/format.h>

#include "core/error.hpp"

namespace emu3745::toolchain {
namespace {

struct SspNames {
  std::string_view loader_phase1;  ///< A section of IFLOADRN
  std::string_view loader_phase2;
  std::string_view test_loader;
  std::string_view dump_program;
};

SspNames ssp_names(int adapter_type) {
  if (adapter_type == 2) return {"CXWMAXI1", "IFLLD2P2", "IFL3705B", "IFWDMPT2"};
  return {"CXWMINI1", "IFLLD1P2", "IFL3705A", "IFWDMPT1"};
}

LoadModule read_ssp_module(const Volume& volume, std::string_view member) {
  return read_load_module(volume, fmt::format("SYS1.SSPLIB({})", member));
}

// A phase has its length in bytes 2 and 3. The linkage editor may have padded it beyond that.
Bytes phase_at(const LoadModule& module, std::size_t offset) {
  constexpr std::size_t length_field = 2;
  constexpr std::size_t header = 4;
  const ByteView rest = ByteView(module.text).subspan(offset);
  const std::size_t length = rest.size() < header ? 0 : get_halfword(rest, length_field);
  if (length <= header || length > rest.size()) {
    throw Error(fmt::format("{}: the phase at X'{:X}' is missing or has a wrong length",
                            module.place, offset));
  }
  return to_bytes(rest.first(length));
}

}  // namespace

SspLoader read_ssp_loader(const Volume& volume, int adapter_type) {
  const SspNames names = ssp_names(adapter_type);
  return {read_ssp_module(volume, "IFLOADRN").section(names.loader_phase1),
          phase_at(read_ssp_module(volume, names.loader_phase2), 0)};
}

SspInitialTest read_ssp_initial_test(const Volume& volume, int adapter_type) {
  return {read_ssp_module(volume, ssp_names(adapter_type).test_loader).text,
          {read_ssp_module(volume, "IFL3705D").text, read_ssp_module(volume, "IFL3705E").text}};
}

SspLoader read_ssp_dump_program(const Volume& volume, int adapter_type) {
  const LoadModule module = read_ssp_module(volume, ssp_names(adapter_type).dump_program);
  SspLoader program{.phase1 = phase_at(module, 0)};
  program.phase2 = phase_at(module, program.phase1.size());
  return program;
}

}  // namespace emu3745::toolchain
