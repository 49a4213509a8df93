#include "core/storage.hpp"

#include <algorithm>

#include "core/fields.hpp"

namespace emu3745 {

void Storage::Block::describe(Fields& fields) {
  fields.bounded("key", key, key_count - 1)("read_only", read_only)("absent", absent);
}

Storage::Storage(Address size) : bytes_(size), blocks_(block_count) { set_protection(false); }

StorageFault Storage::read(Address address, std::span<Byte> into) const {
  const StorageFault fault = check(may_load_, address, into.size(), 0);
  if (fault == StorageFault::none && !into.empty()) {
    std::copy_n(&bytes_[address], into.size(), into.begin());
  }
  return fault;
}

StorageFault Storage::write(Address address, ByteView data, Byte user_key) {
  const StorageFault fault = check(may_store_, address, data.size(), user_key);
  if (fault == StorageFault::none && !data.empty()) {
    std::copy(data.begin(), data.end(), &bytes_[address]);
  }
  return fault;
}

StorageFault Storage::check(const Permissions& may, Address address, std::size_t length,
                            Byte key) const {
  if (length == 0) return StorageFault::none;
  if (!contains(address, length)) return StorageFault::address_exception;
  for (std::size_t block = index(address); block <= index(address + length - 1); ++block) {
    if ((may[block] >> key & 1) == 0) return fault_at(block << block_shift);
  }
  return StorageFault::none;
}

StorageFault Storage::fault_at(Address address) const {
  const bool there = address < size() && may_load_[index(address)] != 0;
  return there ? StorageFault::protection : StorageFault::address_exception;
}

void Storage::set_protection(bool enabled) {
  protection_enabled_ = enabled;
  for (std::size_t block = 0; block < block_count; ++block) derive_permissions(block);
}

void Storage::set_block(Address address, Block block) {
  blocks_[index(address)] = block;
  derive_permissions(index(address));
}

void Storage::derive_permissions(std::size_t block) {
  constexpr Byte nobody = 0;
  constexpr Byte everybody = 0xFF;
  constexpr Byte user_key_0 = 1;
  ++permissions_version_;
  const Block& keys = blocks_[block];
  const bool there = block < size() >> block_shift && !(protection_enabled_ && keys.absent);
  may_fetch_[block] = may_load_[block] = may_store_[block] = there ? everybody : nobody;
  if (!there || !protection_enabled_) return;
  const Byte owner = 1U << keys.key;
  may_fetch_[block] = owner;
  if (keys.key != unprotected_key) may_store_[block] = owner | user_key_0;
  if (keys.read_only) may_store_[block] = nobody;
}

void Storage::clear() {
  std::fill(bytes_.begin(), bytes_.end(), 0);
  std::fill(blocks_.begin(), blocks_.end(), Block{});
  set_protection(false);
}

void Storage::describe(Fields& fields) {
  fields.block("bytes", bytes_);
  std::span<Block> blocks(blocks_);
  fields("blocks", blocks)("protection_enabled", protection_enabled_);
  set_protection(protection_enabled_);
}

}  // namespace emu3745
