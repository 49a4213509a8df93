// Every file that the program writes is opened here (docs/files.md). An output never replaces
// another output, or a file that is not empty and is of another kind, by whatever path or link.
// Devices and pipes are always written. Every failure is an Error that names the file.
#pragma once

#include <string>
#include <vector>

#include "app/file_kinds.hpp"
#include "core/bytes.hpp"

namespace emu3745::app {

/// A name that this process is going to write. Claim all of a command's outputs before the work
/// begins, so that a wrong name costs nothing. A claim changes no file.
class Output {
 public:
  /// Outputs of one kind that are each written whole may share a name.
  enum class Use : Byte { whole, growing };

  /// An empty path is an output that the user did not ask for.
  Output(std::string path, const FileKind& kind, Use use = Use::whole);
  ~Output();
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  explicit operator bool() const { return !path_.empty(); }
  const std::string& path() const { return path_; }

  /// Throws if the name has come to stand for a file that may not be replaced.
  void check() const;
  /// Replaces a regular file atomically, so that a failure leaves the old contents.
  void write(ByteView contents) const;
  /// For a file that grows: a descriptor that the caller closes. The file keeps its contents, and
  /// is locked against other outputs of any process while it is open.
  int open() const;

 private:
  std::string path_;
  FileKind kind_;
  Use use_;
  std::string resolved_;
};

/// Throws Error if writing an output would replace an input or another output. It is for inputs
/// that could pass for the output's kind. An empty path is one that the user did not give.
void require_distinct_files(std::vector<std::string> inputs,
                            const std::vector<std::string>& outputs);

}  // namespace emu3745::app
