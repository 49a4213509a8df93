#include "moss/ipl3705.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "programs/programs.hpp"

namespace emu3745::moss {

Ipl3705::Ipl3705(Scheduler& scheduler, Tracer& tracer, Storage& storage, ccu::Ccu3705& ccu,
                 std::vector<channel_adapter::type2::Adapter*> adapters,
                 std::function<void()> reset_scanners)
    : tracer_(tracer),
      storage_(storage),
      ccu_(ccu),
      adapters_(std::move(adapters)),
      reset_scanners_(std::move(reset_scanners)),
      request_timer_(scheduler, [this] { program_requested_ipl(); }) {
  for (auto* adapter : adapters_) adapter->on_write_ipl([this] { write_ipl(); });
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
  await_ipl();
  for (auto* adapter : adapters_) adapter->power_on();
}

void Ipl3705::await_ipl() {
  reset();
  say("awaiting IPL from a host");
}

void Ipl3705::write_ipl() {
  reset();
  say("Write IPL: loading");
  const programs::Program& bootstrap = programs::find("bootstrap3705");
  std::ranges::copy(bootstrap.bytes, storage_.bytes().begin() + bootstrap.origin);
  ccu_.request_ipl_interrupt();
}

void Ipl3705::program_requested_ipl() {
  say(fmt::format("the control program asked for an IPL (displays {:05X} and {:05X})",
                  ccu_.panel.display1, ccu_.panel.display2));
  await_ipl();
}

void Ipl3705::reset() {
  request_timer_.cancel();
  refuse_hosts();
  reset_scanners_();
  ccu_.reset();
  ccu_.resume();
}

void Ipl3705::refuse_hosts() {
  for (auto* adapter : adapters_) adapter->require_ipl();
}

void Ipl3705::say(std::string text) { tracer_.notice("IPL", std::move(text)); }

}  // namespace emu3745::moss
