#include "sna/display/screen_size.hpp"

namespace emu3745::sna::display {
namespace {

namespace bind_byte {
constexpr std::size_t usual_size = 20;
constexpr std::size_t alternate_size = 22;
constexpr std::size_t size_code = 24;
}  // namespace bind_byte

namespace size_code {
constexpr Byte unspecified = 0x00;
constexpr Byte model_2 = 0x02;
constexpr Byte by_query = 0x03;
constexpr Byte fixed = 0x7E;
constexpr Byte switched = 0x7F;
}  // namespace size_code

/// What 14-bit addresses reach.
constexpr int largest_area = 1 << 14;

constexpr Byte erase_reset = 0x03;
constexpr Byte reset_to_alternate = bit(0);
constexpr Byte outbound_3270 = 0x40;

// Query replies, and where their widths are. Each is followed by its height.
constexpr Halfword usable_area = 0x8181;
constexpr std::size_t usable_width_at = 6;
constexpr std::size_t buffer_size_at = 21;
constexpr Halfword implicit_partition = 0x81A6;
constexpr std::size_t usual_width_at = 9;
constexpr std::size_t alternate_width_at = 13;
constexpr std::size_t width_and_height = 4;

void choose_screen(Byte& code, ScreenChoice choice) {
  const Byte remote = remote_code(code);
  if (remote == command::erase_write && choice.usual_on_alternate) {
    code = command::erase_write_alternate;
  } else if (remote == command::erase_write_alternate && !choice.alternate_on_alternate) {
    code = command::erase_write;
  }
}

/// Empty if the record has no such reply.
template <class Span>
Span query_reply(Span record, Halfword id) {
  if (record.empty() || record[0] != aid::structured_field) return {};
  for (const FieldPlace place : structured_fields(record)) {
    if (place.size >= 4 && get_halfword(record, place.at + 2) == id) {
      return record.subspan(place.at, place.size);
    }
  }
  return {};
}

void put_size(std::span<Byte> reply, std::size_t at, Size size) {
  if (reply.size() < at + width_and_height) return;
  put_halfword(reply, at, size.columns);
  put_halfword(reply, at + 2, size.rows);
}

}  // namespace

std::optional<BoundSizes> BoundSizes::parse(ByteView bind) {
  const Byte code = bind.size() > bind_byte::size_code ? bind[bind_byte::size_code] : 0;
  if (code == size_code::unspecified || code == size_code::model_2) return BoundSizes{{}, Size{}};
  if (code == size_code::by_query) return BoundSizes{};
  if (code != size_code::fixed && code != size_code::switched) return std::nullopt;
  const auto size_at = [bind](std::size_t at) { return Size{bind[at], bind[at + 1]}; };
  const Size usual = size_at(bind_byte::usual_size);
  const Size alternate = code == size_code::fixed ? usual : size_at(bind_byte::alternate_size);
  for (const Size size : {usual, alternate}) {
    if (!Size{}.fits_in(size) || size.area() > largest_area) return std::nullopt;
  }
  return BoundSizes{usual, alternate};
}

void choose_screens(Bytes& record, ScreenChoice choice) {
  if (record.empty()) return;
  if (remote_code(record[0]) != command::write_structured_field) {
    return choose_screen(record[0], choice);
  }
  for (const FieldPlace place : structured_fields(record)) {
    const std::span<Byte> field = std::span(record).subspan(place.at, place.size);
    if (field.size() > 4 && field[2] == outbound_3270) choose_screen(field[4], choice);
    if (field.size() > 3 && field[2] == erase_reset) {
      const bool asked = (field[3] & reset_to_alternate) != 0;
      const bool given = asked ? choice.alternate_on_alternate : choice.usual_on_alternate;
      if (given != asked) field[3] ^= reset_to_alternate;
    }
  }
}

std::optional<Size> queried_size(ByteView record) {
  const ByteView reply = query_reply(record, usable_area);
  if (reply.size() < usable_width_at + width_and_height) return std::nullopt;
  return Size{get_halfword(reply, usable_width_at + 2), get_halfword(reply, usable_width_at)};
}

void report_sizes(Bytes& record, Size usual, Size alternate) {
  const std::span<Byte> area = query_reply(std::span(record), usable_area);
  put_size(area, usable_width_at, alternate);
  if (area.size() >= buffer_size_at + 2) put_halfword(area, buffer_size_at, alternate.area());
  const std::span<Byte> partition = query_reply(std::span(record), implicit_partition);
  put_size(partition, usual_width_at, usual);
  put_size(partition, alternate_width_at, alternate);
}

}  // namespace emu3745::sna::display
