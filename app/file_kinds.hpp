// The kinds of file that the program writes, and how an earlier one is recognized.
#pragma once

#include <string_view>

namespace emu3745::app {

struct FileKind {
  /// What is known of a file that an output would replace.
  struct Found {
    std::string_view path;
    std::string_view start;  ///< Its first kilobytes; never empty
  };

  std::string_view name;       ///< With its article, as "a trace"
  std::string_view signature;  ///< What every such file begins with
  /// It may hold passwords from a line, so only its owner may read it.
  bool confidential = false;
  /// For a kind that the signature does not settle.
  bool (*confirms)(const Found&) = nullptr;

  bool matches(const Found& found) const;
};

namespace file_kind {

extern const FileKind trace, capture, page, snapshot, recording, dump, disk_mark;
/// A program is raw or an image, for a command whose user chooses the form.
extern const FileKind image, program, listing, symbols, disassembly;

}  // namespace file_kind
}  // namespace emu3745::app
