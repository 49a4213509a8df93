// The 3705's type 4 channel adapter, and the type 1, which is a type 4 without X'6C' to X'6F'. Both
// are the 3745's type 6 behind other registers (docs/3705-adapters.md).
#pragma once

#include "channel_adapter/adapter.hpp"
#include "channel_adapter/type4/registers.hpp"

namespace emu3745::channel_adapter::type4 {

class Adapter {
 public:
  struct Options {
    int number = 1;  ///< 1 to 4
    int type = 4;    ///< 1 or 4
    Byte nsc_address = 0;
    std::optional<AddressRange> esc;
  };

  Adapter(Scheduler& scheduler, Storage& storage, HostChannel& channel, const Options& options);

  ControlUnit& interface() { return interface_; }
  channel_adapter::Adapter& core() { return core_; }
  bool is_type4() const { return core_.options().type == 4; }
  /// The number less one, as Input and Output X'67' have it.
  Byte place() const { return core_.options().number - 1; }

  /// Nothing, or false, if the adapter has no such register.
  std::optional<Halfword> input(External name);
  bool output(External name, Halfword value);

  bool requests_level1() const;
  bool has_selection_request() const { return requests(in_f::selection_request); }
  bool has_data_status_request() const { return requests(in_f::data_status_request); }

  /// Any command in progress ends with unit check.
  void reset(bool on_line);
  /// Presents device end and unit check, as soon as there is a host.
  void invite_load();

  void describe(Fields& fields);

 private:
  bool requests(Halfword kind) const {
    return (core_.input(Register::level3_requests) & kind) != 0;
  }
  bool has(External name) const { return is_type4() || name <= External::control; }
  bool moves_blocks() const { return buffer_.in_use || steals_cycles_; }
  Halfword data_status() const;
  Halfword conditions() const;
  Halfword block_control() const;
  bool cycle_steal_failed() const;
  Address& cycle_steal_address();
  std::span<Byte> next_halfword();
  void set_data_status_control(Halfword value);
  void set_block_control(Halfword value);

  HostChannel& channel_;
  IocBus cycle_steal_;  ///< The core's way to storage
  ExtendedBuffer buffer_;
  channel_adapter::Adapter core_;
  ControlUnit& interface_;
  bool steals_cycles_ = false;
  bool channel_end_only_ = false;
  // The core counts what is left, and these registers show what has moved.
  Byte bytes_requested_ = 0;
  Byte block_requested_ = 0;
};

}  // namespace emu3745::channel_adapter::type4
