#include "app/replay/recording.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <cstring>

#include "core/binary_fields.hpp"
#include "core/error.hpp"
#include "machine/snapshot.hpp"

namespace emu3745::app::recording {
namespace {

constexpr std::string_view signature = "EMU3745R";
constexpr Halfword format_version = 1;

Fullword checksum(ByteView bytes, Fullword so_far = 0) {
  return crc32(so_far, bytes.data(), bytes.size());
}

}  // namespace

End End::of(machine::Machine& machine) {
  Bytes registers;
  for (std::size_t address = 0; address < machine.ccu().general_register_count(); ++address) {
    append_fullword(registers, machine.ccu().local_store(address));
  }
  return {Moment::of(machine),
          recording::checksum(registers, recording::checksum(machine.storage().bytes()))};
}

Writer::Writer(const std::string& path, trace::Pace pace)
    : file_(std::make_unique<trace::OutputFile>(path, file_kind::recording, trace::Rotation{},
                                                pace)) {
  Bytes header = to_bytes(as_bytes(signature));
  append_halfword(header, format_version);
  file_->write(header);
}

void Writer::write(Entry entry) {
  Bytes body;
  FieldWriter{body}("entry", entry);
  Bytes head;
  append_fullword(head, body.size());
  append_fullword(head, checksum(body));
  file_->write(head);
  file_->write(body);
}

Reader::Reader(const std::string& path) : path_(path), file_(std::fopen(path.c_str(), "rbe")) {
  if (!file_) throw Error(fmt::format("{}: cannot open: {}", path, std::strerror(errno)));
  Bytes header;
  if (!get(header, signature.size() + 2) || !as_text(header).starts_with(signature)) {
    throw Error(path + ": not a recording of emu3745");
  }
  if (const Halfword version = get_halfword(header, signature.size()); version != format_version) {
    throw Error(fmt::format("{}: a recording of version {}; this release reads version {}", path,
                            version, format_version));
  }
}

std::optional<Entry> Reader::next() {
  const off_t place = ftello(file_.get());
  Bytes head;
  Bytes body;
  if (!get(head, 8)) return std::nullopt;
  try {
    if (get_fullword(head, 0) > machine::snapshot_limit) throw Error("the entry is too long");
    if (!get(body, get_fullword(head, 0))) return std::nullopt;
    if (checksum(body) != get_fullword(head, 4)) throw Error("the entry is damaged");
    Entry entry;
    FieldReader reader(body);
    reader("entry", entry);
    reader.finish();
    return entry;
  } catch (const Error& error) {
    throw Error(fmt::format("{}: byte {}: {}", path_, place, error.what()));
  }
}

bool Reader::get(Bytes& into, std::size_t count) {
  into.resize(count);
  return count == 0 || std::fread(into.data(), count, 1, file_.get()) == 1;
}

}  // namespace emu3745::app::recording
