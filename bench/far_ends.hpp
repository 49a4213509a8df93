// A host and a station at the far ends of a controller's links, over TCP on the loopback interface.
#pragma once

#include <atomic>
#include <thread>

#include "bench/measures.hpp"
#include "links/host/ccw_flags.hpp"
#include "links/host/hercules_link.hpp"
#include "links/host/host_protocol.hpp"
#include "links/line/framed_line.hpp"
#include "links/line/line_protocol.hpp"
#include "sna/sdlc/secondary.hpp"

namespace emu3745::bench {

using links::framing::Message;

/// The far end of one of our links, which the controller calls.
class FarEnd {
 public:
  FarEnd(links::Reactor& reactor, const links::framing::Protocol& protocol, const Bytes& hello,
         std::function<void(const Message&)> on_message)
      : on_message_(std::move(on_message)),
        listener_(reactor, {}, [this, protocol, hello](std::unique_ptr<links::TcpConnection> made) {
          connection_ = std::move(made);
          connection_->start([this](ByteView bytes) { take(bytes); }, [](const std::string&) {});
          send(protocol.preamble());
          send(Message{links::framing::hello, hello}.encoded());
        }) {}

  links::Rendezvous rendezvous() const { return {{.port = listener_.port()}, true}; }
  bool greeted() const { return greeted_; }
  void send(ByteView bytes) { connection_->send(bytes); }

 private:
  void take(ByteView bytes) {
    append(input_, bytes);
    std::size_t used = greeted_ ? 0 : links::framing::preamble_size;
    if (input_.size() < used) return;
    greeted_ = true;
    while (const auto message = links::framing::first_message(ByteView(input_).subspan(used))) {
      used += message->size();
      on_message_(*message);
    }
    input_.erase(input_.begin(), input_.begin() + static_cast<std::ptrdiff_t>(used));
  }

  std::function<void(const Message&)> on_message_;
  links::TcpListener listener_;
  std::unique_ptr<links::TcpConnection> connection_;
  Bytes input_;
  bool greeted_ = false;
};

struct FarHost : FarEnd {
  FarHost(links::Reactor& reactor, std::function<void(const Message&)> on_message)
      : FarEnd(reactor, links::host_protocol::protocol, {0x37, 0x45}, std::move(on_message)) {}
};

struct FarStation : FarEnd {
  FarStation(links::Reactor& reactor, sna::sdlc::Secondary& station)
      : FarEnd(reactor, links::line_protocol::protocol,
               {links::line_protocol::encode_leads({.dtr = true})},
               [this, &station](const Message& message) {
                 const auto event = links::line_protocol::decode(message);
                 if (!event || !std::holds_alternative<Frame>(*event)) return;
                 for (Bytes& answer : station.receive(std::get<Frame>(*event).bytes)) {
                   send(links::line_protocol::encode(Frame{std::move(answer)}));
                 }
               }) {}
};

// The host's side of its protocol (docs/protocols.md).

inline Bytes encode_command(const Ccw& ccw) {
  constexpr Byte command_message = 0x10;
  constexpr Byte reached_by_chaining = 0x01;
  using namespace links::ccw_flag;
  const Byte flags = (ccw.chain_data ? chain_data : 0) | (ccw.chain_command ? chain_command : 0) |
                     (ccw.suppress_length ? suppress_length : 0) |
                     (ccw.chained ? reached_by_chaining : 0);
  Bytes body{ccw.address, ccw.command, flags, 0, 0, 0};
  append_fullword(body, ccw.count);
  append(body, ccw.data);
  return Message{command_message, body}.encoded();
}

/// Nothing for any other message.
inline std::optional<HostOutput> decode_output(const Message& message) {
  constexpr Byte end_message = 0x20;
  constexpr Byte status_message = 0x21;
  constexpr std::size_t residual_at = 6;
  const ByteView body = message.body;
  if (message.type == status_message) return UnsolicitedStatus{body[0], body[1]};
  if (message.type != end_message) return std::nullopt;
  return CcwEnd{.address = body[0],
                .status = body[1],
                .residual = get_fullword(body, residual_at),
                .data = to_bytes(body.subspan(residual_at + sizeof(Fullword)))};
}

/// Calls `measure` while the controller runs on a thread of its own, as in `emu3745 run`, with its
/// channel adapter 1 and its line 0 linked to the far ends.
inline void run_linked(benchmark::State& state, app::Controller& controller, const FarEnd& host,
                       const FarEnd& station, const std::function<void()>& measure) {
  machine::Machine& machine = controller.machine();
  const app::Site& site = controller.site();
  const auto setup = [&](const FarEnd& end) {
    return links::LinkSetup{site.scheduler, site.tracer, site.reactor, "link", end.rendezvous()};
  };
  const links::HerculesLink host_link(setup(host), machine.host_port(1), Model::ibm3745);
  const links::FramedLine line(setup(station), machine.line_port(0));
  std::atomic<bool> done = false;
  std::thread thread([&] { controller.run_until([&] { return done.load(); }); });
  try {
    measure();
  } catch (const std::exception& error) {
    state.SkipWithError(error.what());
  }
  done = true;
  thread.join();
}

}  // namespace emu3745::bench
