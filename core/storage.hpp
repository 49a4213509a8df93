// Main storage and its protection keys (Chapter 1, "Storage Protection").
#pragma once

#include <array>

#include "core/bytes.hpp"

namespace emu3745 {

class Fields;

/// A storage address: 24 bits at most.
using Address = std::uint32_t;
inline constexpr Address address_mask = 0xFFFFFF;

enum class StorageFault : Byte { none, address_exception, protection };

class Storage {
 public:
  /// Keys are kept for the 3705's 2K blocks; a 3745 block is two or four of them.
  static constexpr unsigned block_shift = 11;
  static constexpr Address block_size = 1U << block_shift;
  static constexpr std::size_t block_count = (address_mask + 1) >> block_shift;
  static constexpr Byte key_count = 8;
  static constexpr Byte unprotected_key = 7;

  struct Block {
    Byte key = 0;
    bool read_only = false;
    bool absent = false;  ///< The address exception key
    void describe(Fields& fields);
  };

  /// Which user keys may do what in each block, one bit a key (1 << key), so that the interpreter's
  /// check is a single test. The spare entries catch a displacement added to the highest address.
  using Permissions = std::array<Byte, block_count + 8>;

  /// `size` is a multiple of block_size.
  explicit Storage(Address size);

  Address size() const { return static_cast<Address>(bytes_.size()); }
  bool contains(Address address, std::size_t length) const {
    return length <= size() && address <= size() - length;
  }

  /// Unprotected access, for the MOSS and for displays.
  std::span<Byte> bytes() { return bytes_; }
  ByteView bytes() const { return bytes_; }

  /// Protected access. On a fault nothing is moved.
  StorageFault read(Address address, std::span<Byte> into) const;
  StorageFault write(Address address, ByteView data, Byte user_key);

  /// Until this is on, only addresses beyond the installed storage fault.
  void set_protection(bool enabled);
  bool protection_enabled() const { return protection_enabled_; }
  const Block& block(Address address) const { return blocks_[index(address)]; }
  void set_block(Address address, Block block);
  /// Why an access that the permissions refuse was refused.
  StorageFault fault_at(Address address) const;

  const Permissions& may_fetch() const { return may_fetch_; }
  const Permissions& may_load() const { return may_load_; }
  const Permissions& may_store() const { return may_store_; }
  /// Never zero, and different whenever the permissions may be.
  std::uint64_t permissions_version() const { return permissions_version_; }

  /// Power-on: zeros, zero keys and protection off.
  void clear();
  void describe(Fields& fields);

 private:
  static std::size_t index(Address address) { return (address & address_mask) >> block_shift; }
  StorageFault check(const Permissions& may, Address address, std::size_t length, Byte key) const;
  void derive_permissions(std::size_t block);

  Bytes bytes_;
  std::vector<Block> blocks_;
  bool protection_enabled_ = false;
  Permissions may_fetch_{};
  Permissions may_load_{};
  Permissions may_store_{};
  std::uint64_t permissions_version_ = 0;
};

}  // namespace emu3745
