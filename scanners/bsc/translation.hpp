// Between EBCDIC in an NCP's buffers and ASCII on the line, as LCD X'D' does (docs/scanner.md).
#pragma once

#include "core/bytes.hpp"

namespace emu3745::scanners::bsc {

/// With no parity bit. A code that ASCII lacks becomes SUB.
Byte ascii_for(Byte ebcdic);
Byte ebcdic_for(Byte ascii);

}  // namespace emu3745::scanners::bsc
