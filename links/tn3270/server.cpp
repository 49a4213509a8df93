#include "links/tn3270/server.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sna/telnet/tn3270.hpp"
#include "sna/telnet/typewriter.hpp"

namespace emu3745::links {

Tn3270Server::Tn3270Server(const LinkSetup& setup, Protocol protocol)
    : setup_(setup),
      protocol_(protocol),
      deadline_timer_(setup.scheduler, [this] { drop_overdue(); }),
      listener_(
          setup.reactor, setup.rendezvous.endpoint,
          [this](std::unique_ptr<TcpConnection> connection) { accept(std::move(connection)); }) {
  const Endpoint where{setup.rendezvous.endpoint.host, listener_.port()};
  setup_.tracer.notice(setup_.name, "listening on " + where.text());
}

void Tn3270Server::remove(const sna::ControlUnit& unit) {
  for (const sna::Port& port : unit.lus) remove(port);
  for (const sna::Port& port : unit.printers) remove(port);
}

void Tn3270Server::remove(const sna::Port& port) {
  const auto client =
      std::ranges::find(clients_, &port, [](Client& each) { return each.session->lu(); });
  if (client != clients_.end()) {
    client->session->forget_lu();
    clients_.erase(client);
  }
  pool_.remove(port);
  watchers_.erase(&port);
}

void Tn3270Server::watch(const sna::ControlUnit& unit, const std::function<void(bool)>& watcher) {
  for (const sna::Port& port : unit.lus) watchers_[&port] = watcher;
  for (const sna::Port& port : unit.printers) watchers_[&port] = watcher;
}

void Tn3270Server::dismiss(sna::ControlUnit& unit, const std::string& reason) {
  const auto drop_client_of = [&](const sna::Port& port) {
    const auto client = std::ranges::find(clients_, &port, &Client::counted_on);
    if (client != clients_.end()) drop(*client, reason);
  };
  for (sna::DisplayLu& lu : unit.lus) {
    lu.announce("emu3745: " + reason);
    drop_client_of(lu);
  }
  for (const sna::Port& port : unit.printers) drop_client_of(port);
}

void Tn3270Server::tell_watcher(const sna::Port* port, bool came) {
  if (const auto watcher = watchers_.find(port); watcher != watchers_.end()) watcher->second(came);
}

void Tn3270Server::accept(std::unique_ptr<TcpConnection> connection) {
  const std::string& host = connection->peer().host;
  if (!setup_.rendezvous.allows(host)) {
    return setup_.tracer.notice(setup_.name, host + " is not in the allow list");
  }
  const auto is_newcomer = [](const Client& each) { return each.deadline != never; };
  if (std::ranges::count_if(clients_, is_newcomer) >= std::ptrdiff_t{newcomer_limit}) {
    drop(*std::ranges::find_if(clients_, is_newcomer), "too many clients are negotiating");
  }
  Client& client = clients_.emplace_back(
      Client{std::move(connection), nullptr, setup_.scheduler.now() + negotiation_limit});
  const auto transmit = [&client](ByteView bytes) { client.connection->send(bytes); };
  if (protocol_ == Protocol::typewriter) {
    client.session = std::make_unique<sna::telnet::TypewriterSession>(pool_, transmit);
  } else {
    client.session = std::make_unique<sna::telnet::Tn3270Session>(pool_, transmit);
  }
  deadline_timer_.start_unless_running(negotiation_limit);
  client.session->malformed().report = [this, &client](std::uint64_t total) {
    notice(client, fmt::format("malformed telnet sequences dropped: {}", total));
  };
  client.connection->start(
      [this, &client](ByteView data) {
        client.session->receive(data);
        review(client);
      },
      [this, &client](const std::string& reason) { drop(client, reason); });
  review(client);
}

void Tn3270Server::review(Client& client) {
  const sna::telnet::ClientSession& session = *client.session;
  if (!session.failure().empty()) return drop(client, session.failure());
  if (session.connected() && client.deadline != never) {
    client.deadline = never;
    notice(client, "connected, " + session.description());
  } else if (!session.connected() && client.deadline == never) {
    client.deadline = setup_.scheduler.now() + negotiation_limit;
    deadline_timer_.start_unless_running(negotiation_limit);
  }
  const sna::Port* port = session.connected() ? session.lu() : nullptr;
  if (port == client.counted_on) return;
  tell_watcher(std::exchange(client.counted_on, port), false);
  tell_watcher(port, true);
}

void Tn3270Server::drop(Client& client, const std::string& reason) {
  const std::string& refusal = client.session->refusal();
  notice(client, refusal.empty() ? "disconnected: " + reason : "refused: " + refusal);
  const sna::Port* port = client.counted_on;
  clients_.remove_if([&client](const Client& each) { return &each == &client; });
  tell_watcher(port, false);
}

void Tn3270Server::drop_overdue() {
  for (;;) {
    const auto first = std::ranges::min_element(clients_, {}, &Client::deadline);
    if (first == clients_.end() || first->deadline == never) return;
    if (first->deadline > setup_.scheduler.now()) return deadline_timer_.start_at(first->deadline);
    drop(*first, "it did not finish negotiating");
  }
}

void Tn3270Server::notice(const Client& client, const std::string& text) {
  const sna::Port* lu = client.session->lu();
  setup_.tracer.notice(setup_.name, fmt::format("{}{} {}", client.connection->peer().text(),
                                                lu != nullptr ? " on LU " + lu->name() : "", text));
}

}  // namespace emu3745::links
