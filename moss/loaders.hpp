#pragma once

#include "core/bytes.hpp"

namespace emu3745::moss {

/// programs/cldp.
Bytes built_in_loader();
/// The same as release 0.1.0 assembled it. That release's recordings do not hold their loader, and
/// replay only with this one.
Bytes first_release_loader();

}  // namespace emu3745::moss
