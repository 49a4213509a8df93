// A node of type 1 or 2, on any DataLink: its PU, and the session control that all its LUs have in
// common.
#pragma once

#include <map>

#include "sna/data_link.hpp"
#include "sna/piu/session.hpp"
#include "sna/tally.hpp"

namespace emu3745::sna {

class LogicalUnit;

struct PuOptions {
  /// IDBLK and IDNUM, for XID.
  Fullword node_id = 0x01700017;
  /// NCP's MAXDATA. A longer PIU is sent in segments.
  std::size_t longest_piu = 265;
  /// 2, or 1 for a terminal, whose PIUs are FID3.
  Byte type = 2;
  /// It has one LU, which takes the local address that the host activates.
  bool any_local_address = false;
};

class PhysicalUnit final : public LinkUser {
 public:
  static constexpr Byte first_lu = 2;
  static constexpr std::size_t most_lus = 32;
  /// With this many PIUs unacknowledged the station takes no more, and answers polls with RNR.
  static constexpr std::size_t busy_backlog = 64;

  explicit PhysicalUnit(const PuOptions& options) : options_(options) {}
  /// Before anything else. The link must outlive this.
  void connect(DataLink& link) { link_ = &link; }

  bool active() const { return active_; }
  bool congested() const { return waiting_.size() + link_->backlog() >= busy_backlog; }
  /// PIUs that were dropped because they were cut short, of another FID, or segments out of order.
  Tally& malformed() { return malformed_; }

  void on_xid(ByteView xid) override;
  void on_connect_request() override { link_->answer_connect(true); }
  void on_link_down() override;
  void on_piu(Bytes bytes) override;
  void on_acknowledged() override;

 private:
  friend class LogicalUnit;

  /// Where the LU is in `lus_` and in headers. A type 1 node's are made FID2 inside it, and since
  /// it may have an LU at local address 0, these keep the LSID's bit that tells an LU from the PU.
  Halfword element(Byte local_address) const;
  void follow_activation(const Piu& request);
  void send(const Piu& piu);
  /// Positive if `sense` is zero. Sends nothing if the request does not ask for that response.
  void respond(const Piu& request, Sense sense, ByteView more = {});
  void transmit_waiting();
  void take_pu_request(const Piu& request);
  void deactivate();
  /// How many of all the PIUs ever sent are no longer under way.
  std::uint64_t delivered() const { return sent_ - waiting_.size() - link_->backlog(); }

  PuOptions options_;
  DataLink* link_ = nullptr;
  bool active_ = false;
  std::map<Halfword, LogicalUnit*> lus_;
  std::map<Halfword, Reassembler> reassemblers_;  ///< By destination
  std::deque<Bytes> waiting_;
  std::uint64_t sent_ = 0;
  std::vector<LogicalUnit*> senders_;  ///< Those with a request under way
  Tally malformed_;
};

/// A secondary LU with TS profile 3: one SSCP-LU session and at most one LU-LU session.
class LogicalUnit {
 public:
  /// The PU must outlive it.
  LogicalUnit(PhysicalUnit& pu, Byte address);
  virtual ~LogicalUnit();
  LogicalUnit(const LogicalUnit&) = delete;
  LogicalUnit& operator=(const LogicalUnit&) = delete;

  /// As it was made with.
  Byte address() const { return address_; }
  bool active() const { return state_ != State::inactive; }
  bool bound() const { return state_ >= State::bound; }
  /// SDT has come since the last BIND or CLEAR.
  bool in_traffic() const { return state_ == State::traffic; }

 protected:
  /// What follows the profiles in the response to ACTLU.
  virtual Bytes activation_data() const { return {}; }
  /// The sense to refuse it with, or zero.
  virtual Sense check_bind(const Bind& /*bind*/) const { return 0; }
  virtual void on_activation(bool /*active*/) {}
  virtual void on_bound() {}
  virtual void on_unbound(Byte /*type*/) {}
  /// With BIND, CLEAR and the end of a session.
  virtual void on_traffic_reset() {}
  /// SDT has been answered.
  virtual void on_traffic_started() {}
  /// These two answer with respond().
  virtual void on_sscp_request(const Piu& request) = 0;
  /// FMD or DFC from the primary LU, after SDT.
  virtual void on_request(const Piu& request) = 0;
  /// Whether a request for pacing waits for open_window(). Otherwise it is answered at once.
  virtual bool holds_window() const { return false; }
  /// From the primary LU.
  virtual void on_response(const Piu& /*response*/) {}
  virtual void on_sscp_response(const Piu& /*response*/) {}
  /// The link has delivered the last of this LU's requests.
  virtual void on_delivery() {}

  void respond(const Piu& request, Sense sense = 0) { pu_.respond(request, sense); }
  void open_window();
  void send_to_sscp(Rh indicators, ByteView ru);
  /// A DFC request to the primary LU.
  void send_expedited(ByteView ru);
  FlowSender& normal_flow() { return normal_flow_; }
  const Bind& bind() const { return bind_; }
  /// Whether the link has yet to deliver a request of this LU's.
  bool request_under_way() const { return pu_.delivered() < last_request_; }

 private:
  friend class PhysicalUnit;
  enum class State : Byte { inactive, active, bound, traffic };

  void receive(const Piu& piu);
  void send_request(const Piu& request);
  void take_from_sscp(const Piu& request);
  void take_bind(const Piu& request);
  void take_session_control(const Piu& request);
  void reset_traffic();
  void unbind(Byte type);
  void deactivate();
  Th header_to(Halfword destination) const;

  PhysicalUnit& pu_;
  Byte address_;
  Halfword element_;
  State state_ = State::inactive;
  Halfword primary_ = 0;
  Bind bind_;
  FlowSender normal_flow_;
  std::optional<Piu> pacing_response_;  ///< That is owed
  Halfword sscp_identifier_ = 0;
  Halfword expedited_identifier_ = 0;
  std::uint64_t last_request_ = 0;  ///< Its place among the PIUs that the PU has sent
};

}  // namespace emu3745::sna
