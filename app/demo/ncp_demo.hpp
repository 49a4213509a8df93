// `demo --program ncp`: the built-in host as VTAM, the open NCP, and a station that echoes.
#pragma once

#include "app/trace/outputs.hpp"

namespace emu3745::app::demo {

/// What `--over` may be.
std::vector<std::string> ncp_media();

/// Throws Error unless the data comes back right.
void show_open_ncp(const std::string& medium, int adapter_type, TraceOptions trace);

}  // namespace emu3745::app::demo
