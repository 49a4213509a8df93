#pragma once

#include "sna/display/character_string.hpp"

namespace emu3745::sna::display {

/// The buffer of a 3287 in a session of LU type 3, which is written like a screen and then printed.
class PrintBuffer {
 public:
  enum class Outcome : Byte { done, command_reject, operation_check };

  /// A write that runs past the end makes the buffer longer, up to 16K, so that nothing is lost.
  explicit PrintBuffer(std::size_t size) : size_(size), cells_(size) {}

  /// Prints if the record's WCC says so.
  Outcome write(ByteView record, Carriage& carriage);

 private:
  struct Cell {
    Byte code = 0;
    bool is_attribute = false;
  };

  bool obey(ByteView order);
  void put(Cell cell);
  void fill_to(std::size_t stop, Cell cell, bool unprotected_only);
  /// What each cell prints as: a blank for an attribute, and for a character in a hidden field.
  Bytes visible() const;
  void print_by_orders(Carriage& carriage) const;
  void print_lines(std::size_t width, Carriage& carriage) const;

  std::size_t size_;
  std::vector<Cell> cells_;
  std::size_t address_ = 0;
  std::size_t cursor_ = 0;
};

}  // namespace emu3745::sna::display
