#include <fmt/format.h>

#include "app/attachments/line_filters.hpp"
#include "app/config/config.hpp"
#include "machine/machine.hpp"

namespace emu3745::app {
namespace {

void read_3745_line(const ConfigNode& node, machine::LineDescription& line) {
  if (const auto size = node.find("interface_buffer"))
    line.interface_buffer = size->decimal(4, 65'535);
  if (const auto option = node.find("option1_modem")) line.option1_modem = option->boolean();
  if (line.number < machine::first_hptss_line) {
    if (const auto other = node.find("dials_for")) {
      line.dials_for = other->decimal(0, machine::first_hptss_line - 1);
    }
    return;
  }
  line.speed.bits_per_second = 1'843'200;
  if (const auto cable = node.find("cable")) line.x21 = cable->one_of({"V.35", "X.21"}) == 1;
  if (const auto local = node.find("local_attach")) line.local_attach = local->boolean();
}

constexpr int last_3705_line = 0x1FF;

void read_3705_line(const ConfigNode& node, machine::LineDescription& line) {
  const auto other = node.find("dials_for");
  if (!other) return;
  line.dials_for = other->hex(last_3705_line);
  if (const auto attach = node.find("attach")) {
    attach->fail("an autocall unit has no far end; attach the modem to the line that it dials for");
  }
}

void read_3705_scanner_type(const ConfigNode& root) {
  const auto node = root.find("scanner_type");
  if (!node) return;
  if (const auto type = node->decimal(1, 3); type != 2) {
    node->fail(
        fmt::format("the type {} scanner is not emulated; use type 2, and generate the "
                    "program with CSB TYPE=TYPE2",
                    type));
  }
}

void read_line(const ConfigNode& node, int number, ConfigContext& context, Config& config) {
  const bool is_3745 = context.model == Model::ibm3745;
  context.port_name = is_3745 ? fmt::format("line {}", number) : fmt::format("line {:03X}", number);
  machine::LineDescription line{.number = number};
  for (const auto& other : config.description.lines) {
    if (other.number == number) node.at("line").fail(context.port_name + " is given twice");
  }
  is_3745 ? read_3745_line(node, line) : read_3705_line(node, line);
  if (const auto speed = node.find("speed")) {
    line.speed.bits_per_second = speed->decimal(45, 2'048'000);
  }
  if (const auto paced = node.find("paced")) line.speed.paced = paced->boolean();
  config.description.lines.push_back(line);

  const auto attach = node.find("attach");
  if (!attach) return;
  const Opener<LinePort> far_end = AttachmentKind<LinePort>::read(*attach, context);
  config.attachments.emplace_back(
      [open = read_line_filters(node, number, far_end), number](
          Site& site, machine::Machine& machine) { return open(site, machine.line_port(number)); });
}

}  // namespace

void read_lines(const ConfigNode& root, ConfigContext& context, Config& config) {
  const bool is_3745 = context.model == Model::ibm3745;
  const int last = is_3745 ? machine::last_hptss_line : last_3705_line;
  if (!is_3745) read_3705_scanner_type(root);
  for (const ConfigNode& node : root.list("lines")) {
    // As each model's generation source writes them: decimal on a 3745, hexadecimal on a 3705.
    const int first = is_3745 ? node.at("line").decimal(0, last) : node.at("line").hex(last);
    const auto count = node.find("count");
    const int end = first + (count ? count->decimal(1, last + 1 - first) : 1);
    for (int number = first; number < end; ++number) read_line(node, number, context, config);
  }
}

}  // namespace emu3745::app
