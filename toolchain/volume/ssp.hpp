// What a host takes from IBM's System Support Programs to load and dump a 3705 (docs/ncp.md).
#pragma once

#include "toolchain/volume/load_module.hpp"

namespace emu3745::toolchain {

/// A program that comes in two parts: Write IPL sends the first, which reads in the second.
struct SspLoader {
  Bytes phase1;
  Bytes phase2;
};

/// IBM's check of the storage and the CCU, and the loader that it has.
struct SspInitialTest {
  Bytes loader;
  std::vector<Bytes> modules;  ///< In the order that they run, each from address 0
};

/// From SYS1.SSPLIB, for a channel adapter of type 2, or of type 1 or 4. These throw Error.
SspLoader read_ssp_loader(const Volume& volume, int adapter_type = 2);
SspInitialTest read_ssp_initial_test(const Volume& volume, int adapter_type = 2);
SspLoader read_ssp_dump_program(const Volume& volume, int adapter_type = 2);

}  // namespace emu3745::toolchain
