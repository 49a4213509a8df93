// VTAM's procedures for a switched line: answer mode, calls in and out, and hanging up.
#pragma once

#include "sna/host/ncp_node.hpp"

namespace emu3745::sna {

class SwitchedPort;

/// A PU of a switched major node, which has network addresses only during a call.
struct SwitchedStation {
  SwitchedStation(const Sscp& sscp, const SwitchedPlan& definition)
      : plan(definition), addressed(sscp, definition.name, definition.lus) {}

  const SwitchedPlan& plan;
  AddressedStation addressed;
  SwitchedPort* port = nullptr;  ///< That it is connected to, or being called on
  bool wanted = false;           ///< It is to be called whenever it is not connected
  bool unreachable = false;      ///< The last call to it failed, and that has been reported
  std::size_t next_path = 0;
};

class SwitchedPort final : public LinkStation {
 public:
  /// `known` are the stations of all switched major nodes.
  SwitchedPort(NcpNode& ncp, const LinePlan& line, std::deque<SwitchedStation>& known);

  void resume() override;
  void on_contacted(Contact status) override;
  void on_call(ByteView xid) override;
  void on_loss(Loss loss) override;
  std::vector<Piu> release() override;

  /// Ends the sessions in good order and then the call, or abandons the dialling.
  void hang_up();

 private:
  enum class State : Byte { closed, opening, free, dialling, connected, ending, clearing };

  void open();
  void dial_if_wanted();
  void dial(SwitchedStation& station, const DialPath& path);
  /// Empty if the station can have this line.
  std::string obstacle(const SwitchedStation& station) const;
  void connect(SwitchedStation& station);
  void assign_lus();
  void activate_lu(const LuPlan& lu, Halfword element);
  void turn_away(const std::string& cause);
  /// Parts the station from the line, and gives the requests that tell the NCP.
  std::vector<Piu> part(Loss loss);
  void clear(std::vector<Piu> requests, State next);
  void ask(std::vector<Piu> requests, std::function<void()> next);

  NcpNode& ncp_;
  const LinePlan& line_;
  const StationPlan& port_;  ///< The line's PU statement
  std::deque<SwitchedStation>& known_;
  State state_ = State::closed;
  bool refused_ = false;  ///< Answer mode was, and that has been reported
  SwitchedStation* station_ = nullptr;
  std::vector<Halfword> lu_elements_;
  bool lus_assigned_ = false;
};

}  // namespace emu3745::sna
