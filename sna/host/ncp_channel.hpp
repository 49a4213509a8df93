// PIUs to and from an NCP, by VTAM's channel programs.
#pragma once

#include <unordered_map>

#include "core/line.hpp"
#include "sna/host/channel_driver.hpp"
#include "sna/piu/piu.hpp"

namespace emu3745::sna {

/// Holds the driver's status handler, so make it when the load is done.
class NcpChannel {
 public:
  /// The HOST macro's operands.
  struct Options {
    Fullword unit_size = 4016;  ///< UNITSZ
    std::size_t units = 4;      ///< MAXBFRU
    std::size_t pad = 28;       ///< BFRPAD
  };
  struct Handlers {
    std::function<void(Piu)> piu;
    /// Nothing more is read or written after this.
    std::function<void(const std::string&)> failure;
    /// Every PIU, once it has crossed the channel. Inbound is towards the host.
    std::function<void(Direction, const Piu&)> monitor;
  };
  /// How long the NCP may go on refusing a Write.
  static constexpr Duration slowdown_limit = 120s;
  /// In one channel program.
  static constexpr std::size_t most_pius = 32;

  NcpChannel(ChannelDriver& channel, const Options& options, Handlers handlers);
  ~NcpChannel();
  NcpChannel(const NcpChannel&) = delete;
  NcpChannel& operator=(const NcpChannel&) = delete;

  void send(Piu piu);
  /// The NCP has said that it has entered slowdown, or left it. In slowdown end-user data waits,
  /// and everything else overtakes it.
  void set_slowdown(bool on);
  /// Forgets the end-user data that waits for the addresses from `first` to `last`.
  void discard(Halfword first, Halfword last);

  /// The Writes that ended in unit exception, and the times that slowdown was announced.
  std::uint64_t slowdowns() const { return slowdowns_; }

 private:
  struct Waiting {
    Piu piu;
    std::uint64_t serial = 0;
  };

  void start_soon() { start_timer_.start_unless_running({}); }
  void start_next();
  void gather();
  void add_writes(ChannelProgram& program) const;
  void add_reads(ChannelProgram& program) const;
  void take_end(ChannelResult&& result);
  void take_written(bool all);
  void take_read(std::span<CcwEnd> reads);
  void fail(const std::string& cause);

  ChannelDriver& channel_;
  Options options_;
  Handlers handlers_;
  std::deque<Piu> control_;
  std::deque<Waiting> data_;
  std::uint64_t serials_ = 0;
  /// By destination: the last serial of the data that is not to be written after all.
  std::unordered_map<Halfword, std::uint64_t> discarded_;
  std::vector<Piu> writing_;
  /// Places in the channel program. One that only reads has no Write Break.
  std::optional<std::size_t> write_break_;
  std::size_t read_start_ = 0;
  bool reads_due_ = false;  ///< The program answers an attention
  bool busy_ = false;
  bool failed_ = false;
  bool attention_ = true;  ///< It may have come with the end of the load
  bool slowdown_ = false;
  bool second_write_start_ = false;
  bool second_read_start_ = false;
  Time refused_since_ = never;
  std::uint64_t slowdowns_ = 0;
  Timer retry_timer_;
  Timer start_timer_;  ///< What one event sends goes in one program
};

}  // namespace emu3745::sna
