// The phases of an IPL (Appendix F).
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "core/text.hpp"
#include "moss/displays.hpp"
#include "moss/layout.hpp"
#include "moss/moss.hpp"

namespace emu3745::moss {
namespace {

using channel_adapter::Adapter;
using channel_adapter::AdapterGroup;
using channel_adapter::Register;

constexpr Duration phase1_time = 100us;

// A program that keeps failing is not loaded from the disk for ever.
constexpr Byte most_quick_restarts = 3;
constexpr Duration long_run = 60s;

bool holds_write_ipl(const Adapter* adapter) {
  using namespace channel_adapter;
  const Halfword selection = adapter->input(Register::selection_control);
  return (selection & (in0::initial_selection | in0::esc)) == in0::initial_selection &&
         low_byte(adapter->input(Register::address_and_command)) == channel_command::write_ipl;
}

void clear_protection(Storage& storage) {
  storage.set_protection(false);
  for (Address block = 0; block < storage.size(); block += Storage::block_size) {
    storage.set_block(block, {});
  }
}

void check_settings(const Settings& settings, const Hardware& hardware) {
  if (settings.loader.size() > Moss::loader_room()) {
    throw Error(fmt::format("the loader has {} bytes, and there is room for {}",
                            settings.loader.size(), Moss::loader_room()));
  }
  if (settings.ipl_ports.size() > layout::cdfptmax) {
    throw Error(fmt::format("there are {} link IPL ports at most", layout::cdfptmax));
  }
  for (const IplPort& port : settings.ipl_ports) {
    if (std::ranges::count(hardware.lines, port.line) == 0) {
      throw Error(fmt::format("line {} is an IPL port, but is not installed", port.line));
    }
    if (std::ranges::count(settings.ipl_ports, port.line, &IplPort::line) > 1) {
      throw Error(fmt::format("line {} is given twice as an IPL port", port.line));
    }
  }
}

}  // namespace

Moss::Moss(Scheduler& scheduler, Tracer& tracer, Hardware hardware, Settings settings)
    : scheduler_(scheduler),
      hardware_(std::move(hardware)),
      settings_(std::move(settings)),
      panel_(tracer),
      next_stage_(scheduler, [this] { advance(); }) {
  check_settings(settings_, hardware_);
  hardware_.ccu.on_hardstop([this] { hardstopped(); });
  hardware_.ccu.on_moss_signal([this](auto signal) { signalled(signal); });
  for (Adapter* each : hardware_.adapters) each->on_write_ipl([this] { write_ipl(); });
}

Address Moss::loader_address() { return layout::cldporg; }
Address Moss::loader_room() { return layout::cldpend - layout::cldporg; }

Adapter* Moss::adapter(int number) const {
  for (Adapter* each : hardware_.adapters) {
    if (each->options().number == number) return each;
  }
  return nullptr;
}

// --- What begins an IPL ---

void Moss::power_on() {
  panel_.show(display_code::moss_loading);
  panel_.show(display_code::moss_tested);
  panel_.show(display_code::moss_loaded, "MOSS ALONE");
  state_ = {};
  for (Adapter* each : hardware_.adapters) each->reset();
  hardware_.storage.clear();
  begin_ipl(IplCause::power_on);
}

// The adapter has yet to answer the host, and will take the command once it has been reset.
void Moss::write_ipl() {
  const bool loader_works =
      state_.stage == Stage::loading && hardware_.ccu.activity() != ccu::Ccu::Activity::hardstop;
  if (state_.stage == Stage::off || loader_works) return;
  if (state_.stage != Stage::initializing) stop_for_ipl(IplCause::write_ipl);
  state_.from_disk = false;
  reset_adapters();
}

void Moss::hardstopped() {
  if (state_.stage == Stage::loading) {
    panel_.show(display_code::errors, "THE LOADER HAS STOPPED");
  } else if (state_.stage == Stage::running && settings_.auto_ipl) {
    stop_for_ipl(IplCause::hardstop);
  } else if (state_.stage == Stage::running && settings_.auto_dump && settings_.disk) {
    dump_to_disk(dump_header(IplCause::hardstop).encode());
  }
}

void Moss::signalled(ccu::Ccu3745::MossSignal signal) {
  using Signal = ccu::Ccu3745::MossSignal;
  if (state_.stage != Stage::loading && state_.stage != Stage::running) return;
  if (signal == Signal::request) take_out_mailbox();
  if (signal == Signal::response) take_response();
  if (signal == Signal::ipl_request && state_.stage == Stage::running) {
    stop_for_ipl(IplCause::program);
  }
  if (signal == Signal::power_off) {
    hardware_.ccu.stop();
    for (Adapter* each : hardware_.adapters) each->reset();
    hardware_.reset_line_adapters();
    state_.stage = Stage::off;
    say("REMOTE POWER OFF");
  }
}

void Moss::begin_ipl(IplCause cause) {
  stop_for_ipl(cause);
  reset_adapters();
}

// This much is safe from inside an instruction.
void Moss::stop_for_ipl(IplCause cause) {
  hardware_.ccu.stop();
  const bool failed = cause == IplCause::hardstop || cause == IplCause::program;
  const bool quick = failed && scheduler_.now() - state_.program_started < long_run;
  state_.quick_restarts =
      quick ? std::min<Byte>(state_.quick_restarts, most_quick_restarts) + 1 : 0;
  state_.cause = cause;
  state_.from_disk = settings_.ipl_from_disk;
  state_.adapters_reset = state_.errors = false;
  state_.requests.clear();
  // A loader is not worth a dump: the one taken before it stays.
  if (state_.stage != Stage::loading && state_.stage != Stage::initializing) preserve_for_dump();
  state_.stage = Stage::initializing;
  panel_.show(display_code::ccu_initializing,
              cause == IplCause::power_on ? "" : "IPL AFTER " + upper_case(name_of(cause)));
  if (failed && settings_.auto_dump && settings_.disk) dump_to_disk(state_.dump_header);
  next_stage_.start(phase1_time);
}

void Moss::reset_adapters() {
  if (std::exchange(state_.adapters_reset, true)) return;
  for (Adapter* each : hardware_.adapters) {
    if (!holds_write_ipl(each)) each->reset_for_ipl();
  }
  hardware_.reset_line_adapters();
}

// --- Phases 1 to 4 ---

void Moss::advance() {
  if (state_.stage == Stage::initializing) start_loader();
  if (state_.stage == Stage::starting) start_program();
}

void Moss::start_loader() {
  reset_adapters();
  Storage& storage = hardware_.storage;
  clear_protection(storage);
  for (AdapterGroup* group : hardware_.groups) {
    group->build_chains();
    group->reset(nullptr);
  }
  panel_.show(display_code::ccu_initialized);

  const std::span<Byte> place = storage.bytes().subspan(layout::cldporg, loader_room());
  std::ranges::fill(place, 0);
  std::ranges::copy(settings_.loader, place.begin());
  state_.origin = {};
  state_.stage = Stage::loading;
  write_ipl_record(nullptr);
  enter(layout::cldporg);
}

void Moss::loader_ready() {
  panel_.show(display_code::loader_running, enabled_ports(false));
  panel_.show(display_code::scanners_loaded, enabled_ports(true));
  if (!std::exchange(state_.from_disk, false)) return;
  if (state_.quick_restarts > most_quick_restarts) {
    say("THE PROGRAM KEEPS FAILING: NO IPL FROM MOSS DISK");
    return;
  }
  load_from_disk();
}

void Moss::load_from_disk() {
  panel_.show(display_code::disk_ipl, "IPL FROM MOSS DISK IN PROGRESS");
  const bool loaded = attempt("IPL FROM MOSS DISK", [this] {
    const Program program = settings_.program ? *settings_.program : disk().read_program();
    if (program.text.size() > layout::cldporg) throw Error("the program is too large");
    if (program.entry >= program.text.size()) throw Error("the entry point is outside the text");
    std::ranges::copy(program.text, hardware_.storage.bytes().begin());
    program_loaded({.from = layout::fromdisk,
                    .entry = program.entry,
                    .length = static_cast<Address>(program.text.size())});
  });
  if (!loaded) panel_.show(display_code::scanners_loaded, enabled_ports(true));
}

void Moss::program_loaded(const Origin& origin) {
  hardware_.ccu.stop();
  state_.origin = origin;
  state_.stage = Stage::starting;
  next_stage_.start({});
  panel_.show(display_code::program_loaded, "CONTROL PROGRAM LOADED");
  if (!settings_.save_program || origin.from == layout::fromdisk) return;
  state_.errors |= !attempt("SAVING THE PROGRAM", [&] {
    disk().write_program({to_bytes(hardware_.storage.bytes().first(origin.length)), origin.entry});
  });
}

void Moss::start_program() {
  // A host may have asked for another load while the loader was finishing this one.
  if (std::ranges::any_of(hardware_.adapters, holds_write_ipl)) {
    write_ipl();
    return;
  }
  const bool by_channel = state_.origin.from == layout::fromchan;
  Adapter* selected = by_channel ? adapter(state_.origin.unit) : nullptr;
  for (Adapter* each : hardware_.adapters) {
    if (each != selected) each->reset();
  }
  if (selected == nullptr && !hardware_.adapters.empty()) {
    selected = hardware_.adapters.front();
    selected->output(Register::control, channel_adapter::out7::allow_enable);
  }
  if (selected != nullptr) selected->forget_program_requests();
  for (AdapterGroup* group : hardware_.groups) {
    group->build_chains();
    group->reset(selected);
  }
  hardware_.reset_line_adapters();
  clear_protection(hardware_.storage);
  state_.stage = Stage::running;
  state_.program_started = scheduler_.now();
  state_.requests.clear();
  write_ipl_record(selected);
  enter(state_.origin.entry);
}

void Moss::enter(Address entry) {
  ccu::Ccu3745& ccu = hardware_.ccu;
  ccu.reset();
  ccu.set_local_store(ccu.architecture().register_group[1] + 1, area_address());
  ccu.start(entry);
}

Disk& Moss::disk() const {
  if (!settings_.disk) throw Error("the MOSS has no disk");
  return *settings_.disk;
}

bool Moss::attempt(std::string_view title, const std::function<void()>& action) {
  try {
    action();
    return true;
  } catch (const Error& error) {
    say(fmt::format("{} FAILED: {}", title, error.what()));
    return false;
  }
}

void Moss::Request::describe(Fields& fields) {
  fields("command", command)("unit", unit)("data", data);
}

void Moss::describe(Fields& fields) {
  fields("panel", panel_).bounded("stage", state_.stage, static_cast<Byte>(Stage::running));
  fields.bounded("cause", state_.cause, static_cast<Byte>(IplCause::operator_request));
  fields("from_disk", state_.from_disk)("adapters_reset", state_.adapters_reset);
  fields("errors", state_.errors)("from", state_.origin.from)("unit", state_.origin.unit);
  fields("entry", state_.origin.entry)("length", state_.origin.length);
  fields("quick_restarts", state_.quick_restarts)("program_started", state_.program_started);
  fields("dump_header", state_.dump_header)("overlaid", state_.overlaid);
  fields("parameters", state_.parameters)("requests", state_.requests);
  fields("next_stage", next_stage_);
}

}  // namespace emu3745::moss
