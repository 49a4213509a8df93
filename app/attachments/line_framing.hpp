// The keys that say what a line's TCP connection carries, for a leased line or a modem.
#pragma once

#include "app/config/attachment.hpp"
#include "links/modem/modem.hpp"
#include "links/start_stop/terminal.hpp"

namespace emu3745::app {

/// `framing` and the keys of that framing. `calls` is whether the line ever calls out.
links::LineMaker read_framing(const ConfigNode& node, bool calls);
/// The same for a leased line, which may have `fdx_listen` or `fdx_call` too.
links::LineMaker read_leased_framing(const ConfigNode& node, ConfigContext& context, bool calls);
/// The keys of every start-stop terminal.
links::StartStopOptions read_start_stop(const ConfigNode& node);

}  // namespace emu3745::app
