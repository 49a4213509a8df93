// The channel programs of MVS 3.8's VTAM, run by real Hercules. Comments name the modules of its
// source that a rule comes from. An ending on which VTAM would give the NCP up throws Error.
#pragma once

#include <deque>

#include "core/error.hpp"
#include "tests/peers/dialogues.hpp"

namespace emu3745::test {

/// The operands of HOST.
struct HostBuffers {
  std::size_t units = 4;
  Halfword unit_size = 4016;
  std::size_t pad = 28;
};

/// ISTZFMBB reloads the NCP after this.
struct UnitCheck : Error {
  UnitCheck(Byte failed_command, Byte sense_byte);
  Byte command;
  Byte sense;
};

class VtamChannel {
 public:
  /// How often each thing has happened, so that a test can tell what it has covered.
  struct Counts {
    int writes_of_several_pius = 0;
    int writes_of_several_buffers = 0;
    int reads_after_status_modifier = 0;
    int reads_of_several_pius = 0;
    int reads_of_several_units = 0;
    int refused_writes = 0;
  };

  VtamChannel(Hercules& hercules, Halfword device, const HostBuffers& buffers)
      : hercules_(hercules), device_(device), buffers_(buffers) {}

  /// IFLOADRN's conditional load: Sense, and then X'93' to an NCP that runs.
  bool needs_load();
  void load(const Load& steps);
  /// ISTINMN8: forgets any attention, and begins again with the first start codes.
  void hook();

  /// All that is queued goes in the next channel program.
  void queue(Bytes piu) { queued_.push_back(std::move(piu)); }
  /// Runs channel programs until all is written, or the NCP is in slowdown.
  void flush();
  /// Runs channel programs, and waits for attention, until a PIU has been read.
  Bytes receive();

  Byte next_write_start() const { return write_start_; }
  Byte next_read_start() const { return read_start_; }

  /// Holds every write back. A refused write sets it, and only a PIU of the NCP's ends it.
  bool slowdown = false;
  Counts counts;

 private:
  s370::Completion run_alone(s370::Word word);
  Byte sense();
  bool can_write() const { return !queued_.empty() && !slowdown; }
  void write();
  void read();
  void add_writes(s370::Program& program);
  void add_reads(s370::Program& program) const;
  s370::Completion run(const s370::Program& program);
  void take_read(const s370::Program& program, const s370::Completion& end);
  void deblock(ByteView units);

  Hercules& hercules_;
  Halfword device_;
  HostBuffers buffers_;
  Byte write_start_ = 0;
  Byte read_start_ = 0;
  bool attention_ = false;
  int writes_ = 0;
  std::deque<Bytes> queued_;
  std::deque<Bytes> read_;
};

}  // namespace emu3745::test
