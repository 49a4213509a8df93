#include "app/trace/trace_file.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <map>
#include <tuple>

#include "core/binary_fields.hpp"
#include "core/error.hpp"

namespace emu3745::trace {
namespace {

constexpr std::string_view magic = "EMU3745T";
constexpr Halfword version = 1;
constexpr std::size_t signature_size = magic.size() + 2;

// An entry is a length, a CRC-32 and that many bytes.
constexpr std::size_t prefix_size = 8;
constexpr std::size_t longest_entry = 4 << 20;
// Leaves room to add and subtract any two times.
constexpr Duration latest = Duration::max() / 2;

Fullword checksum(ByteView contents) { return crc32_z(0, contents.data(), contents.size()); }

template <class T>
void encode(T& value, Bytes& entry) {
  entry.resize(prefix_size);
  FieldWriter writer(entry);
  value.describe(writer);
  const ByteView contents = ByteView(entry).subspan(prefix_size);
  put_fullword(entry, 0, contents.size());
  put_fullword(entry, 4, checksum(contents));
}

template <class T>
std::optional<T> decode(ByteView entry) {
  T value;
  try {
    FieldReader reader(entry.subspan(prefix_size));
    value.describe(reader);
  } catch (const Error&) {
    return std::nullopt;
  }
  return value;
}

bool plausible(Duration time) { return time >= 0s && time <= latest; }

struct Symbol {
  Address address = 0;
  std::string name;
  void describe(Fields& fields) { fields("address", address)("name", name); }
};

/// The name of the newest part of a trace, and how many rotations ago this part had it.
std::pair<std::string, int> rotation_name(const std::string& path) {
  constexpr std::size_t most_digits = 4;
  const std::size_t dot = path.find_last_not_of("0123456789");
  const std::size_t digits = path.size() - dot - 1;
  if (dot == std::string::npos || path[dot] != '.' || digits == 0 || digits > most_digits) {
    return {path, 0};
  }
  return {path.substr(0, dot), std::stoi(path.substr(dot + 1))};
}

/// A file that cannot tell comes last, and has its fault reported when it is read.
Duration power_on_of(const std::string& path) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored)) return latest;
  try {
    FileReader reader(path);
    reader.next();
    return reader.heading().value_or(Heading{.power_on = latest}).power_on;
  } catch (const Error&) {
    return latest;
  }
}

}  // namespace

std::vector<std::string> oldest_first(const std::vector<std::string>& paths) {
  std::map<std::string, std::size_t> places;
  std::vector<std::tuple<std::size_t, Duration, int, std::string>> parts;
  for (const std::string& path : paths) {
    const auto [newest, age] = rotation_name(path);
    const std::size_t place = places.try_emplace(newest, places.size()).first->second;
    parts.emplace_back(place, power_on_of(path), -age, path);
  }
  std::sort(parts.begin(), parts.end());
  std::vector<std::string> ordered;
  ordered.reserve(parts.size());
  for (const auto& part : parts) ordered.push_back(std::get<std::string>(part));
  return ordered;
}

void Heading::describe(Fields& fields) {
  std::vector<Symbol> list;
  list.reserve(symbols.size());
  for (const auto& [address, name] : symbols) list.push_back({address, name});
  // As a plain number, because a date is past the limit of an emulated time from 2043 on.
  auto since_1970 = power_on.count();
  fields("power_on", since_1970)("symbols", list);
  power_on = Duration(since_1970);
  for (const Symbol& symbol : list) symbols.emplace(symbol.address, symbol.name);
}

Bytes encode_trace(Heading heading, std::vector<Record> records) {
  Bytes file = to_bytes(as_bytes(magic));
  append_halfword(file, version);
  Bytes entry;
  encode(heading, entry);
  append(file, entry);
  for (Record& record : records) {
    encode(record, entry);
    append(file, entry);
  }
  return file;
}

FileWriter::FileWriter(const std::string& path, Heading heading, Rotation rotation, Pace pace)
    : file_(path, app::file_kind::trace, rotation, pace) {
  file_.write_heading(encode_trace(std::move(heading), {}));
}

void FileWriter::write(Record& record) {
  encode(record, entry_);
  file_.write(entry_);
}

FileReader::FileReader(std::string path) : path_(std::move(path)) { open(path_); }

void FileReader::open(const std::string& path) {
  file_.reset(std::fopen(path.c_str(), "rb"));
  if (!file_) throw Error(fmt::format("{}: cannot open: {}", path, std::strerror(errno)));
  heading_.reset();
  entry_.clear();
  position_ = 0;
}

bool FileReader::fill(std::size_t size) {
  const std::size_t had = entry_.size();
  if (had >= size) return true;
  entry_.resize(size);
  const std::size_t got = std::fread(&entry_[had], 1, size - had, file_.get());
  if (had + got == size) return true;
  if (std::ferror(file_.get()) != 0) fail(fmt::format("cannot read: {}", std::strerror(errno)));
  std::clearerr(file_.get());
  entry_.resize(had + got);
  return false;
}

bool FileReader::read_signature() {
  const bool whole = fill(signature_size);
  if (!magic.starts_with(as_text(entry_).substr(0, magic.size()))) {
    throw Error(fmt::format("{}: not a trace: those are written by --trace", path_));
  }
  if (!whole) return false;
  if (const Halfword found = get_halfword(entry_, magic.size()); found != version) {
    throw Error(fmt::format("{}: a trace of version {}; this release reads version {}", path_,
                            found, version));
  }
  position_ = signature_size;
  entry_.clear();
  return true;
}

bool FileReader::read_entry() {
  if (!fill(prefix_size)) return false;
  // When the power fails, a file may be left with zeros where its last blocks were to be.
  const std::size_t length = get_fullword(entry_, 0);
  if (length == 0 && get_fullword(entry_, 4) == 0) return false;
  if (length > longest_entry) fail("damaged: a record has an impossible length");
  if (!fill(prefix_size + length)) return false;
  if (checksum(ByteView(entry_).subspan(prefix_size)) != get_fullword(entry_, 4)) {
    fail("damaged: a record has the wrong checksum");
  }
  return true;
}

std::optional<Record> FileReader::next() {
  if (position_ == 0 && !read_signature()) return std::nullopt;
  while (read_entry()) {
    std::optional<Record> record;
    if (!heading_) {
      heading_ = decode<Heading>(entry_);
      if (!heading_ || !plausible(heading_->power_on)) fail("damaged: the heading is not valid");
    } else if ((record = decode<Record>(entry_))) {
      if (!plausible(record->time.time_since_epoch())) fail("damaged: an impossible time");
    } else {
      ++skipped_;
    }
    position_ += entry_.size();
    entry_.clear();
    if (record) return record;
  }
  return std::nullopt;
}

std::uint64_t FileReader::size() const {
  struct stat status {};
  return fstat(fileno(file_.get()), &status) == 0 ? status.st_size : 0;
}

std::optional<std::string> FileReader::successor() const {
  struct stat mine {};
  if (fstat(fileno(file_.get()), &mine) != 0 || !S_ISREG(mine.st_mode)) return std::nullopt;
  // A reader that has fallen behind may be several rotations old.
  std::optional<std::string> newer;
  for (int age = 0;; ++age) {
    const std::string path = age == 0 ? path_ : fmt::format("{}.{}", path_, age);
    struct stat other {};
    if (stat(path.c_str(), &other) != 0) return newer;
    if (other.st_dev == mine.st_dev && other.st_ino == mine.st_ino) {
      const bool emptied = static_cast<std::uint64_t>(mine.st_size) < position_;
      return emptied ? path : newer;
    }
    newer = path;
  }
}

bool FileReader::follow() {
  const std::optional<std::string> path = successor();
  if (!path) return false;
  // The last records may have been written since next() looked.
  if (size() <= position_ + entry_.size()) open(*path);
  return true;
}

void FileReader::fail(std::string_view cause) const {
  throw Error(fmt::format("{}: byte {}: {}", path_, position_, cause));
}

}  // namespace emu3745::trace
