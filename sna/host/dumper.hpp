// Dumps a 3705 over the channel with IBM's dump program, as IBM's IFWH1LIO does (docs/ncp.md).
#pragma once

#include <map>

#include "sna/host/channel_driver.hpp"

namespace emu3745::sna {

/// The one for the type of the channel adapter.
struct DumpProgram {
  Bytes phase1;
  Bytes phase2;
};

struct DumpResult {
  std::string failure;                 ///< Empty if the dump is whole; else the step and the cause
  Bytes storage;                       ///< From address 0, with the dump program in it
  std::map<Byte, Fullword> registers;  ///< Of levels 3 to 5, by external address
};

/// One dump, begun at once, which ends whatever program is running. It holds the driver's status
/// handler until `done` is called, and leaves the dump program running.
class Dumper {
 public:
  Dumper(ChannelDriver& channel, DumpProgram program, std::function<void(const DumpResult&)> done);
  ~Dumper();
  Dumper(const Dumper&) = delete;
  Dumper& operator=(const Dumper&) = delete;

 private:
  /// Runs the CCWs and a No-Op. `next` gets what the last of them read, if all moved their counts.
  void execute(const std::string& step, std::vector<Ccw> ccws, std::function<void(ByteView)> next);
  void read_header();
  void read_block();
  void finish(std::string failure);

  ChannelDriver& channel_;
  DumpProgram program_;
  std::function<void(const DumpResult&)> done_;
  std::size_t storage_size_ = 0;
  DumpResult result_;
  bool finished_ = false;
};

}  // namespace emu3745::sna
