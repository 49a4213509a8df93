// The open NCP for a network: `generate(read_deck(text), {.lines = {{"LINE1", {0}}}})`.
#pragma once

#include "core/lan_frame.hpp"
#include "toolchain/generation/network.hpp"
#include "toolchain/image.hpp"

namespace emu3745::generation {

/// Where a LINE statement leads.
struct LineCable {
  int number = 0;  ///< A scanner or HPTSS line, an Ethernet line or a TIC
  /// Of a trunk, in place of POLLED: the other NCP polls, or on a LAN calls.
  std::optional<bool> secondary;
  /// Of an SDLC trunk, in place of TADDR and ADDR: the address of whichever end is the secondary.
  std::optional<Byte> address;
  std::optional<int> autocall;  ///< The line of its autocall unit
  MacAddress mac{};             ///< Ours on a LAN, or zero for the adapter's own
  Byte sap = 4;

  bool on_lan() const {
    constexpr int first_lan_port = 1056;
    return number >= first_lan_port;
  }
};

/// A PU or an INNODE on a LAN.
struct LanStation {
  MacAddress mac{};  ///< Zero takes any caller
  Byte sap = 4;
  bool calls_us = false;
};

/// For a remote whose deck has no line to the NCP that leads to its host.
struct HostTrunk {
  LineCable line;  ///< The secondary at address C1, unless it says otherwise
  LanStation station;
};

/// What a deck cannot say. Names are in upper case.
struct Cabling {
  std::map<std::string, LineCable> lines;
  std::map<std::string, LanStation> stations;
  std::optional<HostTrunk> host_trunk;
  Halfword pool_limit = 0;                  ///< In buffers, or zero for all that storage holds
  std::optional<Halfword> attention_delay;  ///< In tenths of a second, in place of the deck's
};

// These throw Error if the cabling does not fit the network.

/// As programs/include/generation.asm lays it out.
Bytes generation_table(const Network& network, const Cabling& cabling);
/// The bundled program `ncp` with that table behind it.
toolchain::Image generate(const Network& network, const Cabling& cabling);

}  // namespace emu3745::generation
