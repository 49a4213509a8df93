// What the operator has set up in the MOSS.
#pragma once

#include <memory>
#include <optional>

#include "core/fields.hpp"
#include "core/storage.hpp"

namespace emu3745::moss {

struct Program {
  Bytes text;  ///< From address 0
  Address entry = 0;
  void describe(Fields& fields) { fields("text", text)("entry", entry); }
};

/// The MOSS's disk. Each function throws Error when it fails, and a failed write loses nothing.
class Disk {
 public:
  virtual ~Disk() = default;
  virtual Program read_program() = 0;
  virtual void write_program(const Program& program) = 0;
  /// Returns the dump's name.
  virtual std::string write_dump(ByteView dump) = 0;
};

struct IplPort {
  int line = 0;
  Byte address = 0;  ///< Ours, as the secondary station
};

struct Settings {
  int model = 210;
  bool auto_ipl = true;            ///< After a hardstop
  bool ipl_from_disk = false;      ///< Unless a host asked for the IPL
  bool save_program = false;       ///< Keep on the disk what a host loads
  bool auto_dump = true;           ///< To the disk, after a hardstop or a programmed request
  Bytes loader;                    ///< In place of the built-in one
  std::optional<Program> program;  ///< In place of the one on the disk
  std::vector<IplPort> ipl_ports;
  std::shared_ptr<Disk> disk;
};

}  // namespace emu3745::moss
