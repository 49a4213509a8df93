// What `demo --over` chooses: the adapter, the built-in station on it, and what is said to it.
#pragma once

#include <memory>

#include "app/demo/relay_session.hpp"
#include "sna/piu/piu.hpp"

namespace emu3745::app::demo {

inline constexpr Halfword port = 1;
inline constexpr std::string_view greeting = "HELLO THROUGH THE 3745";

/// Prints a line of the story among those of the trace.
using Narrator = std::function<void(const std::string&)>;

struct Medium {
  std::string name;
  /// As in "a station on ...".
  std::string title;
  /// Adds the line or the LAN adapter.
  std::function<void(machine::Description&)> install;
  /// Plugs the station in, for as long as the result lives.
  std::function<std::shared_ptr<void>(machine::Machine&)> plug;
  sna::relay::Block open;
  /// Runs when the port is up. Throws Error if an answer is wrong.
  std::function<void(RelaySession&, const Narrator&)> converse;
};

const std::vector<Medium>& media();

/// The text of end-user data, or else what the PIU is.
std::string content(const sna::Piu& piu);

/// Activates the PU and an LU, binds a session and has data echoed.
void converse_in_sna(RelaySession& session, const Narrator& say);
/// Has plain text echoed.
void converse_in_text(RelaySession& session, const Narrator& say);

}  // namespace emu3745::app::demo
