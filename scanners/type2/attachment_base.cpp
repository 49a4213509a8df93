#include "scanners/type2/attachment_base.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace emu3745::scanners::type2 {
namespace {

enum class Register : Byte {
  interface_address = 0x40,
  address_substitution = 0x41,
  scan_limit = 0x42,
  control = 0x43,  // As an Input, the check register
  scf_and_pdf = 0x44,
  lcd_and_pcf = 0x45,
  sdf = 0x46,  // As an Input, the display register
  flags = 0x47,
};

struct Range {
  int first;
  int last;
};
constexpr std::array<Range, AttachmentBase::scanner_count> addresses = {
    {{0x020, 0x05F}, {0x0A0, 0x0FF}, {0x120, 0x17F}, {0x1A0, 0x1FF}}};

constexpr Range type3_registers{0x48, 0x4F};

// Register X'40' holds the storage address of the line's entry in a table of halfwords.
constexpr Halfword vector_table = 0x800;
constexpr Halfword highest_line = 0x1FF;

// Longer than a level 2 routine goes on after its Output X'44', so that the routine has made all
// its changes to the ICW before the next character.
constexpr int unpaced_cycles = 128;

// Output X'43'
constexpr Halfword set_function = byte0_bit(0);
constexpr Halfword reset_function = byte0_bit(1);
constexpr Halfword display_request = byte0_bit(2);
constexpr Halfword disable_interrupts = byte1_bit(6);

// Output X'46'
constexpr Halfword set_nrzi = byte0_bit(0);

// Input X'46'
constexpr Halfword display_cts = byte0_bit(0);
constexpr Halfword display_ri = byte0_bit(1);
constexpr Halfword display_dsr = byte0_bit(2);
constexpr Halfword display_dcd = byte0_bit(3);

// Inputs X'45' and X'47' show the SDF between them; the second has its two low bits on top.
constexpr int sdf_low_bits = 2;
constexpr Halfword shows_display_request = byte0_bit(6);
constexpr Halfword shows_interrupt_pending = byte1_bit(1);
constexpr int priority_shift = 4;
constexpr Halfword shows_nrzi = byte1_bit(4);

trace::Unit unit_of(int line) {
  return {.kind = trace::AdapterKind::scanner_3705,
          .adapter = static_cast<Byte>(AttachmentBase::scanner_of(line).value_or(0)),
          .line = static_cast<Halfword>(line)};
}

}  // namespace

std::optional<int> AttachmentBase::scanner_of(int line) {
  for (int i = 0; i < scanner_count; ++i) {
    if (line >= addresses[i].first && line <= addresses[i].last) return i + 1;
  }
  return std::nullopt;
}

AttachmentBase::AttachmentBase(Scheduler& scheduler, Tracer& tracer, Duration cycle_time,
                               const std::map<int, LineSpeed>& lines)
    : scheduler_(scheduler), tracer_(tracer) {
  const int installed = lines.empty() ? 1 : scanner_of(lines.rbegin()->first).value_or(1);
  const auto has_receive_leg = [&lines](int line) {
    return line % 2 == 0 && lines.contains(line) && !lines.contains(line + 1);
  };
  for (const Range& range : std::span(addresses).first(installed)) {
    for (int line = range.first; line <= range.last; ++line) {
      trace::Unit unit = unit_of(has_receive_leg(line - 1) ? line - 1 : line);
      unit.interface = line - unit.line;
      interfaces_.try_emplace(line, scheduler, tracer, unit, unpaced_cycles * cycle_time,
                              [this, line] { queue(line); });
    }
  }
  for (const auto& [line, speed] : lines) {
    Interface& interface = interfaces_.at(line);
    Modem::Listener listener{[&interface] { return interface.wants_input(); },
                             [&interface] { interface.modem_changed(); }};
    Modem& modem =
        modems_.try_emplace(line, scheduler, tracer, unit_of(line), speed, std::move(listener))
            .first->second;
    interface.connect(modem, has_receive_leg(line) ? &interfaces_.at(line + 1) : nullptr);
  }
}

void AttachmentBase::install_calling_unit(int line, int data_line) {
  Interface& interface = interfaces_.at(line);
  const auto installed = calling_units_.try_emplace(line, scheduler_, modems_.at(data_line),
                                                    modems_.at(line).speed().paced,
                                                    [&interface] { interface.modem_changed(); });
  interface.connect(installed.first->second);
}

std::optional<Icw> AttachmentBase::icw(int line) const {
  const auto found = interfaces_.find(line);
  return found == interfaces_.end() ? std::nullopt : std::optional(found->second.icw());
}

void AttachmentBase::reset() {
  for (auto& [line, interface] : interfaces_) interface.reset();
  line_ = 0;
  waiting_.clear();
  enabled_ = {};
  type3_reported_ = false;
}

void AttachmentBase::hurry() {
  for (const auto& entry : modems_) interfaces_.at(entry.first).hurry();
}

// --- Level 2 ---

void AttachmentBase::queue(int line) {
  if (std::ranges::find(waiting_, line) == waiting_.end()) waiting_.push_back(line);
}

bool AttachmentBase::may_interrupt(int line) const {
  return interfaces_.contains(line) && enabled_[scanner_of(line).value_or(1) - 1];
}

AdapterRequests AttachmentBase::requests() const {
  const bool any = std::ranges::any_of(waiting_, [this](int line) { return may_interrupt(line); });
  return {.levels2_and_3 = any ? AdapterRequests::scanner_level2 : Halfword{}};
}

void AttachmentBase::take_interrupt() {
  const auto rank = [this](int line) {
    return may_interrupt(line) ? interfaces_.at(line).icw().priority : -1;
  };
  const auto first = std::ranges::max_element(waiting_, {}, rank);
  if (first == waiting_.end() || !may_interrupt(*first)) return;
  line_ = *first;
  waiting_.erase(first);
}

// --- The registers ---

// The program gets the check for a register that no adapter has, and its user the reason.
void AttachmentBase::refuse_type3(Byte address) {
  if (address < type3_registers.first || address > type3_registers.last) return;
  if (std::exchange(type3_reported_, true)) return;
  tracer_.notice("scanners",
                 fmt::format("the program uses register X'{:02X}' of the type 3 scanner, which is "
                             "not emulated; generate it with CSB TYPE=TYPE2",
                             address));
}

std::optional<Halfword> AttachmentBase::input(Byte address, Byte level) {
  refuse_type3(address);
  const auto source = static_cast<Register>(address);
  if (source == Register::interface_address) {
    if (level == 2) take_interrupt();
    return vector_table + 2 * line_;
  }
  if (source < Register::control || source > Register::flags) return std::nullopt;
  const std::optional<Icw> word = icw(line_);
  if (!word) return std::nullopt;
  switch (source) {
    case Register::scf_and_pdf: return make_halfword(word->scf, word->pdf);
    case Register::lcd_and_pcf:
      return make_halfword(word->lcd << 4 | static_cast<Byte>(word->pcf),
                           word->sdf >> sdf_low_bits);
    case Register::sdf: return display();
    case Register::flags: return flags(*word);
    default: return 0;  // No check ever occurs
  }
}

Halfword AttachmentBase::display() const {
  for (const auto& [line, interface] : interfaces_) {
    if (scanner_of(line) != scanner_of(line_) || !interface.icw().display) continue;
    const DceLeads dce = interface.leads();
    return (dce.cts ? display_cts : 0) | (dce.ri ? display_ri : 0) | (dce.dsr ? display_dsr : 0) |
           (dce.dcd ? display_dcd : 0);
  }
  return 0;
}

Halfword AttachmentBase::flags(const Icw& word) const {
  Halfword value = word.sdf << (16 - sdf_low_bits) | word.priority << priority_shift;
  if (word.display) value |= shows_display_request;
  if (std::ranges::find(waiting_, line_) != waiting_.end()) value |= shows_interrupt_pending;
  if (word.nrzi) value |= shows_nrzi;
  return value;
}

bool AttachmentBase::output(Byte address, Halfword value) {
  refuse_type3(address);
  const auto target = static_cast<Register>(address);
  if (target < Register::interface_address || target > Register::flags) return false;
  if (target == Register::interface_address) {
    line_ = value / 2 & highest_line;
    return true;
  }
  const auto found = interfaces_.find(line_);
  if (found == interfaces_.end()) return false;
  Interface& interface = found->second;
  switch (target) {
    case Register::control: control(interface, value); break;
    case Register::scf_and_pdf: interface.set_scf_and_pdf(high_byte(value), low_byte(value)); break;
    case Register::lcd_and_pcf:
      interface.set_lcd_and_pcf(low_byte(value) >> 4, static_cast<Pcf>(value & 0xF));
      break;
    case Register::sdf: interface.set_sdf(value & Icw::sdf_mask, (value & set_nrzi) != 0); break;
    case Register::flags: interface.set_priority(value & Icw::highest_priority); break;
    default: break;  // Lines are not scanned in turn here, so the scan needs no limits
  }
  return true;
}

void AttachmentBase::control(Interface& interface, Halfword value) {
  if ((value & (set_function | reset_function)) == 0) return;
  const bool set = (value & set_function) != 0;
  if ((value & display_request) != 0) interface.set_display(set);
  if ((value & disable_interrupts) != 0) enabled_[scanner_of(line_).value_or(1) - 1] = !set;
}

void AttachmentBase::describe(Fields& fields) {
  for (auto& [line, interface] : interfaces_) fields("interface", interface);
  for (auto& [line, modem] : modems_) fields("modem", modem);
  fields.bounded("line", line_, highest_line)("waiting", waiting_)("enabled", enabled_);
  for (auto& [line, unit] : calling_units_) fields("calling_unit", unit);
}

}  // namespace emu3745::scanners::type2
