// A network as its generation deck and its switched major nodes describe it (docs/generation.md).
// Times are in tenths of a second.
#pragma once

#include <optional>

#include "toolchain/generation/cards.hpp"

namespace emu3745::generation {

/// What the longest chain of the NCP's buffers holds.
inline constexpr Halfword longest_frame = 8414;

struct LinkSettings {
  bool duplex = false;
  bool switched = false;
  bool calls_in = false;
  bool calls_out = false;
  bool autocall = false;   ///< AUTO is coded
  bool secondary = false;  ///< A trunk on which the other NCP polls
  Byte own_address = 0;    ///< TADDR
  Byte reply_timeout = 10;
  Byte poll_pause = 0;
  Byte retries = 5;
  Halfword largest = 0;  ///< The longest I-field to be received
};

/// A switched line's station may turn out to be of type 1 or 2.
inline constexpr Byte either_pu_type = 3;
inline constexpr Byte ncp_pu_type = 4;

/// The defaults are the built-in 3274's.
struct StationSettings {
  Byte address = 0xC1;
  Byte pu_type = 2;
  Byte window = 7;
  Byte pass_limit = 7;
  Halfword max_data = 265;
  Byte max_lus = 0;  ///< On a switched line
  Byte retry_rounds = 0;
  Halfword retry_pause = 0;

  Byte subarea = 0;          ///< Of another NCP
  bool toward_host = false;  ///< The NCP through which a remote reaches its host
};

struct LuSettings {
  Byte local_address = 0;
  Byte pacing_count = 0;  ///< PACING=(n,m)
  Byte pacing_request = 0;
  bool batch = false;
  bool dummy = false;  ///< It fills a local address that the deck skips
};

enum class Kind {
  unused,  ///< It only keeps an address: a BSC line, for one
  ncp,
  link,
  station,
  lu,
  pool_lu
};

/// As it is spelt above.
std::string_view kind_name(Kind kind);

struct Resource {
  std::string name;
  Kind kind = Kind::unused;
  int line = 0;  ///< Of its statement, if it has one
  /// The place in Network::resources of a station's link, or of an LU's station.
  std::size_t parent = 0;
  /// The network address by which the host knows it. A remote's link to its host has none. IBM's
  /// generation gives an INNODE the address of the other NCP, though it uses up an element too.
  std::optional<Halfword> address;
  std::string group;  ///< The name of a link's GROUP
  /// Its own and those that sift down to it, VTAM's among them.
  Operands operands;
  LinkSettings link;
  StationSettings station;
  LuSettings lu;

  /// As coded, such as `operand("ISTATUS", "ACTIVE")`.
  std::string operand(std::string_view keyword, std::string_view otherwise = "") const;
};

/// The HOST statement.
struct HostSettings {
  Byte subarea = 1;
  Halfword unit_size = 0;
  Byte units = 0;  ///< MAXBFRU
  Byte pad = 28;
  Byte input_buffers = 1;  ///< INBFRS, which only the resource table records
  bool status_modifier = false;
  Halfword attention_delay = 0;
  Halfword attention_timeout = 0;  ///< TIMEOUT, or a remote's ACTIVTO
};

struct Network {
  std::string file;
  std::string name = "NCP001";
  std::string load_library = "VTAMLIB";
  bool remote = false;  ///< TYPGEN=NCP-R
  Byte subarea = 0;
  int subarea_bits = 0;  ///< From MAXSUBA
  bool auto_shutdown = true;
  Byte slowdown_percent = 12;
  Byte buffer_size = 60;  ///< BFRS, the unit of TRANSFR and of a segment
  Halfword enable_timeout = 22;
  Halfword dial_timeout = 600;
  HostSettings host;
  /// The NCP, with the operands of PCCU, and then the others. The place of each of the first
  /// `elements` is its element address.
  std::vector<Resource> resources;
  std::size_t elements = 0;
  std::vector<Notice> notices;

  Halfword element_mask() const { return 0xFFFF >> subarea_bits; }
  /// Of element 0.
  Halfword address_of_subarea(Byte number) const { return number << (16 - subarea_bits); }
  const Resource* find(std::string_view wanted) const;
  /// Throws Error if there is no such resource.
  const Resource& at(std::string_view wanted) const;
  std::size_t place_of(const Resource& resource) const { return &resource - resources.data(); }
  /// A link's stations, or a station's LUs.
  std::vector<const Resource*> children(const Resource& resource) const;
};

// These throw one Error, with a line "FILE:LINE: cause" for each mistake.

/// With the addresses that IBM's generation would assign.
Network read_deck(std::string_view text, const std::string& file = "<deck>");
/// The same network with the addresses of a hand-made resource table, from its assembler source.
Network readdress(Network network, std::string_view table, const std::string& file = "<table>");
/// From a deck's file, and a table's unless its path is empty.
Network read_network(const std::string& deck_path, const std::string& table_path = "");

struct SwitchedStation {
  Resource pu;
  std::optional<Fullword> node_id;  ///< IDBLK and IDNUM, as an XID has them
  std::vector<Operands> paths;      ///< Of its PATH statements: DIALNO, GRPNM and so on
  std::vector<Resource> lus;
};

/// VBUILD TYPE=SWNET. Its resources have no addresses until they call or are called.
struct SwitchedNode {
  std::string name;
  Operands operands;
  std::vector<SwitchedStation> stations;
};

SwitchedNode read_switched_node(std::string_view text, const std::string& file = "<node>");

}  // namespace emu3745::generation
