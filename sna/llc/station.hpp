// An 802.2 type 2 station on a LAN port: one address, one SAP and one partner at a time.
#pragma once

#include "sna/balanced_link.hpp"
#include "sna/lan/segment.hpp"
#include "sna/llc/connection.hpp"

namespace emu3745::sna::llc {

/// TEST and the XID of 802.2 itself are answered here; SNA's XIDs go to the user. A call is TEST
/// (on a token ring, first on the ring and then by all routes), XID and SABME.
class Station final : public BalancedLink, private Connection::Owner {
 public:
  /// Takes the adapter's side of the port. Plug the port in first, so that the address is claimed.
  /// The addresses are as they stand in frames of its medium. `name` is for notices.
  Station(Scheduler& scheduler, Tracer& tracer, LanPort& port, std::string name,
          const LinkAddresses& addresses, const Parameters& parameters, LinkUser& user);
  /// Tells the partner, but not the user.
  ~Station() override;
  Station(const Station&) = delete;
  Station& operator=(const Station&) = delete;

  /// A PIU that the medium or the route cannot carry ends the link.
  bool send(Bytes piu) override;
  std::size_t backlog() const override { return connection_.backlog(); }
  void set_busy(bool busy) override { connection_.set_busy(busy); }
  void answer_xid(Bytes xid) override;
  void answer_connect(bool accept) override;
  void disconnect() override { hang_up("disconnected at this end"); }
  void exchange_xid(Bytes xid, XidHandler on_answer) override;
  void connect() override;
  bool up() const override { return state_ == State::up; }

  const Counters& counters() const { return connection_.counters(); }
  /// Frames for this station that were malformed or not for its SAP.
  std::uint64_t dropped() const { return drops_.total(); }

 private:
  /// From `calling` on, these are 802.2's SETUP, its six states of transfer, D_CONN and ERROR.
  enum class State : Byte { idle, searching, identifying, calling, up, disconnecting, rejecting };
  struct Partner {
    MacAddress mac{};
    Byte sap = 0;
    Bytes route;  ///< Towards it
  };

  void receive(ByteView frame);
  bool answer_connectionless(const Partner& from, const Pdu& command);
  void take_command(const Partner& from, const Pdu& command);
  void take_sabme(const Partner& from, const Pdu& command);
  void take_while_disconnecting(const Pdu& pdu);
  /// False if it is dealt with as when idle.
  bool take_while_rejecting(const Partner& from, const Pdu& pdu);
  void take_response(const Pdu& response);
  bool is_partner(const Partner& other) const;
  bool may_become_partner(const Partner& other) const;

  /// Takes the next step of a call.
  void advance();
  void enter(State state);
  void send_command();
  void on_timeout();
  void go_up(bool caller);
  /// Sends DISC until it is answered.
  void hang_up(const std::string& cause);
  /// Sends one DISC, in case the partner still hears, and forgets it.
  void on_failure(const std::string& cause) override;
  void on_invalid_frame(Pdu frmr, const std::string& cause) override;
  void leave(State next, const std::string& cause);

  void transmit(Pdu pdu) override;
  void transmit_to(const Partner& to, Byte ssap, Pdu pdu);
  void respond(const Partner& to, const Pdu& command, Type type, Bytes data = {});
  std::size_t longest_piu() const;

  Tracer& tracer_;
  LanPort& port_;
  std::string name_;
  LinkAddresses addresses_;
  Parameters parameters_;
  LinkUser& user_;
  lan::DropCounter drops_;
  Connection connection_;
  Timer timer_;

  State state_ = State::idle;
  unsigned retries_ = 0;
  std::optional<Partner> partner_;
  bool identified_ = false;  ///< The partner has had its chance to say what it is
  bool connecting_ = false;
  std::size_t oversize_ = 0;  ///< The length of a PIU that could not be sent
  Bytes rejection_;           ///< The I-field of our FRMR
  Bytes own_xid_;
  XidHandler on_xid_answer_;
  /// The poll bits of commands that the user has yet to answer.
  std::optional<bool> xid_owed_;
  std::optional<bool> sabme_owed_;
  std::string last_failure_;
};

}  // namespace emu3745::sna::llc
