// SNA stations on the SDLC ports of programs/relay, which itself calls them until they answer.
#pragma once

#include "core/line.hpp"
#include "sna/host/network.hpp"
#include "sna/host/relay_host.hpp"

namespace emu3745::sna {

struct RelayedOptions {
  /// The stations of a link have the addresses C1, C2 and so on.
  LinkPlan links{{4}};
  /// The line of each link.
  std::vector<int> lines{0};
  std::function<void(Direction, const Piu&)> monitor;
  ProgramState state = ProgramState::just_loaded;
  /// How often to ask whether relay is still there: a controller that has stopped for good, or has
  /// loaded itself from its disk, may present no status.
  std::optional<Duration> query_interval;
};

class RelayedNetwork final : public Network {
 public:
  /// The application and the events must outlive this.
  RelayedNetwork(ChannelDriver& channel, RelayedOptions options, Application& application,
                 const HostEvents& events);

  bool came_up() const override { return host_.opens_taken() >= open_ports_; }

 private:
  void release_links() override;
  /// False unless the port was being closed of what an earlier host left on it.
  bool reopen(Halfword port);
  bool expects_refusal(const relay::Block& block, relay::Reason reason);
  void query();
  void fail(const std::string& cause);
  void send(Halfword port, const Piu& piu);
  void receive(const relay::Block& block);

  RelayedOptions options_;
  const HostEvents& events_;
  std::size_t open_ports_ = 0;
  std::map<Halfword, relay::Block> reopening_;  ///< Each port's Open, until it is closed
  Timer query_timer_;
  relay::Host host_;
};

}  // namespace emu3745::sna
