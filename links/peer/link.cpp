#include "links/peer/link.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace emu3745::links {
namespace {

constexpr Duration call_patience = 10s;

}  // namespace

bool Rendezvous::allows(const std::string& host) const {
  const auto holds_host = [&host](const Network& network) { return network.contains(host); };
  return allow.empty() || std::ranges::any_of(allow, holds_host);
}

Link::Link(const LinkSetup& setup)
    : setup_(setup),
      call_timer_(setup.scheduler, [this] { call(); }),
      deadline_timer_(setup.scheduler, [this] { meet_deadline(); }) {
  if (rendezvous().calls) {
    call();
    return;
  }
  Endpoint& where = setup_.rendezvous.endpoint;
  listener_.emplace(setup.reactor, where, [this](std::unique_ptr<TcpConnection> connection) {
    accept(std::move(connection));
  });
  where.port = listener_->port();
  notice("listening on " + where.text());
}

void Link::call() {
  call_timer_.start(std::max(call_patience, rendezvous().redial));
  call_.emplace(
      setup_.reactor, rendezvous().endpoint,
      [this](std::unique_ptr<TcpConnection> connection) {
        call_timer_.cancel();
        adopt(std::move(connection));
      },
      [this](const std::string& reason) {
        notice(
            fmt::format("cannot reach {}: {}; redialling", rendezvous().endpoint.text(), reason));
        call_timer_.start(rendezvous().redial);
        setup_.on_call_lost();
      });
}

void Link::accept(std::unique_ptr<TcpConnection> connection) {
  if (!rendezvous().allows(connection->peer().host)) {
    return notice_refusal(*connection, "it is not in the allow list");
  }
  if (peers_.size() >= peer_limit) {
    Peer& first_to_go = *std::ranges::min_element(peers_, {}, &Peer::deadline);
    if (first_to_go.deadline == never) return notice_refusal(*connection, "too many callers");
    drop(first_to_go, "too many callers");
  }
  adopt(std::move(connection));
}

void Link::adopt(std::unique_ptr<TcpConnection> connection) {
  Peer& peer = peers_.emplace_back(Peer{std::move(connection), now()});
  peer.connection->start(
      [this, &peer](ByteView data) {
        if (peer.input.size() + data.size() > input_limit) return drop(peer, "it sends too much");
        append(peer.input, data);
        take_input(peer);
      },
      [this, &peer](const std::string& reason) { drop(peer, reason); });
  on_arrival(peer);
}

void Link::take_input(Peer& peer) {
  try {
    on_input(peer);
  } catch (const ProtocolError& error) {
    drop(peer, error.what());
  }
}

void Link::drop(Peer& peer, const std::string& reason) {
  std::list<Peer> leaving;
  leaving.splice(leaving.end(), peers_,
                 std::ranges::find_if(peers_, [&](const Peer& each) { return &each == &peer; }));
  on_departure(peer, reason);
  if (rendezvous().calls && peers_.empty()) {
    call_.reset();
    call_timer_.start(rendezvous().redial);
    setup_.on_call_lost();
  }
}

void Link::hang_up(const std::string& reason) {
  while (!peers_.empty()) drop(peers_.front(), reason);
}

void Link::set_deadline(Peer& peer, Duration delay) {
  peer.deadline = now() + delay;
  if (peer.deadline < deadline_timer_.due()) deadline_timer_.start_at(peer.deadline);
}

void Link::meet_deadline() {
  const auto first = std::ranges::min_element(peers_, {}, &Peer::deadline);
  if (first == peers_.end() || first->deadline == never) return;
  deadline_timer_.start_at(std::max(first->deadline, now()));
  if (first->deadline > now()) return;
  first->deadline = never;
  on_deadline(*first);
}

void Link::notice(const std::string& text) {
  if (std::exchange(last_notice_, text) != text) setup_.tracer.notice(setup_.name, text);
}

void Link::notice_refusal(const TcpConnection& connection, const std::string& reason) {
  notice(fmt::format("no link with {}: {}", connection.peer().host, reason));
}

}  // namespace emu3745::links
