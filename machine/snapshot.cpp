#include "machine/snapshot.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include "core/error.hpp"
#include "machine/named_fields.hpp"
#include "moss/loaders.hpp"

namespace emu3745::machine {
namespace {

constexpr std::string_view signature = "EMU3745S";
constexpr Halfword format_version = 1;
constexpr std::size_t version_at = signature.size();
constexpr std::size_t length_at = version_at + 2;
constexpr std::size_t header_length = length_at + 4;

Bytes unpack(ByteView snapshot) {
  if (snapshot.size() < header_length || !as_text(snapshot).starts_with(signature)) {
    throw Error("not a snapshot of emu3745");
  }
  if (const Halfword version = get_halfword(snapshot, version_at); version != format_version) {
    throw Error(fmt::format("a snapshot of version {}; this release reads version {}", version,
                            format_version));
  }
  const std::size_t length = get_fullword(snapshot, length_at);
  Bytes state(std::min(length, snapshot_limit));
  uLongf got = state.size();
  const ByteView packed = snapshot.subspan(header_length);
  if (uncompress(state.data(), &got, packed.data(), packed.size()) != Z_OK || got != length) {
    throw Error("the snapshot is damaged or cut short");
  }
  return state;
}

Bytes listed(Description description) {
  Bytes bytes;
  NamedWriter{bytes}("description", description);
  return bytes;
}

// The programs that the next IPL would load change with the release, and are no part of the
// hardware.
Bytes hardware_of(Description description) {
  description.moss.loader.clear();
  description.moss.program.reset();
  return listed(std::move(description));
}

/// A replay must run the loader that the run had, whatever a later release builds in.
Description with_loader(Description description, Bytes (*otherwise)()) {
  Bytes& loader = description.moss.loader;
  if (description.model == Model::ibm3745 && loader.empty()) loader = otherwise();
  return description;
}

void load(Machine& machine, ByteView state) {
  NamedReader reader(state);
  Description saved;
  reader("description", saved);
  if (hardware_of(saved) != hardware_of(machine.description())) {
    throw Error("the snapshot is of a controller with another configuration");
  }
  reader("machine", machine);
  reader.finish();
}

}  // namespace

Bytes take_snapshot(Machine& machine) {
  // Leaves no input waiting in a port, where a replay would deliver it a second time.
  machine.scheduler().run_for({});
  Bytes state = listed(with_loader(machine.description(), moss::built_in_loader));
  NamedWriter{state}("machine", machine);

  Bytes snapshot = to_bytes(as_bytes(signature));
  append_halfword(snapshot, format_version);
  append_fullword(snapshot, state.size());
  uLongf length = compressBound(state.size());
  snapshot.resize(header_length + length);
  if (compress2(&snapshot[header_length], &length, state.data(), state.size(), Z_BEST_SPEED) !=
      Z_OK) {
    throw Error("no memory to compress the snapshot");
  }
  snapshot.resize(header_length + length);
  return snapshot;
}

void check_snapshot(const Description& description, ByteView snapshot) {
  Machine trial(description);
  load(trial, unpack(snapshot));
}

void restore_snapshot(Machine& machine, ByteView snapshot) {
  check_snapshot(machine.description(), snapshot);
  load(machine, unpack(snapshot));
}

Description description_in(ByteView snapshot) {
  const Bytes state = unpack(snapshot);
  Description description;
  NamedReader{state}("description", description);
  return with_loader(std::move(description), moss::first_release_loader);
}

}  // namespace emu3745::machine
