// The TCP port on which the devices of one or more built-in stations connect.
#pragma once

#include <list>

#include "links/peer/link.hpp"
#include "sna/telnet/client_session.hpp"

namespace emu3745::links {

class Tn3270Server {
 public:
  /// The clients that may be negotiating at once, and how long each may take.
  static constexpr std::size_t newcomer_limit = 64;
  static constexpr Duration negotiation_limit = 30s;

  /// A 3767's clients speak plain telnet, and are served like the others in all else.
  enum class Protocol : Byte { tn3270, typewriter };

  /// Throws Error if it cannot listen.
  explicit Tn3270Server(const LinkSetup& setup, Protocol protocol = Protocol::tn3270);

  void add(sna::ControlUnit& unit) { pool_.add(unit); }
  void add(const std::string& unit, sna::DisplayPort& port) { pool_.add(unit, port); }
  // Before it is destroyed. Its clients are disconnected, and it sends nothing.
  void remove(const sna::ControlUnit& unit);
  void remove(const sna::Port& port);
  /// Tells of each client that becomes a device of `unit`, and of its leaving.
  void watch(const sna::ControlUnit& unit, const std::function<void(bool came)>& watcher);
  /// Tells the unit's clients why, and disconnects them.
  void dismiss(sna::ControlUnit& unit, const std::string& reason);

 private:
  struct Client {
    std::unique_ptr<TcpConnection> connection;
    std::unique_ptr<sna::telnet::ClientSession> session;
    Time deadline;                          ///< `never` while it is a terminal
    const sna::Port* counted_on = nullptr;  ///< As its watcher has been told
  };

  void accept(std::unique_ptr<TcpConnection> connection);
  /// After its session has had a turn.
  void review(Client& client);
  void drop(Client& client, const std::string& reason);
  void drop_overdue();
  void tell_watcher(const sna::Port* port, bool came);
  void notice(const Client& client, const std::string& text);

  LinkSetup setup_;
  Protocol protocol_;
  sna::LuPool pool_;
  std::list<Client> clients_;  ///< Oldest first
  std::map<const sna::Port*, std::function<void(bool)>> watchers_;
  Timer deadline_timer_;
  TcpListener listener_;
};

}  // namespace emu3745::links
