// The trace file (docs/trace.md).
#pragma once

#include <cstdio>
#include <memory>

#include "app/trace/output_file.hpp"
#include "app/trace/symbols.hpp"
#include "core/trace.hpp"

namespace emu3745::trace {

/// What a trace says of itself.
struct Heading {
  Duration power_on{};  ///< The real time of Time{}, since 1970
  Symbols symbols;
  void describe(Fields& fields);
};

class FileWriter {
 public:
  FileWriter(const std::string& path, Heading heading, Rotation rotation = {},
             Pace pace = Pace::batch);
  /// Leaves the record as it is; describe() is not const.
  void write(Record& record);
  bool flush() { return file_.flush(); }

 private:
  OutputFile file_;
  Bytes entry_;
};

/// A whole file.
Bytes encode_trace(Heading heading, std::vector<Record> records);

/// Holds one record at a time. The file may be a pipe, and may still be growing.
class FileReader {
 public:
  /// Throws Error if the file cannot be opened.
  explicit FileReader(std::string path);

  /// Nothing if no whole record is left; there may be one later. Throws Error on a file that is
  /// not a trace or is damaged.
  std::optional<Record> next();

  /// Known once next() has been called on a file that has it whole.
  const std::optional<Heading>& heading() const { return heading_; }
  /// After next() found nothing: whether the file ends in part of a record.
  bool cut() const { return !entry_.empty(); }
  /// Records of kinds that a later release has added.
  std::uint64_t skipped() const { return skipped_; }
  /// The end of the last whole record.
  std::uint64_t position() const { return position_; }
  std::uint64_t size() const;

  /// Goes on with the file that follows this one, if it has been rotated or started again.
  /// Call it when next() finds nothing. False if there is still nothing to read.
  bool follow();

 private:
  void open(const std::string& path);
  std::optional<std::string> successor() const;
  bool fill(std::size_t size);
  bool read_signature();
  bool read_entry();
  [[noreturn]] void fail(std::string_view cause) const;

  struct Close {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };
  std::string path_;
  std::unique_ptr<std::FILE, Close> file_;
  std::optional<Heading> heading_;
  Bytes entry_;
  std::uint64_t position_ = 0;
  std::uint64_t skipped_ = 0;
};

/// Puts the parts of a rotated trace (FILE, FILE.1 and so on) oldest first. Other files keep their
/// order.
std::vector<std::string> oldest_first(const std::vector<std::string>& paths);

}  // namespace emu3745::trace
