// What the LUs of terminals and of printers have in common: NOTIFY, and data flow control.
#pragma once

#include "sna/cluster/flow_control.hpp"
#include "sna/station/physical_unit.hpp"

namespace emu3745::sna {

/// What LUSTAT says, where that is not a sense code.
namespace lu_status {
inline constexpr Sense component_available = 0x00010000;
inline constexpr Sense nothing_to_send = 0x00020000;
}  // namespace lu_status

namespace lu_type {
inline constexpr Byte unspecified = 0;
inline constexpr Byte character_string = 1;
inline constexpr Byte display = 2;
inline constexpr Byte buffered_printer = 3;
}  // namespace lu_type

class DeviceLu : public LogicalUnit {
 protected:
  enum class Stage : Byte { none, due, sent };
  /// From SDT to CLEAR.
  struct Flow {
    FlowControl control;
    ChainReceiver chain;
    std::optional<Sense> status;  ///< For LUSTAT
    Stage signal = Stage::none;
    Stage shutdown = Stage::none;
  };

  /// With `notify` it tells the SSCP when a device comes or goes, and refuses a BIND without one.
  DeviceLu(PhysicalUnit& pu, Byte address, bool notify)
      : LogicalUnit(pu, address), notify_(notify) {}

  virtual bool has_device() const = 0;
  /// The BIND has the profiles of a 3274's LUs.
  virtual bool can_serve(const Bind& bind) const = 0;
  virtual void on_signal() {}

  void on_activation(bool /*active*/) override { enabled_for_sscp_ = enabled(); }
  void on_response(const Piu& response) override;

  void take_expedited(const Piu& request);
  // These two return the sense to refuse the request with, or zero.
  Sense take_flow_control(const Piu& request);
  /// Of a request with data, that the chain does not purge.
  Sense check_order(const Piu& request);

  void send_notify_if_due();
  void send_signal_if_due();
  /// LUSTAT and SHUTC. Every request so far must have been answered.
  void send_status_if_due();
  void send_chain(Rh indicators, ByteView data);
  Flow& flow() { return flow_; }

  /// Enough of a request to make its response from.
  static Piu for_response(const Piu& request);

 private:
  Bytes activation_data() const final;
  Sense check_bind(const Bind& bind) const final;
  bool enabled() const { return has_device() || !notify_; }

  bool notify_;
  bool enabled_for_sscp_ = false;  ///< What ACTLU's response or the last NOTIFY said
  Flow flow_;
};

}  // namespace emu3745::sna
