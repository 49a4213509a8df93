#include "moss/dump.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"

namespace emu3745::moss {
namespace {

constexpr std::string_view magic = "3745DUMP";
constexpr Halfword version = 1;

constexpr std::size_t version_at = 8, cause_at = 10, level_at = 11, iar_at = 12, lar_at = 16;
constexpr std::size_t storage_size_at = 20, time_at = 24, text_at = 32, registers_at = 512;
constexpr std::size_t longest_text = 128;
constexpr Fullword no_register = 0xFFFFFFFF;

constexpr std::array<std::string_view, 5> cause_names{"power-on", "Write IPL", "hardstop",
                                                      "programmed request", "operator request"};

}  // namespace

std::string_view name_of(IplCause cause) { return cause_names[static_cast<std::size_t>(cause)]; }

Bytes DumpHeader::encode() const {
  Bytes header(size);
  std::ranges::copy(magic, header.begin());
  put_halfword(header, version_at, version);
  header[cause_at] = static_cast<Byte>(cause);
  header[level_at] = level;
  put_fullword(header, iar_at, iar);
  put_fullword(header, lar_at, lar);
  put_fullword(header, storage_size_at, storage_size);
  put_fullword(header, time_at, since_power_on.count() >> 32);
  put_fullword(header, time_at + 4, since_power_on.count());
  std::ranges::copy(hardstop_cause.substr(0, longest_text), header.begin() + text_at);
  for (std::size_t i = 0; i < registers.size(); ++i) {
    put_fullword(header, registers_at + 4 * i, registers[i].value_or(no_register));
  }
  return header;
}

DumpHeader DumpHeader::decode(ByteView dump) {
  if (!as_text(dump).starts_with(magic)) throw Error("this is not a 3745 dump");
  if (dump.size() < size) throw Error("the dump's header is cut short");
  if (const Halfword found = get_halfword(dump, version_at); found != version) {
    throw Error(fmt::format("the dump has version {}, and this release reads {}", found, version));
  }
  if (dump[cause_at] >= cause_names.size()) throw Error("the dump's header is damaged");

  const std::uint64_t nanoseconds =
      std::uint64_t{get_fullword(dump, time_at)} << 32 | get_fullword(dump, time_at + 4);
  DumpHeader header{.cause = static_cast<IplCause>(dump[cause_at]),
                    .level = dump[level_at],
                    .iar = get_fullword(dump, iar_at),
                    .lar = get_fullword(dump, lar_at),
                    .storage_size = get_fullword(dump, storage_size_at),
                    .since_power_on = Duration(nanoseconds)};
  for (const Byte character : dump.subspan(text_at, longest_text)) {
    if (character < ' ' || character > '~') break;
    header.hardstop_cause += static_cast<char>(character);
  }
  for (std::size_t i = 0; i < header.registers.size(); ++i) {
    const Fullword value = get_fullword(dump, registers_at + 4 * i);
    if (value != no_register) header.registers[i] = value;
  }
  return header;
}

}  // namespace emu3745::moss
