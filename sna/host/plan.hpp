// What the built-in host knows of a network: the part of VTAM's definitions that it acts on.
// An element is a resource's network address less that of its NCP.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/bytes.hpp"

namespace emu3745::sna {

struct LuPlan {
  std::string name;
  Byte local_address = 0;
  Halfword element = 0;  ///< A switched LU has none
  /// VPACING, where zero is unpaced. Without it the application's BIND decides.
  std::optional<Byte> window;
  // What the NCP is told of a switched LU
  Byte pacing_count = 0;
  Byte pacing_request = 0;
  bool batch = false;
};

struct StationPlan {
  std::string name;
  Halfword element = 0;
  std::vector<LuPlan> lus;
  Byte most_lus = 0;  ///< MAXLU, on a switched line
  Byte subarea = 0;   ///< Of another NCP
};

struct LinePlan {
  std::string name;
  Halfword element = 0;
  std::vector<StationPlan> stations;
  std::string group;
  bool switched = false;
  bool answers = false;
  bool calls = false;
};

struct NcpPlan {
  std::string name = "NCP";
  Halfword address = 0;
  std::vector<LinePlan> lines;
  std::vector<Halfword> pool;  ///< The elements for switched LUs
};

struct RemoteProgram {
  Bytes text;  ///< From address 0
  Fullword entry = 0;
};

struct RemotePlan {
  NcpPlan ncp;
  /// For when it asks to be loaded.
  std::optional<RemoteProgram> program;
};

/// A PATH statement.
struct DialPath {
  std::string number;
  std::string group;  ///< Empty for any
  Byte redials = 3;
};

/// A PU of a switched major node.
struct SwitchedPlan {
  std::string name;
  Byte pu_type = 2;
  Fullword node_id = 0;  ///< IDBLK and IDNUM
  Byte address = 0xC1;
  Byte window = 7;
  Byte pass_limit = 7;
  Halfword max_data = 265;
  bool disconnects = false;  ///< DISCNT: the call ends with its last session
  std::vector<LuPlan> lus;
  std::vector<DialPath> paths;
};

struct NetworkPlan {
  NcpPlan local;
  std::vector<RemotePlan> remotes;
  std::vector<SwitchedPlan> switched;
};

}  // namespace emu3745::sna
