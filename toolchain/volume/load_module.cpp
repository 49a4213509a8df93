#include "toolchain/volume/load_module.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"
#include "toolchain/assembler/source.hpp"

namespace emu3745::toolchain {
namespace {

// The first byte of a record. A control record announces the text record that follows it.
constexpr Byte kind_bits = 0xF0;
constexpr Byte cesd_record = 0x20;
constexpr Byte control_bit = 0x01;
constexpr Byte end_of_module_bit = 0x08;

// A control record holds the CCW that reads the text.
constexpr std::size_t control_size = 16;
constexpr std::size_t text_address_at = 9;
constexpr std::size_t text_length_at = 14;

// The composite external symbol dictionary (CESD).
constexpr std::size_t first_id_at = 4;
constexpr std::size_t items_length_at = 6;
constexpr std::size_t items_at = 8;
constexpr std::size_t item_size = 16;
constexpr std::size_t name_size = 8;
constexpr std::size_t type_at = 8;
constexpr std::size_t address_at = 9;
constexpr std::size_t segment_at = 12;
constexpr std::size_t length_at = 13;
constexpr Byte type_bits = 0x0F;
constexpr Byte section_definition = 0, label_reference = 3, private_code = 4, common_area = 5;

constexpr std::size_t directory_entry_point_at = 15;

// What the directory would say of an NCP is also in the module: generation always names the same
// entry point, and puts the member's name in the physical services block.
constexpr std::string_view ncp_entry_name = "CXFINIT";
constexpr std::string_view ncp_services_block = "CXTPSB";
constexpr std::size_t ncp_load_name_at = 0x2C;

std::string recover_name(const LoadModule& module) {
  const ModuleSymbol* block = module.find_symbol(ncp_services_block);
  if (block == nullptr || block->address + ncp_load_name_at + name_size > module.text.size()) {
    return "";
  }
  std::string name =
      ebcdic_name(ByteView(module.text).subspan(block->address + ncp_load_name_at, name_size));
  return is_name(name) ? name : "";
}

class ModuleReader {
 public:
  ModuleReader(LoadModule& module, std::vector<Bytes> records)
      : module_(module), records_(std::move(records)) {}

  void read() {
    bool ended = false;
    for (; index_ < records_.size() && !ended; ++index_) {
      const Bytes& record = records_[index_];
      if (record[0] == cesd_record) read_symbols(record);
      if ((record[0] & kind_bits) != 0) continue;
      if (!has_dictionary_) fail("not a load module, or one that has lost its start");
      if ((record[0] & control_bit) != 0) read_text(record);
      ended = (record[0] & end_of_module_bit) != 0;
    }
    if (!has_dictionary_) throw Error(module_.place + ": not a load module");
    if (!ended) fail("truncated: the module's last record is missing");
  }

 private:
  void read_symbols(ByteView record) {
    if (record.size() < items_at ||
        items_at + get_halfword(record, items_length_at) > record.size()) {
      fail("the symbols run past the end of the record");
    }
    if (get_halfword(record, first_id_at) == 1) has_dictionary_ = true;
    ByteView items = record.subspan(items_at, get_halfword(record, items_length_at));
    for (; items.size() >= item_size; items = items.subspan(item_size)) {
      const Byte type = items[type_at] & type_bits;
      ModuleSymbol symbol{ebcdic_name(items.first(name_size)), get_three_bytes(items, address_at)};
      if (type == section_definition || type == private_code || type == common_area) {
        if (items[segment_at] > 1) fail("an overlay module has no single image in storage");
        symbol.length = get_three_bytes(items, length_at);
        extend_to(symbol.address + *symbol.length);
      } else if (type != label_reference) {
        continue;
      }
      if (type != private_code && !symbol.name.empty()) module_.symbols.push_back(symbol);
    }
  }

  void read_text(ByteView control) {
    if (control.size() < control_size) fail("the control record is too short");
    const Fullword address = get_three_bytes(control, text_address_at);
    const std::size_t length = get_halfword(control, text_length_at);
    if (++index_ == records_.size() || records_[index_].size() != length) {
      fail(fmt::format("expected {} bytes of text for address {:06X}", length, address));
    }
    extend_to(address + length);
    std::copy_n(records_[index_].begin(), length, module_.text.begin() + address);
  }

  void extend_to(std::size_t end) { module_.text.resize(std::max(module_.text.size(), end)); }

  [[noreturn]] void fail(std::string_view cause) const {
    throw Error(fmt::format("{}: record {}: {}", module_.place, index_ + 1, cause));
  }

  LoadModule& module_;
  std::vector<Bytes> records_;
  std::size_t index_ = 0;
  bool has_dictionary_ = false;
};

bool answers_to(const Volume& volume, const DataSet& data_set, const Member& member,
                std::string_view name) {
  try {
    const LoadModule module = read_load_module(volume, data_set, member);
    return module.member_name == name || module.find_symbol(name) != nullptr;
  } catch (const Error&) {
    return false;  // What is left of a deleted member is often not a whole module.
  }
}

}  // namespace

const ModuleSymbol* LoadModule::find_symbol(std::string_view name) const {
  const std::string wanted = upper_case(name);
  for (const ModuleSymbol& candidate : symbols) {
    if (candidate.name == wanted) return &candidate;
  }
  return nullptr;
}

const ModuleSymbol& LoadModule::symbol(std::string_view name) const {
  if (const ModuleSymbol* found = find_symbol(name)) return *found;
  throw Error(fmt::format("{}: the module has no symbol {}", place, name));
}

Bytes LoadModule::section(std::string_view name) const {
  const ModuleSymbol& found = symbol(name);
  if (!found.length) {
    throw Error(fmt::format("{}: {} is an entry name, not a control section", place, name));
  }
  return to_bytes(ByteView(text).subspan(found.address, *found.length));
}

Image LoadModule::image(Model model) const {
  if (!entry) throw Error(place + ": the entry point was lost with the directory entry");
  if (text.size() > largest_storage(model)) {
    throw Error(fmt::format("{}: oversized: {} bytes do not fit in the model's storage of {}",
                            place, text.size(), largest_storage(model)));
  }
  if (*entry % 2 != 0 || *entry >= text.size()) {
    throw Error(
        fmt::format("{}: the entry point {:06X} is odd or outside the text", place, *entry));
  }
  return {model, 0, *entry, text};
}

MemberName::MemberName(std::string_view text) {
  const std::size_t open = text.find('(');
  data_set = upper_case(text.substr(0, open));
  if (open == std::string_view::npos) return;
  if (!text.ends_with(')') || text.size() == open + 2) {
    throw Error(fmt::format("'{}' is not DATA.SET(MEMBER)", text));
  }
  member = upper_case(text.substr(open + 1, text.size() - open - 2));
}

Member find_member(const Volume& volume, const DataSet& data_set, std::string_view name) {
  const std::string wanted = upper_case(name);
  for (const Member& member : volume.directory(data_set)) {
    if (member.name == wanted) return member;
  }
  const std::vector<Member> deleted = volume.deleted_members(data_set);
  for (auto member = deleted.rbegin(); member != deleted.rend(); ++member) {
    if (member->name == wanted) return *member;
    if (data_set.load_library && answers_to(volume, data_set, *member, wanted)) return *member;
  }
  throw Error(fmt::format("{}: {} has no member {}{}", volume.path(), data_set.name, wanted,
                          deleted.empty() ? "" : "; 'emu3745 image' lists its deleted members"));
}

LoadModule read_load_module(const Volume& volume, const DataSet& data_set, const Member& member) {
  LoadModule module{fmt::format("{}: {}({})", volume.path(), data_set.name, member.name),
                    member.name};
  ModuleReader(module, volume.read_blocks(data_set, member.ttr)).read();
  if (member.deleted) module.member_name = recover_name(module);
  if (member.user_data.size() >= directory_entry_point_at + 3) {
    module.entry = get_three_bytes(member.user_data, directory_entry_point_at);
  } else if (const ModuleSymbol* start = module.find_symbol(ncp_entry_name)) {
    module.entry = start->address;
  }
  return module;
}

LoadModule read_load_module(const Volume& volume, std::string_view name) {
  const MemberName parts(name);
  if (parts.member.empty()) throw Error(fmt::format("'{}' is not DATA.SET(MEMBER)", name));
  const DataSet& data_set = volume.data_set(parts.data_set);
  return read_load_module(volume, data_set, find_member(volume, data_set, parts.member));
}

}  // namespace emu3745::toolchain
