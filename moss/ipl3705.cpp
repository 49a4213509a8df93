#include "moss/ipl3705.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "programs/programs.hpp"

namespace emu3745::moss {
namespace {

constexpr std::string_view type2_bootstrap = "bootstrap3705";
constexpr std::string_view type1_bootstrap = "type1_bootstrap3705";

}  // namespace

Ipl3705::Ipl3705(Scheduler& scheduler, Tracer& tracer, Storage& storage, ccu::Ccu3705& ccu,
                 std::vector<channel_adapter::type2::Adapter*> adapters,
                 std::function<void()> reset_scanners, channel_adapter::type4::AdapterGroup* group)
    : tracer_(tracer),
      storage_(storage),
      ccu_(ccu),
      adapters_(std::move(adapters)),
      group_(group),
      reset_scanners_(std::move(reset_scanners)),
      request_timer_(scheduler, [this] { program_requested_ipl(); }) {
  for (auto* adapter : adapters_) adapter->on_write_ipl([this] { write_ipl(nullptr); });
  // Registers and storage stay as they are for the operator, but no host is left waiting.
  ccu_.on_hardstop([this] { refuse_hosts(); });
  ccu_.on_signal([this](ccu::Ccu3705::Signal signal) {
    if (signal == ccu::Ccu3705::Signal::ipl_request) {
      request_timer_.start({});
    } else {
      say("the control program is loaded");
    }
  });
}

void Ipl3705::power_on() {
  group_awaits_load_ = false;  // A host may have outlived the power, so each is asked
  await_ipl();
  for (auto* adapter : adapters_) adapter->power_on();
}

void Ipl3705::await_ipl() {
  reset();
  say("awaiting IPL from a host");
}

// These adapters answer nothing by themselves. The real bootstrap polls them; ours sleeps, and is
// started for each command.
void Ipl3705::native_command(channel_adapter::type4::Adapter& adapter, Byte command) {
  if (command == channel_command::write_ipl) {
    write_ipl(&adapter);
  } else if (group_awaits_load_) {
    if (ccu_.hardstopped()) reset_processor();
    start_bootstrap(type1_bootstrap);
  }
}

void Ipl3705::write_ipl(channel_adapter::type4::Adapter* through) {
  reset();
  if (group_ != nullptr) group_->reset_for_load(through);
  group_awaits_load_ = false;
  say("Write IPL: loading");
  start_bootstrap(through != nullptr ? type1_bootstrap : type2_bootstrap);
}

void Ipl3705::start_bootstrap(std::string_view name) {
  const programs::Program& bootstrap = programs::find(name);
  std::ranges::copy(bootstrap.bytes, storage_.bytes().begin() + bootstrap.origin);
  ccu_.request_ipl_interrupt();
}

void Ipl3705::program_requested_ipl() {
  say(fmt::format("the control program asked for an IPL (displays {:05X} and {:05X})",
                  ccu_.panel.display1, ccu_.panel.display2));
  await_ipl();
}

void Ipl3705::reset() {
  refuse_hosts();
  reset_processor();
}

void Ipl3705::reset_processor() {
  request_timer_.cancel();
  reset_scanners_();
  ccu_.reset();
  ccu_.resume();
}

void Ipl3705::refuse_hosts() {
  for (auto* adapter : adapters_) adapter->require_ipl();
  if (group_ == nullptr) return;
  // A host that has a command in progress learns from its unit check.
  const bool news = !std::exchange(group_awaits_load_, true);
  for (auto* adapter : group_->adapters()) {
    const bool idle = !adapter->core().in_native_command();
    adapter->reset(true);
    if (news && idle) adapter->invite_load();
  }
}

void Ipl3705::describe(Fields& fields) {
  fields("request", request_timer_);
  if (group_ != nullptr) fields("awaits_load", group_awaits_load_);
}

void Ipl3705::say(std::string text) { tracer_.notice("IPL", std::move(text)); }

}  // namespace emu3745::moss
