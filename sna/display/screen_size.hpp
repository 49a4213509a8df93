// The two sizes of a 3270's screen: what a BIND fixes, and the places where records name them.
#pragma once

#include <optional>

#include "sna/display/data_stream.hpp"

namespace emu3745::sna::display {

/// A model 2's unless it is given.
struct Size {
  int rows = display::rows;
  int columns = display::columns;

  int area() const { return rows * columns; }
  bool fits_in(Size other) const { return rows <= other.rows && columns <= other.columns; }
  bool operator==(const Size&) const = default;
};

struct BoundSizes {
  /// Nothing if the BIND asks for a size that no emulator has, or has an unknown code for it.
  static std::optional<BoundSizes> parse(ByteView bind);

  Size usual;                     ///< After Erase/Write
  std::optional<Size> alternate;  ///< After Erase/Write Alternate. None: the terminal's own
};

/// Which of a terminal's screens is to serve for each of the host's.
struct ScreenChoice {
  bool usual_on_alternate = false;
  bool alternate_on_alternate = true;
};

/// Changes every erasure in an outbound record, structured fields included.
void choose_screens(Bytes& record, ScreenChoice choice);

/// The usable area, if the inbound record is a query reply that has one.
std::optional<Size> queried_size(ByteView record);
/// Makes a query reply state these sizes. Any other inbound record stays as it is.
void report_sizes(Bytes& record, Size usual, Size alternate);

}  // namespace emu3745::sna::display
