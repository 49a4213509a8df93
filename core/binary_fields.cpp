#include "core/binary_fields.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"

namespace emu3745 {
namespace {

constexpr Byte more_follows = 0x80;
constexpr Byte digit_mask = 0x7F;
constexpr int digit_bits = 7;

}  // namespace

void FieldWriter::put(std::uint64_t value) {
  for (; value > digit_mask; value >>= digit_bits) out_.push_back(low_byte(value) | more_follows);
  out_.push_back(low_byte(value));
}

void FieldWriter::put(ByteView contents) {
  put(contents.size());
  append(out_, contents);
}

void FieldWriter::integer(std::string_view /*name*/, std::uint64_t& value,
                          std::uint64_t /*highest*/) {
  put(value);
}
void FieldWriter::block(std::string_view /*name*/, std::span<Byte> bytes) { put(bytes); }
void FieldWriter::bytes(std::string_view /*name*/, Bytes& value) { put(value); }
void FieldWriter::text(std::string_view /*name*/, std::string& value) { put(as_bytes(value)); }

void FieldReader::integer(std::string_view name, std::uint64_t& value, std::uint64_t highest) {
  std::uint64_t result = 0;
  for (int shift = 0;; shift += digit_bits) {
    if (in_.empty()) fail(name, "the data ends here");
    const Byte next = in_.front();
    in_ = in_.subspan(1);
    if (shift == 63 && next > 1) fail(name, "the number has more than 64 bits");
    result |= static_cast<std::uint64_t>(next & digit_mask) << shift;
    if ((next & more_follows) == 0) break;
  }
  if (result > highest) fail(name, fmt::format("{} is more than {}", result, highest));
  value = result;
}

ByteView FieldReader::contents(std::string_view name) {
  std::uint64_t size = 0;
  integer(name, size, std::numeric_limits<std::uint64_t>::max());
  if (size > in_.size()) fail(name, fmt::format("{} bytes, but {} are left", size, in_.size()));
  const ByteView taken = in_.first(size);
  in_ = in_.subspan(size);
  return taken;
}

void FieldReader::block(std::string_view name, std::span<Byte> bytes) {
  const ByteView taken = contents(name);
  if (taken.size() != bytes.size()) {
    fail(name, fmt::format("{} bytes in place of {}", taken.size(), bytes.size()));
  }
  std::copy(taken.begin(), taken.end(), bytes.begin());
}

void FieldReader::bytes(std::string_view name, Bytes& value) { value = to_bytes(contents(name)); }
void FieldReader::text(std::string_view name, std::string& value) {
  value = as_text(contents(name));
}

void FieldReader::enter(std::string_view name) {
  if (depth_ == path_.size()) fail(name, "nested too deeply");
  path_[depth_++] = name;
}

void FieldReader::finish() const {
  if (!in_.empty()) throw Error(fmt::format("{} bytes follow the last field", in_.size()));
}

void FieldReader::fail(std::string_view name, std::string_view cause) const {
  std::string place;
  for (std::size_t i = 0; i <= depth_; ++i) {
    const std::string_view part = i < depth_ ? path_[i] : name;
    if (!place.empty() && !part.empty()) place += '.';
    place += part;
  }
  throw Error(fmt::format("{}: {}", place, cause));
}

}  // namespace emu3745
