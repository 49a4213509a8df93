#include "links/tn3270/server.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace emu3745::links {

Tn3270Server::Client::Client(sna::LuPool& pool, std::unique_ptr<TcpConnection> socket, Time due)
    : connection(std::move(socket)),
      session(pool, [this](ByteView bytes) { connection->send(bytes); }),
      deadline(due) {}

Tn3270Server::Tn3270Server(const LinkSetup& setup)
    : setup_(setup),
      deadline_timer_(setup.scheduler, [this] { drop_overdue(); }),
      listener_(
          setup.reactor, setup.rendezvous.endpoint,
          [this](std::unique_ptr<TcpConnection> connection) { accept(std::move(connection)); }) {
  const Endpoint where{setup.rendezvous.endpoint.host, listener_.port()};
  setup_.tracer.notice(setup_.name, "listening on " + where.text());
}

void Tn3270Server::remove(const sna::ControlUnit& unit) {
  for (const sna::DisplayLu& lu : unit.lus) {
    const auto client =
        std::ranges::find(clients_, &lu, [](Client& each) { return each.session.lu(); });
    if (client == clients_.end()) continue;
    client->session.forget_lu();
    clients_.erase(client);
  }
  pool_.remove(unit);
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
  Client& client = clients_.emplace_back(pool_, std::move(connection),
                                         setup_.scheduler.now() + negotiation_limit);
  deadline_timer_.start_unless_running(negotiation_limit);
  client.session.malformed().report = [this, &client](std::uint64_t total) {
    notice(client, fmt::format("malformed telnet sequences dropped: {}", total));
  };
  client.connection->start([this, &client](ByteView data) { receive(client, data); },
                           [this, &client](const std::string& reason) { drop(client, reason); });
}

void Tn3270Server::receive(Client& client, ByteView data) {
  sna::telnet::Tn3270Session& session = client.session;
  session.receive(data);
  if (!session.failure().empty()) return drop(client, session.failure());
  if (session.connected() && client.deadline != never) {
    client.deadline = never;
    notice(client, "connected, " + session.description());
  } else if (!session.connected() && client.deadline == never) {
    client.deadline = setup_.scheduler.now() + negotiation_limit;
    deadline_timer_.start_unless_running(negotiation_limit);
  }
}

void Tn3270Server::drop(Client& client, const std::string& reason) {
  const std::string& refusal = client.session.refusal();
  notice(client, refusal.empty() ? "disconnected: " + reason : "refused: " + refusal);
  clients_.remove_if([&client](const Client& each) { return &each == &client; });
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
  const sna::DisplayLu* lu = client.session.lu();
  setup_.tracer.notice(setup_.name, fmt::format("{}{} {}", client.connection->peer().text(),
                                                lu != nullptr ? " on LU " + lu->name() : "", text));
}

}  // namespace emu3745::links
