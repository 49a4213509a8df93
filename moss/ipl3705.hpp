// The 3705's IPL logic. It has no MOSS: hardware resets the controller and puts a bootstrap from
// read-only storage into main storage (docs/3705.md).
#pragma once

#include "ccu/ibm3705/ccu3705.hpp"
#include "channel_adapter/type2/adapter.hpp"
#include "channel_adapter/type4/adapter_group.hpp"

namespace emu3745::moss {

class Ipl3705 {
 public:
  /// `adapters` are those of type 2, and `group` those of type 1 or 4, if there are any.
  /// `reset_scanners` is the scanners' share of a reset.
  Ipl3705(Scheduler& scheduler, Tracer& tracer, Storage& storage, ccu::Ccu3705& ccu,
          std::vector<channel_adapter::type2::Adapter*> adapters,
          std::function<void()> reset_scanners,
          channel_adapter::type4::AdapterGroup* group = nullptr);

  /// Asks the hosts for a load, and leaves the CCU in the wait state until one sends Write IPL.
  void power_on();
  /// A host is selecting the native subchannel of an adapter of type 1 or 4.
  void native_command(channel_adapter::type4::Adapter& adapter, Byte command);

  void describe(Fields& fields);

 private:
  void await_ipl();
  void reset();
  void reset_processor();
  void write_ipl(channel_adapter::type4::Adapter* through);
  void start_bootstrap(std::string_view name);
  void program_requested_ipl();
  void refuse_hosts();
  void say(std::string text);

  Tracer& tracer_;
  Storage& storage_;
  ccu::Ccu3705& ccu_;
  std::vector<channel_adapter::type2::Adapter*> adapters_;
  channel_adapter::type4::AdapterGroup* group_;
  /// No program serves the group, so the bootstrap must.
  bool group_awaits_load_ = false;
  std::function<void()> reset_scanners_;
  Timer request_timer_;
};

}  // namespace emu3745::moss
