// A buffered file that grows a piece at a time and may rotate. Every failure is an Error.
#pragma once

#include <deque>

#include "app/output_files.hpp"
#include "core/bytes.hpp"

namespace emu3745::trace {

/// A full FILE becomes FILE.1, FILE.1 becomes FILE.2, and so on up to `keep`.
struct Rotation {
  std::uint64_t size = 0;  ///< 0 never rotates
  std::uint64_t keep = 0;
};

/// Whether the writer keeps real time. If so, nothing reaches the file before the first flush(),
/// and a pipe that is full is not waited for.
enum class Pace : Byte { batch, live };

/// Whether both paths lead to one regular file.
bool same_file(const std::string& one, const std::string& other);

class OutputFile {
 public:
  /// What the file held stays there until the first flush.
  OutputFile(const std::string& path, const app::FileKind& kind, Rotation rotation = {},
             Pace pace = Pace::batch);
  /// Drops what flush() was not called for, and removes a new file that was never flushed.
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  /// Adds to the heading, with which every later file starts too.
  void write_heading(ByteView piece);
  /// A piece is never split between files.
  void write(ByteView piece);
  /// False if a pipe has not taken it all, so that it is to be called again.
  bool flush();

 private:
  void open();
  void rotate();
  void drain() noexcept;
  [[noreturn]] void fail(std::string_view action) const;

  app::Output output_;
  std::deque<app::Output> rotated_;  ///< FILE.1 first
  Rotation rotation_;
  Pace pace_;
  int descriptor_ = -1;
  bool created_ = false;
  bool replaces_ = false;  ///< The old contents are yet to be dropped
  bool begun_ = false;
  bool behind_ = false;
  Bytes heading_;
  Bytes buffer_;
  std::size_t sent_ = 0;  ///< Of the buffer
  std::size_t flush_at_;  ///< The size of the buffer at which it is flushed
  std::uint64_t flushed_ = 0;
};

}  // namespace emu3745::trace
