#include "machine/named_fields.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"

namespace emu3745::machine {

void NamedWriter::begin(FieldTag tag, std::string_view name) {
  out_.push_back(static_cast<Byte>(tag));
  out_.push_back(low_byte(name.size()));
  append(out_, as_bytes(name));
}

void NamedWriter::integer(std::string_view name, std::uint64_t& value, std::uint64_t /*highest*/) {
  begin(FieldTag::integer, name);
  append_fullword(out_, value >> 32);
  append_fullword(out_, value);
}

void NamedWriter::put(std::string_view name, ByteView contents) {
  begin(FieldTag::bytes, name);
  append_fullword(out_, contents.size());
  append(out_, contents);
}

ByteView NamedReader::take(std::size_t count) {
  if (count > in_.size()) throw Error("the saved state ends early");
  const ByteView taken = in_.first(count);
  in_ = in_.subspan(count);
  return taken;
}

bool NamedReader::next_is(FieldTag tag, std::string_view name) {
  const bool is = absent_depth_ == 0 && in_.size() >= 2 + name.size() &&
                  in_[0] == static_cast<Byte>(tag) && in_[1] == name.size() &&
                  as_text(in_.subspan(2, name.size())) == name;
  if (is) take(2 + name.size());
  return is;
}

void NamedReader::integer(std::string_view name, std::uint64_t& value, std::uint64_t highest) {
  if (!next_is(FieldTag::integer, name)) return;
  const ByteView field = take(8);
  const std::uint64_t read = std::uint64_t{get_fullword(field, 0)} << 32 | get_fullword(field, 4);
  if (read > highest) throw Error(fmt::format("the saved '{}' is out of its range", name));
  value = read;
}

void NamedReader::block(std::string_view name, std::span<Byte> bytes) {
  if (!next_is(FieldTag::bytes, name)) return;
  const ByteView read = contents();
  if (read.size() != bytes.size())
    throw Error(fmt::format("the saved '{}' has another size", name));
  std::copy_n(read.data(), read.size(), bytes.data());
}

void NamedReader::bytes(std::string_view name, Bytes& value) {
  if (next_is(FieldTag::bytes, name)) value = to_bytes(contents());
}

void NamedReader::text(std::string_view name, std::string& value) {
  if (next_is(FieldTag::bytes, name)) value = as_text(contents());
}

void NamedReader::enter(std::string_view name) {
  if (!next_is(FieldTag::enter, name)) ++absent_depth_;
}

void NamedReader::leave() {
  if (absent_depth_ > 0) {
    --absent_depth_;
  } else if (!next_is(FieldTag::leave, "")) {
    throw Error("the saved state has a field that this release does not know");
  }
}

void NamedReader::finish() const {
  if (!in_.empty()) throw Error("the saved state has a part that this machine does not have");
}

}  // namespace emu3745::machine
