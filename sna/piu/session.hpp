// What both ends of an LU-LU session need: the BIND's parameters, and the normal flow's chaining
// and pacing.
#pragma once

#include <deque>
#include <functional>

#include "sna/piu/piu.hpp"

namespace emu3745::sna {

/// The first byte after UNBIND's request code.
namespace unbind_type {
inline constexpr Byte normal = 0x01;
inline constexpr Byte bind_forthcoming = 0x02;
}  // namespace unbind_type

/// What limits one direction of the normal flow.
struct FlowLimits {
  std::size_t longest_ru = 0;  ///< Zero if the BIND does not say
  std::size_t window = 0;      ///< Zero is unpaced
};

struct Bind {
  /// Nothing if the RU ends before its LU type.
  static std::optional<Bind> parse(ByteView ru);

  Bytes image;  ///< The whole RU
  Byte fm_profile = 0;
  Byte ts_profile = 0;
  Byte lu_type = 0;
  bool brackets = false;
  bool flip_flop = false;   ///< Half duplex, with change direction
  bool contention = false;  ///< Half duplex, in which either end may begin a chain
  bool fm_headers = false;
  bool compressed = false;  ///< What the primary sends may be
  bool alternate_code = false;
  bool enciphered = false;
  Rh secondary_response = rh::exception_response;  ///< What the secondary's chains ask for
  FlowLimits primary;                              ///< What the primary sends
  FlowLimits secondary;
};

/// Numbers the requests of one normal flow, cuts data into chains, and holds it to its window.
class FlowSender {
 public:
  explicit FlowSender(std::function<void(Piu)> transmit) : transmit_(std::move(transmit)) {}

  /// Discards what waits, and starts again from sequence number 1 with the addresses of `th`.
  void reset(const Th& th, FlowLimits limits);
  /// Until the next reset.
  void limit_ru(std::size_t longest) { limits_.longest_ru = longest; }
  /// One chain. BB and EB go on its first request, CD and a definite response on its last.
  void send(Rh indicators, ByteView data);
  /// For every response on this flow, in case it opens the window.
  void take_response(const Piu& response);
  /// The requests that the window holds back.
  std::size_t waiting() const { return waiting_.size(); }

 private:
  void transmit_allowed();

  std::function<void(Piu)> transmit_;
  Th th_;
  FlowLimits limits_;
  std::size_t left_in_window_ = 0;
  bool next_window_open_ = true;
  std::deque<Piu> waiting_;
};

/// Puts the requests of a chain together.
class ChainReceiver {
 public:
  static constexpr std::size_t longest_chain = 256 << 10;

  /// The sense that the request must be refused with, or zero.
  Sense check(const Piu& request) const;
  /// When this ends a chain: its last request, with all the data and the first one's indicators.
  std::optional<Piu> add(const Piu& request);
  /// After a negative response to `request`, the rest of its chain is to be ignored.
  void refuse(const Piu& request);
  /// Whether the request is part of such a rest. Ask once for each request, before the others.
  bool purges(const Piu& request);
  bool in_progress() const { return chain_.has_value(); }
  /// CANCEL, or a reset of the session.
  void reset() { *this = {}; }

 private:
  std::optional<Piu> chain_;
  bool purging_ = false;
};

}  // namespace emu3745::sna
