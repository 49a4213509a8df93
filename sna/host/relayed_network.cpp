#include "sna/host/relayed_network.hpp"

#include <fmt/format.h>

namespace emu3745::sna {
namespace {

constexpr Byte first_station = 0xC1;
/// What a 3274 takes in one frame. With no NCP, the host does the segmenting.
constexpr std::size_t longest_piu = 265;

}  // namespace

RelayedNetwork::RelayedNetwork(ChannelDriver& channel, RelayedOptions options,
                               Application& application, const HostEvents& events)
    : options_(std::move(options)),
      events_(events),
      query_timer_(channel.scheduler(), [this] { query(); }),
      host_(channel,
            {.block = [this](relay::Block&& block) { receive(block); },
             .failure = [this](const std::string& cause) { fail(cause); },
             .expects_refusal =
                 [this](const relay::Block& block, relay::Reason reason) {
                   return expects_refusal(block, reason);
                 },
             .stopped =
                 [this](Byte status) {
                   fail(fmt::format("it has stopped (unsolicited status X'{:02X}')", status));
                 }}) {
  for (std::size_t link = 0; link < options_.links.size(); ++link) {
    relay::LineParameters parameters{.line = static_cast<Halfword>(options_.lines.at(link)),
                                     .address = first_station};
    for (const std::size_t lu_count : options_.links[link]) {
      // A station's port is its place in the plan.
      const auto port = static_cast<Halfword>(open_ports_++);
      stations().emplace_back(channel.scheduler(),
                              fmt::format("line {} PU {:02X}", parameters.line, parameters.address),
                              lu_count, application, events,
                              [this, port](const Piu& piu) { send(port, piu); });
      if (options_.state == ProgramState::running) {
        reopening_[port] = relay::open_block(port, parameters);
        host_.write({relay::Type::close, port});
      } else {
        host_.write(relay::open_block(port, parameters));
      }
      ++parameters.address;
    }
  }
  query();
}

void RelayedNetwork::query() {
  if (!options_.query_interval || stations().empty() || stopped() || shutting_down()) return;
  query_timer_.start(*options_.query_interval);
  if (came_up() && host_.idle()) host_.write({relay::Type::query, 0});
}

bool RelayedNetwork::expects_refusal(const relay::Block& block, relay::Reason reason) {
  if (reason != relay::Reason::port) return false;
  if (block.type == relay::Type::close) return reopen(block.port);
  fail("it has been restarted, and its ports are closed");
  return true;
}

bool RelayedNetwork::reopen(Halfword port) {
  auto waiting = reopening_.extract(port);
  if (waiting) host_.write(std::move(waiting.mapped()));
  return !waiting.empty();
}

void RelayedNetwork::fail(const std::string& cause) {
  if (stopped()) return;
  events_.failure("relay: " + cause);
  stop();
}

void RelayedNetwork::send(Halfword port, const Piu& piu) {
  if (options_.monitor) options_.monitor(Direction::outbound, piu);
  for (const Piu& segment : segments_of(piu, longest_piu)) {
    host_.write({relay::Type::data, port, segment.encode()});
  }
}

void RelayedNetwork::receive(const relay::Block& block) {
  if (stopped() || block.port >= stations().size()) return;
  if (reopening_.contains(block.port)) {
    if (block.type == relay::Type::closed) reopen(block.port);
    return;
  }
  HostStation& sessions = station(block.port);
  if (block.type == relay::Type::up && !shutting_down()) {
    sessions.activate();
  } else if (block.type == relay::Type::down) {
    events_.failure(
        sessions.name() + ": " +
        (block.data.empty() ? "down" : relay::describe(relay::Cause{block.data.front()})));
    sessions.reset();
  } else if (block.type == relay::Type::closed && shutting_down()) {
    if (--open_ports_ == 0) stop();
  } else if (block.type == relay::Type::data) {
    std::optional<Piu> piu = Piu::parse(block.data);
    if (!piu || piu->th.fid != 2) return events_.failure(sessions.name() + ": a frame held no PIU");
    if (options_.monitor) options_.monitor(Direction::inbound, *piu);
    sessions.receive(std::move(*piu));
  }
}

void RelayedNetwork::release_links() {
  if (stations().empty()) stop();
  for (std::size_t port = 0; port < stations().size(); ++port) {
    host_.write({relay::Type::close, static_cast<Halfword>(port)});
  }
}

}  // namespace emu3745::sna
