#include "toolchain/volume/volume.hpp"

#include <fmt/format.h>

#include <set>

#include "core/ebcdic.hpp"
#include "core/text.hpp"

namespace emu3745::toolchain {
namespace {

// The volume label.
constexpr std::size_t label_size = 80;
constexpr std::size_t serial_at = 4;
constexpr std::size_t serial_size = 6;
constexpr std::size_t vtoc_address_at = 11;
constexpr std::size_t address_size = 5;  // Cylinder, head and record

// A data set control block (DSCB), with its key and data taken as one.
constexpr std::size_t dscb_size = 140;
constexpr std::size_t data_set_name_size = 44;
constexpr std::size_t format_at = 44;
constexpr std::size_t organization_at = 82;
constexpr std::size_t record_format_at = 84;
constexpr std::size_t first_extent_at = 105;
constexpr std::size_t next_dscb_at = 135;
constexpr Byte format_1 = 0xF1, format_3 = 0xF3, format_4 = 0xF4;
constexpr Byte partitioned_organization = 0x02;
constexpr Byte undefined_records = 0xC0;
constexpr int longest_dscb_chain = 16;

constexpr std::size_t extent_size = 10;
constexpr std::size_t extent_start_at = 2;
constexpr std::size_t extent_end_at = 6;
constexpr Byte user_label_extent = 0x40;
constexpr std::size_t format3_key_extents_at = 4;
constexpr Fullword most_relative_tracks = 65536;

// A directory entry.
constexpr std::size_t member_name_size = 8;
constexpr std::size_t indicators_at = 11;
constexpr std::size_t user_data_at = 12;
constexpr Byte alias_indicator = 0x80;
constexpr Byte user_halfwords = 0x1F;
constexpr Byte end_of_directory = 0xFF;

constexpr std::size_t largest_member = 64 << 20;

Bytes key_and_data(const CkdRecord& record) {
  Bytes whole = record.key;
  append(whole, record.data);
  return whole;
}

/// Adds a directory block's entries. Returns false after the last, and nothing if it is damaged.
std::optional<bool> read_directory_block(ByteView block, std::vector<Member>& members) {
  if (block.size() < 2 || get_halfword(block, 0) > block.size()) return std::nullopt;
  const std::size_t used = get_halfword(block, 0);
  for (std::size_t at = 2; at < used;) {
    const ByteView entry = block.subspan(at, used - at);
    if (entry[0] == end_of_directory) return false;
    if (entry.size() < user_data_at) return std::nullopt;
    const std::size_t length = 2 * (entry[indicators_at] & user_halfwords);
    if (entry.size() < user_data_at + length) return std::nullopt;
    members.push_back({.name = ebcdic_name(entry.first(member_name_size)),
                       .ttr = get_three_bytes(entry, member_name_size),
                       .alias = (entry[indicators_at] & alias_indicator) != 0,
                       .user_data = to_bytes(entry.subspan(user_data_at, length))});
    at += user_data_at + length;
  }
  return true;
}

}  // namespace

std::string ebcdic_name(ByteView codes) {
  std::string name = printable_ebcdic(codes);
  name.erase(name.find_last_not_of(' ') + 1);
  return name;
}

Fullword DataSet::track_count() const {
  Fullword count = 0;
  for (const Extent& extent : extents) count += extent.last_track - extent.first_track + 1;
  return count;
}

Volume::Volume(const std::string& path) : file_(path) {
  Bytes label;
  for (const CkdRecord& record : file_.read_track(0)) {
    if (ebcdic_name(record.key) == "VOL1") label = record.data;
  }
  if (label.size() < label_size) throw file_.fault(0, "there is no volume label");
  serial_ = ebcdic_name(ByteView(label).subspan(serial_at, serial_size));

  const Bytes vtoc = read_dscb(ByteView(label).subspan(vtoc_address_at, address_size));
  const Fullword first = file_.track_number(label, vtoc_address_at);
  const Fullword last = file_.track_number(vtoc, first_extent_at + extent_end_at);
  if (vtoc[format_at] != format_4 || last < first || last - first >= most_relative_tracks) {
    throw file_.fault(first, "the VTOC does not start with a sound format 4 DSCB");
  }
  for (Fullword track = first; track <= last; ++track) {
    for (const CkdRecord& record : file_.read_track(track)) {
      const Bytes dscb = key_and_data(record);
      if (dscb.size() == dscb_size && dscb[format_at] == format_1) {
        data_sets_.push_back(describe(dscb));
      }
    }
  }
}

Bytes Volume::read_dscb(ByteView address) const {
  const Fullword track = file_.track_number(address, 0);
  for (const CkdRecord& record : file_.read_track(track)) {
    Bytes dscb = key_and_data(record);
    if (record.number == address.back() && dscb.size() == dscb_size) return dscb;
  }
  throw file_.fault(track, fmt::format("record {} is not part of a VTOC", address.back()));
}

DataSet Volume::describe(const Bytes& format1) const {
  DataSet data_set{.name = ebcdic_name(ByteView(format1).first(data_set_name_size)),
                   .partitioned = (format1[organization_at] & partitioned_organization) != 0};
  data_set.load_library =
      data_set.partitioned && (format1[record_format_at] & undefined_records) == undefined_records;
  const auto add_extents = [&](ByteView dscb, std::size_t from, std::size_t to) {
    for (std::size_t at = from; at < to; at += extent_size) {
      if (dscb[at] == 0 || dscb[at] == user_label_extent) continue;
      const DataSet::Extent extent{file_.track_number(dscb, at + extent_start_at),
                                   file_.track_number(dscb, at + extent_end_at)};
      if (extent.last_track < extent.first_track) {
        throw file_.fault(extent.first_track, data_set.name + " has an extent that runs backwards");
      }
      data_set.extents.push_back(extent);
    }
  };
  add_extents(format1, first_extent_at, next_dscb_at);
  Bytes dscb = format1;
  for (int links = 0; dscb.back() != 0; ++links) {
    if (links == longest_dscb_chain) {
      throw file_.fault(file_.track_number(dscb, next_dscb_at),
                        "the chain of DSCBs of " + data_set.name + " does not end");
    }
    dscb = read_dscb(ByteView(dscb).subspan(next_dscb_at));
    if (dscb[format_at] != format_3) continue;
    add_extents(dscb, format3_key_extents_at, format_at);
    add_extents(dscb, format_at + 1, next_dscb_at);
  }
  return data_set;
}

const DataSet& Volume::data_set(std::string_view name) const {
  for (const DataSet& candidate : data_sets_) {
    if (candidate.name == upper_case(name)) return candidate;
  }
  throw Error(fmt::format("{}: volume {} has no data set {}", path(), serial_, name));
}

void Volume::scan(const DataSet& data_set, Ttr start,
                  const std::function<bool(Ttr, CkdRecord&)>& visit) const {
  Fullword relative = 0;
  for (const DataSet::Extent& extent : data_set.extents) {
    for (Fullword track = extent.first_track;
         track <= extent.last_track && relative < most_relative_tracks; ++track, ++relative) {
      if (relative < start >> 8) continue;
      for (CkdRecord& record : file_.read_track(track)) {
        const Ttr ttr = relative << 8 | record.number;
        if (ttr >= start && !visit(ttr, record)) return;
      }
    }
  }
}

std::vector<Member> Volume::directory(const DataSet& data_set) const {
  if (!data_set.partitioned) {
    throw Error(fmt::format("{}: {} is not a partitioned data set", path(), data_set.name));
  }
  std::vector<Member> members;
  scan(data_set, 0, [&](Ttr ttr, const CkdRecord& record) {
    if (record.is_end_of_file()) return false;
    if (const auto more = read_directory_block(record.data, members)) return *more;
    throw Error(fmt::format("{}: {}: TTR {:06X}: the directory block is damaged", path(),
                            data_set.name, ttr));
  });
  return members;
}

// The directory and the members lie end to end, each closed by an end of file. Deleting a member
// only takes its name away.
std::vector<Member> Volume::deleted_members(const DataSet& data_set) const {
  std::set<Ttr> named;
  for (const Member& member : directory(data_set)) named.insert(member.ttr);
  std::vector<Member> deleted;
  Ttr previous_end = 0;
  Ttr start = 0;
  scan(data_set, 0, [&](Ttr ttr, const CkdRecord& record) {
    if (!record.is_end_of_file()) {
      if (start == 0) start = ttr;
      return true;
    }
    if (previous_end != 0 && start != 0 &&
        named.upper_bound(previous_end) == named.upper_bound(ttr)) {
      deleted.push_back({.name = fmt::format("{:06X}", start), .ttr = start, .deleted = true});
    }
    previous_end = ttr;
    start = 0;
    return true;
  });
  return deleted;
}

std::vector<Bytes> Volume::read_blocks(const DataSet& data_set, Ttr start) const {
  std::vector<Bytes> blocks;
  std::size_t size = 0;
  bool ended = false;
  scan(data_set, start, [&](Ttr, CkdRecord& record) {
    ended = record.is_end_of_file();
    size += record.data.size();
    if (!ended) blocks.push_back(std::move(record.data));
    return !ended && size <= largest_member;
  });
  if (ended) return blocks;
  throw Error(fmt::format("{}: {}: TTR {:06X}: no end of file follows within the data set or {} MB",
                          path(), data_set.name, start, largest_member >> 20));
}

}  // namespace emu3745::toolchain
