// Gives a type 2 adapter the interfaces A and B, of which one is in use at a time
// (docs/channel.md).
#pragma once

#include "channel_adapter/host_channel.hpp"
#include "channel_adapter/type2/adapter.hpp"
#include "core/trace.hpp"

namespace emu3745::channel_adapter::type2 {

/// The adapter's channel. Nobody stands at the panel, so the switch is turned by a host's command,
/// unless the other host has a program running.
class TwoChannelSwitch final : public ChannelInterface {
 public:
  struct Cable {
    HostChannel& channel;
    Byte address = 0;
  };

  /// The adapter has the address of interface A.
  TwoChannelSwitch(Tracer& tracer, int adapter_number, const Cable& a, const Cable& b);

  void connect(Adapter& adapter) { adapter_ = &adapter; }
  /// 0 is A.
  ControlUnit& interface(std::size_t side) { return interfaces_.at(side); }

  ChannelType type() const override { return in_use().channel.type(); }
  bool suppress_out() const override { return in_use().channel.suppress_out(); }
  StatusReply present_initial_status(Byte address, Byte status) override;
  StatusReply present_status(Byte address, Byte status) override;
  Transfer from_host(Byte address, std::span<Byte> into) override;
  Transfer to_host(Byte address, ByteView data) override;
  void disconnect_in(Byte address) override;

  void describe(Fields& fields);

 private:
  struct Interface final : ControlUnit {
    Interface(TwoChannelSwitch& parent, Byte index, const Cable& plugged)
        : owner(parent), side(index), cable(plugged) {}

    bool select(Byte address, Byte command) override;
    void halt(Byte address) override;
    void selective_reset(Byte address) override;
    void system_reset() override;
    void resume() override;

    bool is_in_use() const { return owner.position_ == side; }
    void offer_invitation();

    TwoChannelSwitch& owner;
    Byte side;
    Cable cable;
    bool owed_invitation = false;  ///< Its host has yet to hear that a load is needed
  };

  const Cable& in_use() const { return interfaces_[position_].cable; }
  Byte adapter_address() const { return interfaces_[0].cable.address; }
  bool select(Interface& by, Byte command);
  void say(const std::string& text);

  Tracer& tracer_;
  int adapter_number_;
  Adapter* adapter_ = nullptr;
  std::array<Interface, 2> interfaces_;
  Byte position_ = 0;
  std::string last_notice_;
};

}  // namespace emu3745::channel_adapter::type2
