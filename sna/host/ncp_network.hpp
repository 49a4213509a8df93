// The network behind an NCP on the channel, with its switched stations and its remote NCPs.
#pragma once

#include "sna/host/network.hpp"
#include "sna/host/switched_port.hpp"
#include "sna/host/trunk.hpp"

namespace emu3745::sna {

struct NcpOptions {
  /// In the order of the generation source, from which the NCP's element addresses follow.
  LinkPlan links{{4}};
  /// MAXSUBA.
  int highest_subarea = 31;
  /// For SETCV, in tenths of a second. Without it the NCP keeps the HOST macro's DELAY.
  std::optional<Halfword> attention_delay;
  /// For SETCV: MM/DD/YY.DDD and HH.MM.SS.
  std::string date_and_time = "01/01/80.00100.00.00";
  NcpChannel::Options channel;
  std::function<void(Direction, const Piu&)> monitor;
  /// One that is running has just been given Restart Reset.
  ProgramState state = ProgramState::just_loaded;
  /// The network address of one that is running, which does not announce itself.
  Halfword address = 0x8000;
  /// In place of `links` and `address`.
  std::optional<NetworkPlan> plan;
  Byte host_subarea = 1;
};

class NcpNetwork final : public Network {
 public:
  /// The pause before a link or a station that has failed is tried again.
  static constexpr Duration recovery_delay = NcpNode::recovery_delay;
  /// For this long, what a running NCP sends was meant for an earlier host.
  static constexpr Duration draining_time = 1s;

  /// The application and the events must outlive this.
  NcpNetwork(ChannelDriver& channel, NcpOptions options, Application& application,
             const HostEvents& events);

  bool came_up() const override { return came_up_; }
  const NcpChannel& channel() const { return channel_; }

  // An operator's commands. They throw Error if the plan has no such name.

  /// Calls a switched station as soon as a line is free, and again whenever the call fails.
  void call(const std::string& station);
  void hang_up(const std::string& station);
  /// The link to a remote NCP, for loading and dumping it.
  Trunk& trunk_to(const std::string& remote);

 private:
  struct Remote {
    const RemotePlan* plan = nullptr;
    NcpNode* node = nullptr;
    Trunk* trunk = nullptr;
  };

  void add_stations(NcpNode& ncp);
  void add_trunk(NcpNode& ncp, const LinePlan& line, const StationPlan& station);
  SwitchedStation& switched(const std::string& name);
  void release_links() override { release_before(nodes_.size()); }
  void release_before(std::size_t place);
  void receive(Piu piu);
  void take_announcement(const Piu& piu);
  void activate_ncp();
  void fail(const std::string& cause);

  NcpOptions options_;
  NetworkPlan plan_;
  int element_bits_;
  bool came_up_ = false;
  NcpChannel channel_;
  Sscp sscp_;
  std::deque<SwitchedStation> switched_;
  std::deque<NcpNode> nodes_;    ///< The local one first
  std::vector<Remote> remotes_;  ///< By subarea
  Timer initialization_timer_;
};

}  // namespace emu3745::sna
