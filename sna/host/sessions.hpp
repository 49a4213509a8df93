// The host's sessions with one station: the SSCP's with its PU and LUs, and an application's with
// each LU. PIUs are FID2, in which the SSCP is 0 and the application 1.
#pragma once

#include "sna/host/plan.hpp"
#include "sna/host/requests.hpp"
#include "sna/piu/session.hpp"

namespace emu3745::sna {

class HostLu;

/// The primary LU. Each LU is logged on to it when it is activated, as with VTAM's LOGAPPL.
class Application {
 public:
  virtual ~Application() = default;
  /// The whole RU.
  virtual Bytes bind_image() const = 0;
  /// For an LU that refuses that one, such as a printer's. Empty if there is none.
  virtual Bytes line_mode_bind_image() const { return {}; }
  /// SDT has its response.
  virtual void on_session(HostLu& lu) = 0;
  /// A whole chain.
  virtual void on_data(HostLu& lu, const Bytes& data) = 0;
  virtual void on_signal(HostLu& /*lu*/) {}
  virtual void on_lustat(HostLu& /*lu*/, Sense /*status*/) {}
  /// To a chain of the application's.
  virtual void on_response(HostLu& /*lu*/, const Piu& /*response*/) {}
  /// The way to the LU has failed. Its last `unanswered` chains may or may not have arrived.
  virtual void on_loss(HostLu& /*lu*/, std::size_t /*unanswered*/) {}
};

class HostStation;

class HostLu {
 public:
  HostLu(HostStation& station, Byte address);
  HostLu(HostStation& station, const LuPlan& plan);

  const std::string& name() const { return name_; }
  bool in_session() const { return state_ == State::in_session; }
  /// It refused the application's first BIND.
  bool in_line_mode() const { return line_mode_; }

  /// One chain, with a definite response. `indicators` may have CD or EB; BB is added when it is
  /// needed. If the LU holds the direction, SIGNAL asks for it, and only the latest chain waits.
  void send(Bytes data, Rh indicators = 0);
  /// CLEAR and UNBIND, then a prompt on the SSCP-LU session, where any input logs on again.
  void log_off();
  /// CLEAR, UNBIND and a new BIND, as when VTAM passes a terminal to another application.
  void pass();

 private:
  friend class HostStation;
  enum class State : Byte { inactive, active, changing, in_session };

  void activate();
  void deactivate(const std::function<void()>& done);
  void reset();
  void report_loss();
  void log_on(bool line_mode = false);
  void end_session(Byte type, std::function<void()> next);
  void receive(const Piu& piu);
  void take_sscp_request(const Piu& request);
  void take_request(const Piu& request);
  void take_response(const Piu& response);
  void send_held();
  void respond(const Piu& request, Sense sense = 0);
  Th header_from(Halfword origin) const;

  HostStation& station_;
  Halfword address_;
  std::string name_;
  std::optional<Byte> window_;
  State state_ = State::inactive;
  Bind bind_;
  FlowSender flow_;
  ChainReceiver chain_;
  bool line_mode_ = false;
  bool in_bracket_ = false;
  bool may_send_ = true;
  std::optional<std::pair<Bytes, Rh>> held_;
  std::size_t unanswered_ = 0;  ///< Chains
  Halfword message_identifier_ = 0;
};

class HostStation {
 public:
  static constexpr Halfword sscp_address = 0;
  static constexpr Halfword application_address = 1;
  static constexpr Byte first_lu = 2;
  /// How a PIU names an LU. A type 1 station may have one at local address 0, which is the PU's.
  static constexpr Halfword address_of_lu(Byte local_address) {
    return local_address == 0 ? 0x100 : local_address;
  }
  /// From local address 2, with their station's name in theirs.
  static std::vector<LuPlan> numbered_lus(const std::string& station, std::size_t count);

  /// The application and the events must outlive it. `send` must not call receive() itself.
  HostStation(Scheduler& scheduler, std::string name, std::size_t lu_count,
              Application& application, const HostEvents& events, std::function<void(Piu)> send);
  HostStation(Scheduler& scheduler, std::string name, const std::vector<LuPlan>& lus,
              Application& application, const HostEvents& events, std::function<void(Piu)> send);
  HostStation(const HostStation&) = delete;
  HostStation& operator=(const HostStation&) = delete;

  /// The station has been contacted: ACTPU, and then ACTLU, BIND and SDT for each LU.
  void activate();
  /// The same in steps, for a station whose LUs get their addresses in between.
  void activate_pu(std::function<void(bool succeeded)> done);
  void activate_lu(Byte address) { lu(address).activate(); }
  /// Ends the sessions in good order.
  void deactivate(std::function<void()> done);
  /// The link has failed, and all sessions with it.
  void reset();
  /// The same, after telling the events and the application of each session that is lost.
  void lose();
  /// Why the station has no more need of its connection.
  enum class Release : Byte { requested, last_logoff };
  void on_release(std::function<void(Release)> handler) { release_handler_ = std::move(handler); }
  /// A PIU or a segment from the station.
  void receive(Piu piu);

  const std::string& name() const { return name_; }
  std::size_t lu_count() const { return lus_.size(); }
  HostLu& lu(Byte address) { return lus_.at(address_of_lu(address)); }

 private:
  friend class HostLu;
  void end_deactivation();
  void take_logoff();

  std::string name_;
  Application& application_;
  const HostEvents& events_;
  std::function<void(Piu)> send_;
  Requests requests_;
  std::map<Halfword, HostLu> lus_;
  std::map<Halfword, Reassembler> reassemblers_;  ///< By origin
  bool active_ = false;
  std::size_t lus_ending_ = 0;
  std::function<void()> deactivated_;
  std::function<void(Release)> release_handler_;
};

enum class Activation : Byte { cold = 1, erp = 2 };

/// From an SSCP with identifier 1.
Piu actpu_request(const Th& th, Activation type = Activation::cold);

}  // namespace emu3745::sna
