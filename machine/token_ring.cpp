// Installs the TICs, and a TRM wherever one has a TIC.
#include <fmt/format.h>

#include "ccu/ccu3745.hpp"
#include "core/error.hpp"
#include "machine/cabinet.hpp"
#include "tokenring/trm.hpp"

namespace emu3745::machine {
namespace {

void check_tic(const TicDescription& tic, const Cabinet& cabinet) {
  const auto refuse = [&tic](std::string_view cause) {
    throw Error(fmt::format("TIC {}: {}", tic.number, cause));
  };
  if (tic.number < tokenring::first_tic ||
      tic.number >= tokenring::first_tic + tokenring::tic_count) {
    refuse("TICs are numbered 1088 to 1095");
  }
  if (tic.type != 1 && tic.type != 2) refuse("a TIC is of type 1 or 2");
  if (cabinet.tics.contains(tic.number)) refuse("it is given twice");
}

// In IBM's range, and ending in the TIC's index.
MacAddress usual_tic_address(int number) {
  return {0x10, 0x00, 0x5A, 0x37, 0x45, low_byte(number - tokenring::first_tic)};
}

}  // namespace

void check_trm_codes(const tokenring::TrmCodes& codes) {
  using tokenring::TrmCode;
  const auto clash = [](Byte one, Byte other) { return one == other && one != TrmCode::absent; };
  for (std::size_t i = 0; i < codes.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (clash(codes[i].input, codes[j].input) || clash(codes[i].output, codes[j].output)) {
        throw Error(fmt::format("the TRM operations {} and {} have the same code",
                                tokenring::trm_operation_names[j],
                                tokenring::trm_operation_names[i]));
      }
    }
  }
}

void install_token_ring(Cabinet& cabinet, ccu::Ccu3745& ccu, const Description& description) {
  check_trm_codes(description.token_ring.trm_codes);
  for (const TicDescription& wanted : description.token_ring.tics) {
    check_tic(wanted, cabinet);
    const Byte number = tokenring::trm_of_tic(wanted.number);
    tokenring::Trm*& trm = cabinet.trms[number];
    if (trm == nullptr) {
      trm = &cabinet.install<tokenring::Trm>(
          fmt::format("TRM {}", number), cabinet.scheduler, cabinet.tracer,
          ccu.bus(tokenring::bus_of_tic(wanted.number)), number, description.token_ring.trm_codes);
      cabinet.ipl_resets.emplace_back([trm] { trm->power_on_reset(); });
    }
    tokenring::Tic& tic =
        trm->install({.number = static_cast<Halfword>(wanted.number),
                      .type = wanted.type,
                      .burned_in = wanted.burned_in.value_or(usual_tic_address(wanted.number)),
                      .paced = wanted.paced});
    cabinet.tics[wanted.number] = &tic;
    cabinet.lan_ports[{LanMedium::token_ring, wanted.number}] = &tic.port();
  }
}

}  // namespace emu3745::machine
