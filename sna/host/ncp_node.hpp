// The SSCP's session with one NCP, local or remote: it activates the links, hands what the NCP
// reports to the stations on them, and tries again whatever has failed.
#pragma once

#include <memory>
#include <set>

#include "sna/host/ncp_channel.hpp"
#include "sna/host/sessions.hpp"

namespace emu3745::sna {

/// What all the parts of one network share.
struct Sscp {
  Scheduler& scheduler;
  Application& application;
  const HostEvents& events;
  NcpChannel& channel;
  std::deque<HostStation>& stations;
  Halfword address = 0;
  std::string date_and_time;
  std::function<bool()> shutting_down;
};

/// The statuses in CONTACTED.
enum class Contact : Byte { loaded = 1, load_required = 2, error = 3 };

/// What is at the far end of a link, with the procedure that makes contact with it.
class LinkStation {
 public:
  enum class Loss : Byte { station, link, ncp };

  virtual ~LinkStation() = default;
  /// The link is active: begins whatever is due.
  virtual void resume() = 0;
  virtual void on_contacted(Contact status) = 0;
  /// REQCONT, with the station's XID.
  virtual void on_call(ByteView /*xid*/) {}
  /// After the loss of its NCP it must send nothing.
  virtual void on_loss(Loss loss) = 0;
  /// Its sessions have ended. Gives the requests that must come before DACTLINK.
  virtual std::vector<Piu> release() = 0;
};

class NcpNode {
 public:
  /// The pause before a link or a station that has failed is tried again.
  static constexpr Duration recovery_delay = 2s;

  /// The plan must outlive this. The links begin with no stations.
  NcpNode(const Sscp& sscp, const NcpPlan& plan);
  NcpNode(const NcpNode&) = delete;
  NcpNode& operator=(const NcpNode&) = delete;

  /// `elements` are those by which the NCP may name it.
  void add(const LinePlan& line, const std::string& name, const std::vector<Halfword>& elements,
           std::unique_ptr<LinkStation> station);

  /// `vectors` are for SETCV, after the date and time.
  void activate(Activation type, const std::vector<Bytes>& vectors, std::function<void(bool)> done);
  /// The NCP or the way to it is gone, with all that is behind it.
  void lose();
  /// Deactivates the links and the NCP. The stations' sessions have ended.
  void release(const std::function<void()>& done);
  /// From the NCP or an element of its subarea.
  void receive(Piu piu);
  bool active() const { return active_; }
  /// Gets ESLOW and EXSLOW.
  void on_slowdown(std::function<void(bool)> handler) { slowdown_handler_ = std::move(handler); }

  // For the stations
  const Sscp& sscp() const { return sscp_; }
  const NcpPlan& plan() const { return plan_; }
  Halfword address_of(Halfword element) const { return plan_.address + element; }
  /// A request to the NCP about one of its elements.
  Piu service(RequestCode code, Halfword element, ByteView more = {}) const;
  Requests& requests() { return requests_; }
  /// The stations of the active links are resumed after a pause.
  void resume_later() { recovery_timer_.start_unless_running(recovery_delay); }
  /// Where the PIUs from an element go. No station means nowhere.
  void route(Halfword element, HostStation* station, Halfword local_address);
  /// Elements for switched LUs.
  std::set<Halfword>& pool() { return pool_; }

 private:
  struct Link {
    const LinePlan* plan = nullptr;
    std::vector<std::unique_ptr<LinkStation>> stations;
    bool active = false;
    bool due = true;       ///< To be activated at the next try
    bool refused = false;  ///< The last try failed, and that has been reported
  };
  struct Named {
    std::string name;
    LinkStation* station = nullptr;
  };
  struct Route {
    HostStation* station = nullptr;
    Halfword local_address = 0;
  };

  void take_request(const Piu& request);
  void take_inop(Halfword element);
  void resume();
  void activate(Link& link);
  Th header() const { return {.destination = plan_.address, .origin = sscp_.address}; }

  const Sscp& sscp_;
  const NcpPlan& plan_;
  bool active_ = false;
  std::map<Halfword, Link> links_;  ///< By element, as are the next two
  std::map<Halfword, Named> stations_;
  std::vector<Route> routes_;
  std::set<Halfword> pool_;
  std::function<void(bool)> slowdown_handler_;
  std::function<void()> released_;
  Requests requests_;
  Timer recovery_timer_;
};

/// A type 1 or 2 station's sessions, with the network addresses that they have for now.
class AddressedStation {
 public:
  AddressedStation(const Sscp& sscp, const std::string& name, const std::vector<LuPlan>& lus);
  AddressedStation(const AddressedStation&) = delete;
  AddressedStation& operator=(const AddressedStation&) = delete;

  void assign_pu(NcpNode& ncp, Halfword element);
  void assign_lu(Byte local_address, Halfword element);
  /// Reports the sessions as lost, and forgets the data that waits for them.
  void lose();
  /// Takes all its addresses away.
  void withdraw();
  HostStation& sessions() { return sessions_; }

 private:
  void send(Piu piu);

  const Sscp& sscp_;
  NcpNode* ncp_ = nullptr;
  std::map<Halfword, Halfword> elements_;  ///< By the address in a PIU of its sessions
  HostStation& sessions_;
};

}  // namespace emu3745::sna
