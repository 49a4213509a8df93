// The SNA character string (SCS), which line-mode terminals and printers of LU type 1 are sent.
#pragma once

#include <optional>

#include "core/bytes.hpp"

namespace emu3745::sna::display {

/// What prints. It is only ever given graphic characters, so a host cannot control it otherwise.
class Carriage {
 public:
  virtual ~Carriage() = default;

  /// An EBCDIC graphic or blank, in a column of the current line, counted from 0.
  virtual void strike(std::size_t column, Byte code) = 0;
  virtual void feed() = 0;
  /// To the top of the next page.
  virtual void eject() = 0;
  virtual void ring() {}
};

/// Puts a character on a line that cannot show two in one place: a blank or an underscore leaves
/// what is there.
void overstrike(Bytes& line, std::size_t column, Byte code);

bool is_graphic(Byte code);
/// A graphic of code page 037 in ISO 8859-1, and a blank for any other code.
Byte latin1_graphic(Byte code);

class CharacterString {
 public:
  struct Options {
    std::size_t width = 132;  ///< Until the host sets another; zero never wraps
    /// LF begins a line, as hosts that were written for teletypes expect of a terminal.
    bool feed_returns = false;
  };

  explicit CharacterString(const Options& options) : options_(options), width_(options.width) {}

  /// A control may be cut anywhere.
  void print(ByteView data, Carriage& carriage);
  void new_line(Carriage& carriage);
  /// The paper has been torn off, or the operator has returned the carriage.
  void start_afresh();
  std::size_t column() const { return column_; }
  /// The host has asked that what is typed is not printed, as for a password.
  bool inhibited() const { return inhibited_; }

 private:
  void obey(ByteView control, Carriage& carriage);
  void set_format(Byte kind, ByteView values);
  void position(Byte kind, std::size_t value, Carriage& carriage);
  void strike(Byte code, Carriage& carriage);
  void feed(Carriage& carriage);
  void eject(Carriage& carriage);
  void skip_to(std::size_t line, Carriage& carriage);

  Options options_;
  Bytes control_;  ///< The start of one that is not yet whole
  bool inhibited_ = false;
  // Columns and lines are counted from 0 here, and from 1 in the data.
  std::size_t column_ = 0;
  std::size_t line_ = 0;
  std::size_t width_;
  std::size_t left_margin_ = 0;
  std::size_t top_margin_ = 0;
  std::size_t lines_on_page_ = 0;  ///< Zero is endless paper
  Bytes column_stops_;
  Bytes line_stops_;
};

}  // namespace emu3745::sna::display
