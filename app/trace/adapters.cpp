#include "app/trace/adapters.hpp"

#include <fmt/format.h>

#include "app/trace/words.hpp"

namespace emu3745::trace {
namespace {

const AdapterDecoder plain_decoder = {
    .role = [](Byte /*code*/) { return Role::ordinary; },
    .command =
        [](const Command& command, LineFacts& /*facts*/) {
          return Description{.title = fmt::format("Command {:02X}", command.code),
                             .brief = to_hex(command.parameters)};
        },
    .status =
        [](const Status& status, const Command* /*command*/, const LineFacts& /*facts*/) {
          return Description{.title = "status " + to_hex(status.status),
                             .error = status.level == 1};
        }};

struct Kind {
  std::string_view name;
  const AdapterDecoder* decoder;
};
// By AdapterKind.
constexpr std::array<Kind, 5> kinds = {{{"scanner", &scanner_decoder},
                                        {"hptss", &scanner_decoder},
                                        {"ethernet", &ethernet_decoder},
                                        {"tic", &tic_decoder},
                                        {"scanner", &plain_decoder}}};

}  // namespace

const AdapterDecoder& decoder_for(AdapterKind kind) {
  return *kinds[static_cast<std::size_t>(kind)].decoder;
}

std::string line_name(const Unit& unit) {
  if (unit.kind == AdapterKind::scanner_3705) return fmt::format("line {:03X}", unit.line);
  const bool lan = unit.kind == AdapterKind::ethernet || unit.kind == AdapterKind::tic;
  return fmt::format("{} {}", lan ? "port" : "line", unit.line);
}

std::string adapter_name(const Unit& unit) {
  return fmt::format("{}{}", kinds[static_cast<std::size_t>(unit.kind)].name, unit.adapter);
}

}  // namespace emu3745::trace
