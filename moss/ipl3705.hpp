// The 3705's IPL logic. It has no MOSS: hardware resets the controller and puts a bootstrap from
// read-only storage into main storage (docs/3705.md).
#pragma once

#include "ccu/ibm3705/ccu3705.hpp"
#include "channel_adapter/type2/adapter.hpp"

namespace emu3745::moss {

class Ipl3705 {
 public:
  /// `reset_scanners` is the scanners' share of a reset.
  Ipl3705(Scheduler& scheduler, Tracer& tracer, Storage& storage, ccu::Ccu3705& ccu,
          std::vector<channel_adapter::type2::Adapter*> adapters,
          std::function<void()> reset_scanners);

  /// Asks the hosts for a load, and leaves the CCU in the wait state until one sends Write IPL.
  void power_on();

  void describe(Fields& fields) { fields("request", request_timer_); }

 private:
  void await_ipl();
  void reset();
  void write_ipl();
  void program_requested_ipl();
  void refuse_hosts();
  void say(std::string text);

  Tracer& tracer_;
  Storage& storage_;
  ccu::Ccu3705& ccu_;
  std::vector<channel_adapter::type2::Adapter*> adapters_;
  std::function<void()> reset_scanners_;
  Timer request_timer_;
};

}  // namespace emu3745::moss
