// What is wrong with a source file, gathered so that one run shows it all.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace emu3745::generation {

/// Something in a deck that has no effect.
struct Notice {
  /// It describes IBM's generation job or a 3705's hardware, so nothing is lost without it.
  bool moot = false;
  int line = 0;
  std::string text;  ///< "FILE:LINE: what and why"
};

class Report {
 public:
  explicit Report(std::string file) : file_(std::move(file)) {}

  /// Line 0 is the file as a whole. Throws Error when the mistakes are too many to go on.
  void mistake(int line, std::string_view cause);
  /// For one after which the rest would only be more mistakes. Throws Error.
  void fatal(int line, std::string_view cause) {
    mistake(line, cause);
    stop_at_mistakes();
  }
  void not_honoured(int line, std::string_view what) { notice(false, line, what); }
  void moot(int line, std::string_view what) { notice(true, line, what); }

  /// Throws one Error with a line for each mistake, if there is any.
  void stop_at_mistakes() const;
  /// In the order of their lines.
  std::vector<Notice> notices() const;

 private:
  std::string placed(int line, std::string_view text) const;
  void notice(bool is_moot, int line, std::string_view what);

  std::string file_;
  std::vector<std::string> mistakes_;
  std::vector<Notice> notices_;
};

}  // namespace emu3745::generation
