// One station of a data link switch, and its circuit to a station behind a peer.
#pragma once

#include <deque>

#include "sna/balanced_link.hpp"
#include "sna/dlsw/pacing.hpp"
#include "sna/dlsw/switch.hpp"

namespace emu3745::sna::dlsw {

/// A call is an explorer to every peer, a circuit start to the first that answers, XID and CONTACT.
class Circuit final : public BalancedLink {
 public:
  static constexpr std::size_t queue_limit = 256;
  static constexpr Duration start_limit = 5s;
  static constexpr Duration xid_limit = 2s;
  static constexpr Duration contact_limit = 30s;

  /// The addresses are in token-ring form. `name` is for notices.
  Circuit(Switch& owner, std::string name, const LinkAddresses& addresses, LinkUser& user);
  /// Tells the peer, but not the user.
  ~Circuit() override;
  Circuit(const Circuit&) = delete;
  Circuit& operator=(const Circuit&) = delete;

  /// A PIU that is longer than the circuit's route carries ends the link.
  bool send(Bytes piu) override;
  /// TCP is trusted with the rest, so these are the PIUs that wait for a grant.
  std::size_t backlog() const override { return outbound_.size(); }
  void set_busy(bool busy) override;
  void answer_xid(Bytes xid) override;
  void answer_connect(bool accept) override;
  void disconnect() override { halt(up() ? "disconnected at this end" : ""); }
  void exchange_xid(Bytes xid, XidHandler on_answer) override;
  void connect() override;
  bool up() const override { return state_ == State::connected; }

  // For the switch.
  /// False unless it is a CANUREACH_cs between the two stations that this circuit joins.
  bool take_repeated_start(const Peer& peer, const Message& message);
  /// False if it is for another station.
  bool take_canureach(Peer& peer, const Message& message);
  bool is_addressed(const Peer& peer, const Message& message) const;
  void receive(Peer& peer, Message&& message);
  void lose(const Peer& peer);

 private:
  enum class State : Byte {
    disconnected,
    exploring,
    circuit_start,    ///< For ICANREACH
    circuit_pending,  ///< For REACH_ACK
    established,
    identifying,      ///< For an XID, before CONTACT
    connect_pending,  ///< For CONTACTED
    contact_pending,  ///< For the user's answer to CONTACT
    connected,
  };

  void explore();
  void begin(Peer& peer, const End& remote, bool origin);
  bool joins(const Message& message) const;
  void learn_ids(const End& remote);
  void take_icanreach(const Message& message);
  void take_reach_ack();
  void take_xid(ByteView xid);
  void send_owed_xid();
  void take_contact();
  void take_information(Bytes piu);
  /// Takes the next step of a call.
  void advance();
  void await(State state, Duration limit);
  void on_timeout();
  void go_up();
  void deliver();
  /// Moves the data and the grants that can be moved.
  void pump();
  Message addressed(Type type) const;
  void transmit(Type type, Bytes data = {});
  void halt(const std::string& cause);
  /// To `next`, which is `established` or `disconnected`.
  void fall_back(State next, const std::string& cause, bool halt_sent = false);

  Switch& switch_;
  std::string name_;
  LinkAddresses addresses_;
  LinkUser& user_;
  Timer timer_;
  Timer pump_timer_;

  State state_ = State::disconnected;
  Peer* peer_ = nullptr;
  End local_;
  End remote_;
  bool origin_ = false;
  bool ids_fixed_ = false;    ///< The peer's, by its ICANREACH_cs or REACH_ACK (3.3)
  Byte largest_frame_ = 0;    ///< The code
  std::size_t oversize_ = 0;  ///< The length of a PIU that could not be sent
  bool excess_reported_ = false;
  Pacing pacing_;
  std::deque<Bytes> outbound_;
  std::deque<Bytes> inbound_;
  bool busy_ = false;
  bool peer_busy_ = false;  ///< By ENTER_BUSY, which only older switches send

  bool connecting_ = false;
  bool identified_ = false;
  Bytes own_xid_;
  Bytes partner_xid_;
  bool xid_held_ = false;  ///< The user has answered before REACH_ACK
  XidHandler on_xid_answer_;
  /// XIDFRAME does not say whether it asks or answers, so the questions are counted.
  std::size_t xids_unanswered_ = 0;
  enum class XidOwed : Byte { none, any, unless_null } xid_owed_ = XidOwed::none;
  std::string last_failure_;
};

}  // namespace emu3745::sna::dlsw
