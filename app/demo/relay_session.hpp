// The built-in host with the relay program loaded, driven step by step in emulated time. It is all
// in this header so that tests can use it without linking the application.
#pragma once

#include <fmt/format.h>

#include <deque>

#include "core/error.hpp"
#include "machine/machine.hpp"
#include "programs/programs.hpp"
#include "sna/host/loader.hpp"
#include "sna/host/relay_host.hpp"

namespace emu3745::app {

/// Each call runs the machine until its work is done, and throws Error if that fails or takes
/// longer than `limit`. The machine must outlive this.
class RelaySession {
 public:
  using Block = sna::relay::Block;
  using Type = sna::relay::Type;

  /// The host is on interface A of the machine's first channel adapter.
  explicit RelaySession(machine::Machine& machine)
      : RelaySession(machine, machine.description().channel_adapters.at(0)) {}

  /// The first load switches the machine on. A later one is a Write IPL over the running program.
  /// `start_up` is carried out before any block from the host.
  void load(const std::vector<Block>& start_up = {}) {
    const bool first = !host_;
    host_.reset();
    received.clear();
    if (first) machine_.power_on();
    write_image(start_up, first);
    attach();
    run_until([&] { return host_->idle(); }, "relay to answer");
  }

  /// Takes up with a relay that is running already, as a host does when it comes back.
  void attach() {
    host_.reset();
    const auto keep = [this](Block&& block) {
      if (block.type != Type::resume) received.push_back(std::move(block));
    };
    const auto fail = [this](const std::string& text) { failure_ = text; };
    host_ = std::make_unique<sna::relay::Host>(channel_, sna::relay::Host::Handlers{keep, fail});
  }

  /// Returns when relay has taken the block, and every one written before it.
  void write(Block block) {
    host_->write(std::move(block));
    run_until([&] { return host_->backlog() == 0; }, "relay to take a block");
  }

  Block read() {
    run_until([&] { return !received.empty(); }, "a block from relay");
    Block block = std::move(received.front());
    received.pop_front();
    return block;
  }

  /// The next block must be of this type.
  Block read(Type type) {
    Block block = read();
    if (block.type == type) return block;
    if (block.type == Type::down) {
      throw Error(fmt::format("port {} is down: {}", block.port,
                              describe(sna::relay::Loss::of(block).cause)));
    }
    throw Error(fmt::format("relay sent a block of type X'{:02X}' where X'{:02X}' was expected",
                            static_cast<Byte>(block.type), static_cast<Byte>(type)));
  }

  /// Runs until `done()`. `what` names it in the error.
  void run_until(const std::function<bool()>& done, const std::string& what) {
    const bool in_time = machine_.run_until([&] { return !failure_.empty() || done(); }, limit);
    if (!failure_.empty()) throw Error(std::exchange(failure_, {}));
    if (in_time) return;
    const ccu::Ccu& ccu = machine_.ccu();
    const bool stopped = ccu.activity() == ccu::Ccu::Activity::hardstop;
    throw Error("gave up waiting for " + what + (stopped ? ": " + ccu.hardstop_cause() : ""));
  }

  Scheduler& scheduler() { return machine_.scheduler(); }
  /// For writing without waiting.
  sna::relay::Host& host() { return *host_; }
  /// What has been read from the channel and not yet returned, without Resume blocks.
  std::deque<Block> received;
  Duration limit = 120s;

 private:
  RelaySession(machine::Machine& machine, const machine::ChannelAdapterDescription& adapter)
      : machine_(machine),
        channel_(machine.scheduler(), machine.host_port(adapter.number),
                 adapter.interfaces.at(0).address) {}

  void write_image(const std::vector<Block>& start_up, bool await_invitation) {
    const programs::Program& program = programs::find("relay");
    sna::LoadImage image{.text = to_bytes(program.bytes), .entry = program.entry};
    for (const Block& block : start_up) append(image.text, block.encode());
    bool loaded = false;
    const sna::Loader loader(channel_, std::move(image), {.await_invitation = await_invitation},
                             [&](const sna::LoadResult& result) {
                               failure_ = result.failure;
                               loaded = true;
                             });
    run_until([&] { return loaded; }, "the load");
  }

  machine::Machine& machine_;
  sna::ChannelDriver channel_;
  std::unique_ptr<sna::relay::Host> host_;
  std::string failure_;
};

}  // namespace emu3745::app
