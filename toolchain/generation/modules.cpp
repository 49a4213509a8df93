#include "toolchain/generation/modules.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/ebcdic.hpp"
#include "core/error.hpp"

namespace emu3745::generation {
namespace {

// The two type bytes of an entry. VTAM reads neither.
constexpr Halfword rrt_line = byte0_bit(0);
constexpr Halfword rrt_station = byte0_bit(1);
constexpr Halfword rrt_peripheral = byte0_bit(2);
constexpr Halfword rrt_lu = byte0_bit(4);
constexpr Halfword rrt_switched = byte0_bit(5);
constexpr Halfword rrt_autocall = byte0_bit(6);
constexpr Halfword rrt_sna = byte1_bit(2);  // IBM's generation leaves it off for a line
constexpr Byte rrt_end = 0xFF;
constexpr Halfword rrt_header_length = 10;
constexpr Byte buffer_prefix = 4;

Halfword resource_type(const Network& network, const Resource& resource) {
  const auto dial = [](const Resource& link) { return link.link.switched ? rrt_switched : 0; };
  switch (resource.kind) {
    case Kind::link: return rrt_line | dial(resource) | (resource.link.autocall ? rrt_autocall : 0);
    case Kind::station:
      return rrt_sna | rrt_station | dial(network.resources[resource.parent]) |
             (resource.station.pu_type == ncp_pu_type ? 0 : rrt_peripheral);
    case Kind::lu: return rrt_sna | rrt_lu;
    case Kind::pool_lu: return rrt_sna | rrt_lu | rrt_switched;
    default: return 0;
  }
}

bool is_data_set_name(std::string_view name) {
  constexpr std::size_t longest = 44;
  if (name.size() > longest) return false;
  for (std::size_t dot = name.find('.'); dot != std::string_view::npos; dot = name.find('.')) {
    if (!is_name(name.substr(0, dot))) return false;
    name.remove_prefix(dot + 1);
  }
  return is_name(name);
}

std::string constants(ByteView text) {
  constexpr std::size_t bytes_on_a_card = 26;
  std::string cards;
  for (std::size_t at = 0; at < text.size(); at += bytes_on_a_card) {
    const ByteView part = text.subspan(at, std::min(bytes_on_a_card, text.size() - at));
    cards += fmt::format("         DC    X'{}'\n", to_hex(part));
  }
  return cards;
}

// DC limits a module's records to the 1,024 bytes that IBM's loader reads. Neither module is marked
// reenterable, because VTAM writes in its copy of the table.
std::string module_steps(char step, const std::string& member, ByteView text, Fullword entry,
                         const std::string& library) {
  return fmt::format(
      "//ASM{0}     EXEC PGM=IFOX00,PARM='DECK,NOOBJ,NOLIST',REGION=512K,\n"
      "//             COND=(0,NE)\n"
      "//SYSPRINT DD  SYSOUT=A\n"
      "//SYSUT1   DD  UNIT=SYSDA,SPACE=(CYL,(5,5))\n"
      "//SYSUT2   DD  UNIT=SYSDA,SPACE=(CYL,(2,2))\n"
      "//SYSUT3   DD  UNIT=SYSDA,SPACE=(CYL,(2,2))\n"
      "//SYSPUNCH DD  DSN=&&OBJECT{0},DISP=(,PASS),UNIT=SYSDA,\n"
      "//             SPACE=(CYL,(2,2)),DCB=(RECFM=FB,LRECL=80,BLKSIZE=400)\n"
      "//SYSIN    DD  *\n"
      "TEXT     CSECT\n"
      "{1}"
      "         END   TEXT+X'{2:X}'\n"
      "/*\n"
      "//LINK{0}    EXEC PGM=IEWL,PARM='LIST,MAP,NCAL,DC',REGION=512K,\n"
      "//             COND=(0,NE)\n"
      "//SYSPRINT DD  SYSOUT=A\n"
      "//SYSUT1   DD  UNIT=SYSDA,SPACE=(CYL,(2,2))\n"
      "//SYSLIN   DD  DSN=&&OBJECT{0},DISP=(OLD,DELETE)\n"
      "//SYSLMOD  DD  DISP=SHR,\n"
      "// DSN={3}({4})\n",
      step, constants(text), entry, library, member);
}

}  // namespace

Bytes resource_table(const Network& network) {
  const HostSettings& host = network.host;
  Bytes table;
  append_halfword(table, rrt_header_length);
  append_halfword(table, host.unit_size);
  append(table, Bytes{host.units, host.input_buffers, low_byte(network.buffer_size + buffer_prefix),
                      host.pad, 0, low_byte(network.subarea_bits)});
  for (const Resource& resource : std::span(network.resources).subspan(1, network.elements - 1)) {
    append(table, to_ebcdic(fmt::format("{:8}", resource.name)));
    append_halfword(table, resource.name.empty() ? 0 : resource.address.value_or(0));
    append_halfword(table, resource_type(network, resource));
  }
  table.push_back(rrt_end);
  return table;
}

std::string link_job(const Network& network, const toolchain::Image& ncp,
                     const std::string& library) {
  if (!is_name(network.name + 'R')) {
    throw Error(fmt::format("{}: NEWNAME={} leaves no room for the R of its table's name",
                            network.file, network.name));
  }
  if (!is_data_set_name(library)) throw Error(library + " is not the name of a data set");
  return fmt::format(
             "//{0:8} JOB (NCP),'OPEN NCP',CLASS=A,MSGCLASS=A,MSGLEVEL=(1,1)\n"
             "{1} {0} AND ITS RESOURCE TABLE {0}R.\n"
             "//* IT REPLACES MEMBERS OF THOSE NAMES.\n",
             network.name, link_job_mark) +
         module_steps('N', network.name, ncp.bytes, ncp.entry, library) +
         module_steps('R', network.name + 'R', resource_table(network), 0, library) + "//\n";
}

}  // namespace emu3745::generation
