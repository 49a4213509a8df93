// The SSCP's session with an NCP: it activates the links, contacts the stations, and contacts them
// again after INOP.
#pragma once

#include "sna/host/ncp_channel.hpp"
#include "sna/host/network.hpp"

namespace emu3745::sna {

struct NcpOptions {
  /// In the order of the generation source, from which the NCP's element addresses follow.
  LinkPlan links{{4}};
  /// MAXSUBA. The host is subarea 1, and the NCP says what it is.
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
};

class NcpNetwork final : public Network {
 public:
  /// The pause before a link or a station that has failed is tried again.
  static constexpr Duration recovery_delay = 2s;
  /// For this long, what a running NCP sends was meant for an earlier host.
  static constexpr Duration draining_time = 1s;

  /// The application and the events must outlive this.
  NcpNetwork(ChannelDriver& channel, NcpOptions options, Application& application,
             const HostEvents& events);

  bool came_up() const override { return ncp_active_; }
  const NcpChannel& channel() const { return channel_; }

 private:
  /// Both hold element addresses.
  struct Link {
    std::string name;
    Halfword element = 0;
    bool active = false;
    bool due = true;  ///< To be activated at the next try
  };
  struct Drop {
    HostStation* station = nullptr;
    Link* link = nullptr;
    Halfword element = 0;
    bool contacted = false;  ///< CONTACT has been accepted
    bool due = true;
  };

  void release_links() override;
  void receive(Piu piu);
  void take_announcement(const Piu& piu);
  void take_ncp_request(const Piu& request);
  void activate_ncp(Halfword address);
  void activate_due();
  void activate(Link& link);
  void contact(Drop& drop);
  void take_contacted(Halfword element, Byte status);
  void take_inop(Halfword element);
  void lose(Drop& drop);
  void send_to_station(Halfword element, Piu piu);
  void fail(const std::string& cause);
  Piu service(RequestCode code, Halfword element, const Bytes& more = {}) const;
  Th to_ncp() const { return {.destination = ncp_, .origin = sscp_}; }

  NcpOptions options_;
  const HostEvents& events_;
  Halfword sscp_;
  Halfword ncp_ = 0;
  bool ncp_active_ = false;
  std::deque<Link> links_;
  std::deque<Drop> drops_;
  Requests requests_;
  Timer initialization_timer_;
  Timer recovery_timer_;
  NcpChannel channel_;
};

}  // namespace emu3745::sna
