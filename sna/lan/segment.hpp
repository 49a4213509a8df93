// An emulated ring or segment. Stations of either medium may share one: each gets the frames of its
// own medium as they were sent, and the others translated.
#pragma once

#include <memory>

#include "core/trace.hpp"
#include "sna/lan/translator.hpp"

namespace emu3745::lan {

/// Counts what is dropped, and tells the operator at 1, 10, 100 and so on for each reason.
class DropCounter {
 public:
  DropCounter(Tracer& tracer, std::string source) : tracer_(tracer), source_(std::move(source)) {}
  void count(const std::string& reason);
  std::uint64_t total() const { return total_; }

 private:
  Tracer& tracer_;
  std::string source_;
  std::map<std::string, std::uint64_t> counts_;
  std::uint64_t total_ = 0;
};

/// The way from a segment to the world outside the process.
class Uplink {
 public:
  virtual ~Uplink() = default;
  /// Otherwise it is given Ethernet frames only.
  virtual bool carries_token_ring() const { return false; }
  /// False if the frame could not be sent.
  virtual bool send(LanMedium medium, ByteView frame) = 0;
  /// The addresses that the segment's stations have now, in Ethernet form.
  virtual void set_stations(const std::vector<MacAddress>& /*addresses*/) {}
};

/// What happens to the frames that a station sends and gets, in percent.
struct LanFaults {
  unsigned loss = 0;
  unsigned duplicate = 0;
  unsigned reorder = 0;  ///< The frame is held until the next has passed
  std::uint32_t seed = 1;
};

struct CableOptions {
  std::string name = "LAN";  ///< For notices
  TranslationOptions translation;
  LanFaults faults;
};

class Cable;

class Segment {
 public:
  explicit Segment(Tracer& tracer) : tracer_(tracer) {}

  /// The segment's carrier is then the uplink's, and off until set_carrier() says otherwise.
  void set_uplink(std::unique_ptr<Uplink> uplink);
  void set_carrier(bool on);
  /// For the uplink: a frame from outside, which is not sent out again.
  void arrive(LanMedium medium, ByteView frame);

 private:
  friend class Cable;
  LanSent::Result carry(Cable* sender, LanMedium medium, ByteView frame);
  void announce_stations();

  Tracer& tracer_;
  std::vector<Cable*> cables_;
  Translator translator_;  ///< For token-ring frames from outside
  bool carrier_ = true;
  std::unique_ptr<Uplink> uplink_;
};

/// Joins one port to a segment for as long as it lives.
class Cable {
 public:
  Cable(std::shared_ptr<Segment> segment, LanPort& port, const CableOptions& options = {});
  ~Cable();
  Cable(const Cable&) = delete;
  Cable& operator=(const Cable&) = delete;

  std::uint64_t dropped() const { return drops_.total(); }

 private:
  friend class Segment;
  void send(Bytes frame);
  void receive(Bytes frame);
  void insert(const MacAddress& address);
  void remove();
  /// What is left of `frame` after the faults. `held` is the direction's frame in waiting.
  std::vector<Bytes> disturb(Bytes frame, std::optional<Bytes>& held);
  bool chance(unsigned percent);

  std::shared_ptr<Segment> segment_;
  LanPort& port_;
  Translator translator_;
  LanFaults faults_;
  DropCounter drops_;
  std::optional<MacAddress> address_;  ///< In token-ring form
  std::optional<Bytes> held_outbound_;
  std::optional<Bytes> held_inbound_;
};

}  // namespace emu3745::lan
