// The host's side of programs/relay: writes blocks, obeys slowdown, and reads at each attention.
#pragma once

#include <deque>
#include <map>

#include "sna/host/channel_driver.hpp"
#include "sna/host/relay_protocol.hpp"

namespace emu3745::sna::relay {

/// Holds the driver's status handler, so make it when the load is done.
class Host {
 public:
  struct Handlers {
    /// Every block that is read, Resume included.
    std::function<void(Block&&)> block;
    /// A block was refused, or the channel failed. The text names the block and the cause.
    std::function<void(const std::string&)> failure;
    /// If it returns true, the refusal is no failure.
    std::function<bool(const Block&, Reason)> expects_refusal;
    /// The controller has presented unit check by itself, so relay is no longer running.
    std::function<void(Byte status)> stopped;
  };

  Host(ChannelDriver& channel, Handlers handlers);
  ~Host();
  Host(const Host&) = delete;
  Host& operator=(const Host&) = delete;

  /// Blocks go in order, except that others overtake the Data of a port that is held back. Closing
  /// a port discards the Data that is held.
  void write(Block block);
  /// The blocks that relay has not yet taken.
  std::size_t backlog() const;
  /// The Opens that it has.
  std::size_t opens_taken() const { return opens_taken_; }
  /// No channel program is in progress.
  bool idle() const { return !busy_; }
  /// How many Writes have ended in slowdown.
  std::uint64_t slowdowns() const { return slowdowns_; }

  /// While this is off, attention is noted and nothing is read.
  void set_reading(bool reading);

 private:
  void start_next();
  void start(std::string step, Ccw ccw, void (Host::*done)(ChannelResult&&));
  void take_written(ChannelResult&& result);
  void take_read(ChannelResult&& result);
  void resume(Halfword port);

  ChannelDriver& channel_;
  Handlers handlers_;
  std::deque<Block> ready_;  ///< The front one may be being written
  std::map<Halfword, std::deque<Block>> held_;
  bool busy_ = false;
  bool reading_ = true;
  bool attention_ = true;  ///< One may have come before we did
  bool read_last_ = false;
  std::uint64_t slowdowns_ = 0;
  std::size_t opens_taken_ = 0;
};

}  // namespace emu3745::sna::relay
