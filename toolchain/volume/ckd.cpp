#include "toolchain/volume/ckd.hpp"

#include <bzlib.h>
#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>

namespace emu3745::toolchain {
namespace {

// The device header, which is little-endian whatever wrote it.
constexpr std::size_t device_header_size = 512;
constexpr std::size_t signature_size = 8;
constexpr std::size_t heads_at = 8;
constexpr std::size_t track_size_at = 12;
constexpr std::size_t file_sequence_at = 17;
constexpr Fullword most_heads = 255;
constexpr Fullword most_cylinders = 65536;
constexpr Fullword largest_track = 65536;

// The compressed file's header and its two levels of lookup tables.
constexpr std::size_t compressed_header_size = 512;
constexpr std::size_t options_at = 3;
constexpr std::size_t cylinders_at = 40;
constexpr Byte big_endian_option = 0x02;
constexpr std::size_t level1_entry_size = 4;
constexpr std::size_t level2_entry_size = 8;
constexpr Fullword level2_entries = 256;
enum class Compression : Byte { none, zlib, bzip2 };

// A track is its home address, then a count field, key and data for each record.
constexpr std::size_t home_address_size = 5;
constexpr std::size_t count_size = 8;
constexpr std::size_t record_number_at = 4;
constexpr std::size_t key_length_at = 5;
constexpr std::size_t data_length_at = 6;
constexpr Fullword end_of_track = 0xFFFFFFFF;

Fullword little_endian(ByteView bytes) {
  Fullword value = 0;
  for (auto byte = bytes.rbegin(); byte != bytes.rend(); ++byte) value = value << 8 | *byte;
  return value;
}

/// Returns false if `packed` is damaged or does not fit in `plain`, which is cut to size.
bool decompress(Compression method, std::span<Byte> packed, Bytes& plain) {
  if (method == Compression::zlib) {
    uLongf size = plain.size();
    if (uncompress(plain.data(), &size, packed.data(), packed.size()) != Z_OK) return false;
    plain.resize(size);
    return true;
  }
  unsigned size = plain.size();
  if (method != Compression::bzip2 ||
      BZ2_bzBuffToBuffDecompress(reinterpret_cast<char*>(plain.data()), &size,
                                 reinterpret_cast<char*>(packed.data()), packed.size(), 0,
                                 0) != BZ_OK) {
    return false;
  }
  plain.resize(size);
  return true;
}

}  // namespace

CkdFile::CkdFile(std::string path) : path_(std::move(path)) {
  std::error_code error;
  size_ = std::filesystem::file_size(path_, error);
  if (error) throw Error(fmt::format("{}: cannot open: {}", path_, error.message()));
  file_.open(path_, std::ios::binary);
  if (!file_) throw Error(fmt::format("{}: cannot open: {}", path_, std::strerror(errno)));

  const std::string signature(as_text(read(0, std::min<std::uint64_t>(size_, signature_size))));
  compressed_ = signature == "CKD_C370";
  if (!compressed_ && signature != "CKD_P370") {
    throw Error(path_ + ": byte 0: " +
                (signature.starts_with("CKD_")
                     ? "a shadow file or a 64-bit volume; make a CKD or CCKD copy with dasdcopy"
                     : "not a Hercules CKD or compressed CKD volume"));
  }
  const Bytes header = read(0, device_header_size);
  heads_ = little_endian(ByteView(header).subspan(heads_at, 4));
  track_size_ = little_endian(ByteView(header).subspan(track_size_at, 4));
  if (heads_ == 0 || heads_ > most_heads || track_size_ < home_address_size + count_size ||
      track_size_ > largest_track) {
    throw Error(fmt::format("{}: byte {}: no device has {} heads and tracks of {} bytes", path_,
                            heads_at, heads_, track_size_));
  }
  if (header[file_sequence_at] != 0) {
    throw Error(
        fmt::format("{}: byte {}: one of several files of a volume; join them with dasdcopy", path_,
                    file_sequence_at));
  }
  std::uint64_t tracks = (size_ - device_header_size) / track_size_;
  if (compressed_) {
    const Bytes second = read(device_header_size, compressed_header_size);
    big_endian_ = (second[options_at] & big_endian_option) != 0;
    tracks = std::uint64_t{heads_} * little_endian(ByteView(second).subspan(cylinders_at, 4));
  }
  track_count_ = std::min<std::uint64_t>(tracks, heads_ * most_cylinders);
}

Fullword CkdFile::track_number(ByteView bytes, std::size_t at) const {
  return get_halfword(bytes, at) * heads_ + get_halfword(bytes, at + 2);
}

Error CkdFile::fault(Fullword track, std::string_view cause) const {
  return Error(
      fmt::format("{}: cylinder {} head {}: {}", path_, track / heads_, track % heads_, cause));
}

Bytes CkdFile::read(std::uint64_t offset, std::size_t length) const {
  if (offset + length > size_) {
    throw Error(
        fmt::format("{}: byte {}: truncated: the file ends at byte {}", path_, offset, size_));
  }
  Bytes bytes(length);
  file_.seekg(static_cast<std::streamoff>(offset));
  if (!file_.read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes))) {
    throw Error(fmt::format("{}: byte {}: cannot read: {}", path_, offset, std::strerror(errno)));
  }
  return bytes;
}

Fullword CkdFile::table_field(ByteView bytes) const {
  return big_endian_ ? little_endian(Bytes(bytes.rbegin(), bytes.rend())) : little_endian(bytes);
}

// A track that was never written has no entry, and comes back empty.
Bytes CkdFile::read_compressed(Fullword track) const {
  const std::uint64_t level2 = table_field(
      read(device_header_size + compressed_header_size + track / level2_entries * level1_entry_size,
           level1_entry_size));
  if (level2 == 0) return {};
  const Bytes entry = read(level2 + track % level2_entries * level2_entry_size, level2_entry_size);
  const Fullword offset = table_field(ByteView(entry).first(4));
  if (offset == 0) return {};
  Bytes stored = read(offset, table_field(ByteView(entry).subspan(4, 2)));
  if (stored.size() < home_address_size) throw fault(track, "the track has no home address");

  const auto method = static_cast<Compression>(stored[0]);
  if (method == Compression::none) return stored;
  Bytes plain(track_size_);
  if (!decompress(method, std::span(stored).subspan(home_address_size), plain)) {
    throw fault(track, "the compressed track is damaged");
  }
  stored.resize(home_address_size);
  append(stored, plain);
  return stored;
}

std::vector<CkdRecord> CkdFile::read_track(Fullword track) const {
  if (track >= track_count_) throw fault(track, "the volume ends before this track");
  const Bytes image =
      compressed_ ? read_compressed(track)
                  : read(device_header_size + std::uint64_t{track} * track_size_, track_size_);
  std::vector<CkdRecord> records;
  if (image.empty()) return records;
  if (track_number(image, 1) != track) throw fault(track, "the home address is another track's");
  for (ByteView rest = ByteView(image).subspan(home_address_size); rest.size() >= count_size;) {
    if (get_fullword(rest, 0) == end_of_track) return records;
    const Byte number = rest[record_number_at];
    const std::size_t key_length = rest[key_length_at];
    const std::size_t data_length = get_halfword(rest, data_length_at);
    rest = rest.subspan(count_size);
    if (key_length + data_length > rest.size()) {
      throw fault(track, fmt::format("record {} runs past the end of the track", number));
    }
    if (number != 0) {
      records.push_back({number, to_bytes(rest.first(key_length)),
                         to_bytes(rest.subspan(key_length, data_length))});
    }
    rest = rest.subspan(key_length + data_length);
  }
  throw fault(track, "the track has no end marker");
}

}  // namespace emu3745::toolchain
