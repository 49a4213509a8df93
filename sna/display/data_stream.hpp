// As much of the 3270 data stream as a control unit and a simple application need.
#pragma once

#include <array>

#include "core/bytes.hpp"

namespace emu3745::sna::display {

inline constexpr int rows = 24;
inline constexpr int columns = 80;
inline constexpr Byte blank = 0x40;
// In character strings, and in what a printer is sent.
inline constexpr Byte new_line = 0x15;
inline constexpr Byte form_feed = 0x0C;
inline constexpr Byte carriage_return = 0x0D;

namespace command {
inline constexpr Byte write = 0xF1;
inline constexpr Byte erase_write = 0xF5;
inline constexpr Byte erase_write_alternate = 0x7E;
inline constexpr Byte erase_all_unprotected = 0x6F;
inline constexpr Byte write_structured_field = 0xF3;
inline constexpr Byte read_buffer = 0xF2;
inline constexpr Byte read_modified = 0xF6;
inline constexpr Byte read_modified_all = 0x6E;
}  // namespace command

namespace order {
inline constexpr Byte program_tab = 0x05;
inline constexpr Byte graphic_escape = 0x08;
inline constexpr Byte set_buffer_address = 0x11;
inline constexpr Byte erase_unprotected_to_address = 0x12;
inline constexpr Byte insert_cursor = 0x13;
inline constexpr Byte start_field = 0x1D;
inline constexpr Byte set_attribute = 0x28;
inline constexpr Byte start_field_extended = 0x29;
inline constexpr Byte modify_field = 0x2C;
inline constexpr Byte repeat_to_address = 0x3C;
}  // namespace order

namespace aid {
inline constexpr Byte enter = 0x7D;
inline constexpr Byte clear = 0x6D;
inline constexpr Byte pa1 = 0x6C;
inline constexpr Byte pf2 = 0xF2;
inline constexpr Byte pf3 = 0xF3;
inline constexpr Byte structured_field = 0x88;
}  // namespace aid

/// What the Test Request key sends in place of an AID and the cursor address.
inline constexpr std::array<Byte, 4> test_request{0x01, 0x6C, 0x61, 0x02};

/// Six bits of an address or a status, as the graphic character that ends in them.
Byte address_code(int bits);
/// From a channel-attached 3270's command code to the one that a remote one has.
Byte remote_code(Byte code);
/// The bytes that follow an order.
std::size_t operand_length(ByteView from_order);

/// A structured field in its record. It has at least its length and the first byte of its ID.
struct FieldPlace {
  std::size_t at = 0;
  std::size_t size = 0;
};
/// Those after the record's command or AID.
std::vector<FieldPlace> structured_fields(ByteView record);

// What an outbound record does. The codes of a channel-attached 3270 are known too.
bool is_command(Byte code);
bool erases_screen(ByteView record);
bool restores_keyboard(ByteView record);
/// Whether the terminal answers it by itself: a read command, or Read Partition.
bool asks_for_reply(ByteView record);

/// The text of an SSCP's message. One that is a 3270 write, as VTAM sends with SSCPFM=USS3270,
/// loses its command and orders, and has a new line wherever it set the buffer address.
Bytes text_of_write(ByteView record);

bool is_test_request(ByteView record);
/// The characters of an inbound record, which starts with an AID and the cursor or is a test
/// request.
Bytes field_text(ByteView record);
/// A command to the SSCP, without its test request header if it has one.
Bytes typed_text(ByteView ru);

/// Builds a record for a screen of 24 by 80.
class Screen {
 public:
  enum class Field : Byte {
    input = 0x40,
    modified_input = 0xC1,
    modified_secret = 0x4D,
    label = 0x60,
    bright_label = 0xE8,
  };
  enum class Keyboard : Byte { restored, as_it_is };

  explicit Screen(Byte write_command = command::erase_write,
                  Keyboard keyboard = Keyboard::restored);
  Screen& at(int row, int column);
  Screen& text(ByteView characters);
  /// The attribute goes at this place, counted from 0, and the text after it.
  Screen& field(int row, int column, Field kind, ByteView characters = {});
  /// Writes nulls up to this place.
  Screen& clear_to(int row, int column);
  Screen& sound_alarm();
  Screen& cursor();
  const Bytes& record() const { return record_; }

 private:
  Bytes record_;
};

}  // namespace emu3745::sna::display
