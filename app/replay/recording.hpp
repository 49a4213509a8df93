// The file that `run --record` writes (docs/snapshots.md).
#pragma once

#include <cstdio>
#include <memory>

#include "app/trace/output_file.hpp"
#include "machine/machine.hpp"

namespace emu3745::app::recording {

/// Where the machine stood. The count of instructions shows at once if a replay has gone astray.
struct Moment {
  Time time;
  std::uint64_t instructions = 0;
  static Moment of(machine::Machine& machine) {
    return {machine.now(), machine.ccu().instructions()};
  }
  bool operator==(const Moment&) const = default;
  void describe(Fields& fields) { fields("time", time)("instructions", instructions); }
};

/// The first entry, and one after each change that an operator made.
struct State {
  Time time;  ///< Of the machine that it replaces
  Bytes snapshot;
  bool has_disk = false;
  void describe(Fields& fields) {
    fields("time", time)("snapshot", snapshot)("has_disk", has_disk);
  }
};

struct Input {
  Moment moment;
  Fullword port = 0;  ///< In the order of Ports::for_each()
  bool first = true;  ///< Otherwise it was delivered in the same event as the one before
  std::variant<HostInput, LineInput, LanInput> message;
  void describe(Fields& fields) {
    fields("moment", moment)("port", port)("first", first)("message", message);
  }
};

/// What the MOSS's disk answered.
struct DiskAnswer {
  bool failed = false;
  std::string text;  ///< The failure, or a dump's name
  moss::Program program;
  void describe(Fields& fields) {
    fields("failed", failed)("text", text)("program", program.text)("entry", program.entry);
  }
};

struct End {
  Moment moment;
  Fullword checksum = 0;  ///< Of storage and the general registers
  static End of(machine::Machine& machine);
  void describe(Fields& fields) { fields("moment", moment)("checksum", checksum); }
};

using Entry = std::variant<State, Input, DiskAnswer, End>;

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};

/// Every function throws Error.
class Writer {
 public:
  explicit Writer(const std::string& path, trace::Pace pace = trace::Pace::batch);
  void write(Entry entry);
  /// False if it is to be called again.
  bool flush() { return file_->flush(); }

 private:
  std::unique_ptr<trace::OutputFile> file_;
};

class Reader {
 public:
  explicit Reader(const std::string& path);
  /// Nothing at the end of the file, or where it was cut short. Throws Error if it is damaged.
  std::optional<Entry> next();

 private:
  bool get(Bytes& into, std::size_t count);
  std::string path_;
  std::unique_ptr<std::FILE, CloseFile> file_;
};

}  // namespace emu3745::app::recording
