#pragma once

#include "sna/cluster/lu_pool.hpp"
#include "sna/telnet/telnet.hpp"

namespace emu3745::sna::telnet {

/// A telnet client that is, or is becoming, a device of a built-in station.
class ClientSession : public Connection {
 public:
  /// Null until the client has been given one.
  const Port* lu() const;
  /// The negotiation is over, and the client is the LU's device.
  bool connected() const { return connected_; }
  /// Why the client must be disconnected; empty while it may stay.
  const std::string& failure() const { return failure_; }
  /// Why it was last refused an LU, if it has none.
  const std::string& refusal() const { return refusal_; }
  /// Such as "IBM-3278-2-E over TN3270E".
  virtual std::string description() const = 0;
  /// For a control unit that is about to be destroyed: the LU is told nothing.
  void forget_lu();

 protected:
  /// The pool must outlive it. A session's own destructor calls leave().
  ClientSession(LuPool& pool, Transmit transmit) : Connection(std::move(transmit)), pool_(pool) {}

  void leave();
  /// Leaves, and tells the client why.
  void fail(const std::string& cause);

  LuPool& pool_;
  // One of these at most.
  DisplayPort* display_ = nullptr;
  PrinterLu* printer_ = nullptr;
  bool connected_ = false;
  std::string refusal_;

 private:
  std::string failure_;
};

}  // namespace emu3745::sna::telnet
