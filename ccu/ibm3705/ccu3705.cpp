#include "ccu/ibm3705/ccu3705.hpp"

#include <fmt/format.h>

#include "ccu/runner.hpp"
#include "core/crc.hpp"

namespace emu3745::ccu {
namespace {

constexpr Duration timer_interval = 100ms;
constexpr std::array<Address, 4> start_addresses = {0x10, 0x80, 0x100, 0x180};
constexpr Address direct_bytes = 0x680;
constexpr Address direct_halfwords = 0x700;
constexpr Address direct_fullwords = 0x780;

constexpr Byte first_adapter_register = 0x40;
constexpr Byte first_ccu_register = 0x70;

enum class In : Byte {
  storage_size = 0x70,
  address_data_switches = 0x71,
  function_switches = 0x72,
  key = 0x73,
  lagging_address = 0x74,
  adapter_level1_requests = 0x76,
  adapter_requests = 0x77,
  utility = 0x79,
  cycle_counter = 0x7A,
  bsc_crc = 0x7B,
  sdlc_crc = 0x7C,
  checks = 0x7D,
  level1_requests = 0x7E,
  other_requests = 0x7F,
};

enum class Out : Byte {
  hardstop = 0x70,
  display1 = 0x71,
  display2 = 0x72,
  key = 0x73,
  miscellaneous_control = 0x77,
  utility = 0x79,
  cycle_counter = 0x7A,
  crc_character = 0x7B,
  pci_level3 = 0x7C,
  pci_level4 = 0x7D,
  set_masks = 0x7E,
  reset_masks = 0x7F,
};

// Input X'7D'
constexpr Halfword program_check_in_level1 = byte0_bit(3);
constexpr Halfword storage_parity = byte0_bit(5);

namespace request {
// Input X'7E'
constexpr Halfword address_exception = byte1_bit(1);
constexpr Halfword io_check = byte1_bit(2);
constexpr Halfword protection = byte1_bit(3);
constexpr Halfword invalid_operation = byte1_bit(4);
constexpr Halfword ipl = byte1_bit(6);
constexpr Halfword program_checks = address_exception | io_check | protection | invalid_operation;
// Input X'7F'
constexpr Halfword diagnostic_level2 = byte0_bit(0);
constexpr Halfword pci_level4 = byte0_bit(7);
constexpr Halfword timer_level3 = byte1_bit(5);
constexpr Halfword pci_level3 = byte1_bit(6);
constexpr Halfword svc_level4 = byte1_bit(7);
// Inputs X'76' and X'77'
constexpr Halfword channel_level3 =
    AdapterRequests::channel_level3(1) | AdapterRequests::channel_level3(2) |
    AdapterRequests::data_status_level3 | AdapterRequests::any_type4_level3;
}  // namespace request

// Output X'77'
namespace control {
constexpr Halfword reset_ipl = byte0_bit(0);
constexpr Halfword reset_checks = byte0_bit(1);
constexpr Halfword set_diagnostic_level2 = byte0_bit(6);
constexpr Halfword reset_diagnostic_level2 = byte0_bit(7);
constexpr Halfword reset_timer = byte1_bit(1);
constexpr Halfword reset_pci_level3 = byte1_bit(2);
constexpr Halfword reset_program_checks = byte1_bit(5);
constexpr Halfword reset_pci_level4 = byte1_bit(6);
constexpr Halfword reset_svc = byte1_bit(7);
}  // namespace control

// Input and Output X'79'
namespace utility_bit {
constexpr Halfword set_ipl = byte0_bit(2);
constexpr Halfword storage_diagnostic = byte0_bit(3);
constexpr Halfword keep_level5_latches = byte0_bit(5);
constexpr Halfword level5_c = byte0_bit(6);
constexpr Halfword level5_z = byte0_bit(7);
constexpr Halfword load_light_off = byte1_bit(1);
constexpr Halfword set_test_mode = byte1_bit(2);
constexpr Halfword reset_test_mode = byte1_bit(3);
constexpr Halfword set_bypass = byte1_bit(4);
constexpr Halfword reset_bypass = byte1_bit(5);
constexpr Halfword fet_storage = byte1_bit(4);
constexpr Halfword type1_or_4_adapter = byte1_bit(6);
constexpr Halfword no_ipl_escape = byte1_bit(7);
constexpr Halfword interrupted(Level level) { return byte1_bit(level - 2); }
}  // namespace utility_bit

// Output X'73'
constexpr int key_address_shift = 9;
constexpr Halfword is_storage_key = byte1_bit(3);
constexpr Halfword sets_key = byte1_bit(4);

// Outputs X'7E' and X'7F' have a bit for each level, and level 1's masks only the adapters.
constexpr Halfword mask_bit(Level level) { return byte1_bit(level); }

// Input X'70' counts in these units.
constexpr Address size_unit = 64;
// Input X'7A'
constexpr Halfword counter_installed = byte0_bit(0);
constexpr int cycles_per_count = 8;

constexpr UsualRegisters usual_3705 = [] {
  UsualRegisters usual;
  for (Byte address = first_adapter_register; address < first_ccu_register; ++address) {
    usual.input[address] = usual.output[address] = true;
  }
  for (const In name : {In::adapter_level1_requests, In::adapter_requests, In::bsc_crc,
                        In::sdlc_crc, In::level1_requests, In::other_requests}) {
    usual.input[static_cast<Byte>(name)] = true;
  }
  for (const Out name : {Out::miscellaneous_control, Out::crc_character, Out::pci_level3,
                         Out::pci_level4, Out::set_masks, Out::reset_masks}) {
    usual.output[static_cast<Byte>(name)] = true;
  }
  return usual;
}();

// Byte X comes with extended addressing, and IBM's initial test insists that 64K has none.
Fullword register_mask_for(Address storage_size) {
  if (storage_size <= Ccu3705::reach_of_16_bits) return 0xFFFF;
  return storage_size <= Ccu3705::reach_of_18_bits ? 0x3FFFF : 0xFFFFF;
}

Architecture architecture_for(const Storage& storage, Duration cycle_time) {
  const Fullword mask = register_mask_for(storage.size());
  return {.model = Model::ibm3705,
          .register_mask = mask,
          .branch_mask = mask,
          .cycle_time = cycle_time,
          .register_group = {0, 0x00, 0x00, 0x08, 0x10, 0x18}};
}

}  // namespace

Ccu3705::Ccu3705(Scheduler& scheduler, Tracer& tracer, Storage& storage, Duration cycle_time)
    : Ccu(architecture_for(storage, cycle_time), scheduler, tracer, storage),
      interval_timer_(scheduler, [this] { control_.other_requests |= request::timer_level3; }) {
  reset();
}

void Ccu3705::reset() {
  // IBM's dump program, which Write IPL loads, begins by saving these.
  constexpr Byte first_kept = 0x08;
  std::array<Fullword, 24> kept{};
  for (Byte i = 0; reset_keeps_registers_ && i < Byte{kept.size()}; ++i) {
    kept[i] = local_store(first_kept + i);
  }
  Ccu::reset();
  for (Byte i = 0; i < Byte{kept.size()}; ++i) set_local_store(first_kept + i, kept[i]);
  control_ = {.counter_origin = busy_cycles()};
  for (Byte i = 0; i < Byte{start_addresses.size()}; ++i) {
    set_local_store(start_address_level1 + i, start_addresses[i]);
  }
  set_local_store(byte_base, direct_bytes);
  set_local_store(halfword_base, direct_halfwords);
  set_local_store(fullword_base, direct_fullwords);
  storage().set_protection(false);
  for (Address at = 0; at < storage().size(); at += Storage::block_size) {
    storage().set_block(at, {});
  }
  await_tick();
}

void Ccu3705::run_for(std::uint64_t cycles) { Runner(*this, usual_3705, cycles).run(); }

// The timer runs freely, but a tick matters only while its request is off.
void Ccu3705::await_tick() {
  interval_timer_.start(timer_interval - scheduler().now().time_since_epoch() % timer_interval);
}

// --- Interrupts ---

void Ccu3705::request_ipl_interrupt() { control_.level1_requests |= request::ipl; }

AdapterRequests Ccu3705::adapter_requests() const {
  AdapterRequests all;
  for (const RegisterAdapter* adapter : adapters_) {
    const AdapterRequests its = adapter->requests();
    all.level1 |= its.level1;
    all.levels2_and_3 |= its.levels2_and_3;
  }
  return all;
}

inline Levels Ccu3705::wired_levels() const {
  const AdapterRequests adapters = adapter_requests();
  Levels levels = adapters.level1 != 0 ? level_bit(1) : 0;
  if ((adapters.levels2_and_3 & AdapterRequests::scanner_level2) != 0) levels |= level_bit(2);
  if ((adapters.levels2_and_3 & request::channel_level3) != 0) levels |= level_bit(3);
  return levels;
}

inline Levels Ccu3705::requests_with(Levels wired) const {
  using namespace request;
  const Halfword own = control_.other_requests;
  Levels levels = control_.adapter_level1_masked ? wired & ~level_bit(1) : wired;
  if (control_.level1_requests != 0) levels |= level_bit(1);
  if ((own & diagnostic_level2) != 0) levels |= level_bit(2);
  if ((own & (timer_level3 | pci_level3)) != 0) levels |= level_bit(3);
  if ((own & (pci_level4 | svc_level4)) != 0) levels |= level_bit(4);
  return levels;
}

Levels Ccu3705::requests() const { return requests_with(wired_levels()); }

std::string Ccu3705::request_names(Level level) const {
  struct Cause {
    Level level;
    In where;
    Halfword bits;
    std::string_view name;
  };
  static constexpr std::array<Cause, 13> causes = {{
      {1, In::level1_requests, request::address_exception, "address exception"},
      {1, In::level1_requests, request::io_check, "input/output check"},
      {1, In::level1_requests, request::protection, "protection check"},
      {1, In::level1_requests, request::invalid_operation, "invalid operation"},
      {1, In::level1_requests, request::ipl, "IPL"},
      {1, In::adapter_level1_requests, 0xFFFF, "adapter check"},
      {2, In::adapter_requests, AdapterRequests::scanner_level2, "scanner"},
      {2, In::other_requests, request::diagnostic_level2, "diagnostic"},
      {3, In::adapter_requests, request::channel_level3, "channel adapter"},
      {3, In::other_requests, request::timer_level3, "interval timer"},
      {3, In::other_requests, request::pci_level3, "PCI"},
      {4, In::other_requests, request::pci_level4, "PCI"},
      {4, In::other_requests, request::svc_level4, "SVC"},
  }};
  std::string names;
  for (const Cause& cause : causes) {
    if (cause.level != level) continue;
    if ((peek(static_cast<Byte>(cause.where)).value_or(0) & cause.bits) == 0) continue;
    if (!names.empty()) names += ", ";
    names += cause.name;
  }
  return names;
}

// Levels 1 and 2 have one IAR. So that level 1 can save it, an ST of register 0 that is the very
// first instruction stores what the IAR held before the interrupt.
Address Ccu3705::enter(Level level) {
  const Address start = Ccu::enter(level);
  control_.frozen_lar = lar();
  const std::span<Byte> bytes = storage().bytes();
  const Instruction first = decode(Model::ibm3705, get_halfword(bytes, start));
  if (first.op != Op::ST || first.r1 != 0 || first.r2 != 0) return start;
  const Address save_area = direct_fullwords + first.value;
  put_fullword(bytes, save_area,
               (get_fullword(bytes, save_area) & ~architecture().register_mask) | iar());
  return start + 2;
}

void Ccu3705::program_check(ProgramCheck check) {
  Halfword& latches = control_.level1_requests;
  switch (check) {
    case ProgramCheck::invalid_operation: latches |= request::invalid_operation; break;
    case ProgramCheck::level5_io: latches |= request::io_check; break;
    case ProgramCheck::fetch_address_exception:
    case ProgramCheck::data_address_exception: latches |= request::address_exception; break;
    case ProgramCheck::fetch_protection:
    case ProgramCheck::data_protection: latches |= request::protection; break;
  }
  if (level() == 1) control_.checks |= program_check_in_level1;
}

// A program in level 1 looks for its scanners this way, with the check stop bypassed.
void Ccu3705::io_check(Byte address) {
  control_.level1_requests |= request::io_check;
  if (level() != 1) return;
  control_.checks |= program_check_in_level1;
  if (!control_.bypass_check_stop) {
    hardstop(fmt::format("there is no external register X'{:02X}' for level 1 to use", address));
  }
}

void Ccu3705::supervisor_call() { control_.other_requests |= request::svc_level4; }

// --- Input ---

inline bool Ccu3705::input_goes_out(Byte address) { return address < first_ccu_register; }

std::optional<Fullword> Ccu3705::input(Byte address) {
  const std::optional<Fullword> value =
      address >= first_ccu_register ? peek(address) : adapter_input(address);
  if (!value) io_check(address);
  return value.value_or(0);
}

std::optional<Fullword> Ccu3705::adapter_input(Byte address) {
  std::optional<Halfword> value;
  for (RegisterAdapter* adapter : adapters_) {
    if (!value) value = adapter->input(address, level());
  }
  record(address, true, value.value_or(0), value.has_value());
  return value;
}

std::optional<Fullword> Ccu3705::peek(Byte address) const {
  switch (static_cast<In>(address)) {
    case In::storage_size: return storage().size() / size_unit;
    case In::address_data_switches: return panel.address_data_switches;
    case In::function_switches: return panel.function_switches;
    case In::key: return control_.addressed_key;
    case In::lagging_address: return level() == 1 ? control_.frozen_lar : lar();
    case In::adapter_level1_requests: return adapter_requests().level1;
    case In::adapter_requests: return adapter_requests().levels2_and_3;
    case In::utility: return utility();
    case In::cycle_counter:
      return counter_installed |
             static_cast<Halfword>((busy_cycles() - control_.counter_origin) / cycles_per_count);
    case In::bsc_crc: return crc::bsc(last_halfword(), control_.crc_character);
    case In::sdlc_crc: return crc::sdlc(last_halfword(), control_.crc_character);
    case In::checks: return control_.checks;
    case In::level1_requests: return control_.level1_requests;
    case In::other_requests: return control_.other_requests;
  }
  return std::nullopt;
}

Halfword Ccu3705::utility() const {
  using namespace utility_bit;
  const Latches background = latches(background_level);
  Halfword value = fet_storage | no_ipl_escape;
  if (has_type1_or_4_adapter) value |= type1_or_4_adapter;
  if (background.c) value |= level5_c;
  if (background.z) value |= level5_z;
  if (level() == 1 && interrupted_level() > 1) value |= interrupted(interrupted_level());
  return value;
}

// --- Output ---

inline bool Ccu3705::output_goes_out(Byte address, Fullword value) {
  return address < first_ccu_register || (static_cast<Out>(address) == Out::miscellaneous_control &&
                                          (value & control::reset_timer) != 0);
}

bool Ccu3705::output(Byte address, Fullword value) {
  // So a character that goes to the scanner needs no second Output to be accumulated.
  control_.crc_character = low_byte(value);
  const bool taken = address >= first_ccu_register
                         ? own_output(address, value)
                         : adapter_output(address, static_cast<Halfword>(value));
  if (!taken) io_check(address);
  return true;
}

bool Ccu3705::adapter_output(Byte address, Halfword value) {
  bool taken = false;
  for (RegisterAdapter* adapter : adapters_) taken |= adapter->output(address, value);
  record(address, false, value, taken);
  return taken;
}

void Ccu3705::record(Byte address, bool input, Fullword data, bool taken) {
  using Result = trace::Ioh::Result;
  if (address < first_adapter_register || !tracer().wants<trace::Ioh>()) return;
  tracer().emit(
      trace::Ioh{tracer().issuer, address, input, data, taken ? Result::done : Result::time_out});
}

bool Ccu3705::own_output(Byte address, Fullword value) {
  const auto halfword = static_cast<Halfword>(value);
  switch (static_cast<Out>(address)) {
    case Out::hardstop: hardstop("Output X'70'"); return true;
    case Out::display1: panel.display1 = value; return true;
    case Out::display2: panel.display2 = value; return true;
    case Out::key: set_key(value); return true;
    case Out::miscellaneous_control: reset_requests(halfword); return true;
    case Out::utility: set_utility(halfword); return true;
    case Out::cycle_counter: control_.counter_origin = busy_cycles(); return true;
    case Out::crc_character: return true;
    case Out::pci_level3: control_.other_requests |= request::pci_level3; return true;
    case Out::pci_level4: control_.other_requests |= request::pci_level4; return true;
    case Out::set_masks: set_masks(halfword, true); return true;
    case Out::reset_masks: set_masks(halfword, false); return true;
  }
  return false;
}

// Protect key 0 is level 5's. The others are for cycle steal, which is not protected here.
void Ccu3705::set_key(Fullword value) {
  const Fullword number = value >> key_address_shift;
  const Byte key = value % Storage::key_count;
  const bool setting = (value & sets_key) != 0;
  if ((value & is_storage_key) == 0) {
    if (setting && number == 0) set_user_key(background_level, key);
    control_.addressed_key = number == 0 ? user_key(background_level) : 0;
    return;
  }
  const Address block = number * Storage::block_size;
  if (setting && block < storage().size()) {
    storage().set_block(block, {.key = key});
    if (!storage().protection_enabled()) storage().set_protection(true);
  }
  control_.addressed_key = storage().block(block).key;
}

void Ccu3705::reset_requests(Halfword value) {
  const auto reset = [value](Halfword order, Halfword& latches, Halfword bits) {
    if ((value & order) != 0) latches &= ~bits;
  };
  Halfword& others = control_.other_requests;
  reset(control::reset_ipl, control_.level1_requests, request::ipl);
  reset(control::reset_program_checks, control_.level1_requests, request::program_checks);
  reset(control::reset_checks, control_.checks, program_check_in_level1 | storage_parity);
  reset(control::reset_diagnostic_level2, others, request::diagnostic_level2);
  reset(control::reset_timer, others, request::timer_level3);
  reset(control::reset_pci_level3, others, request::pci_level3);
  reset(control::reset_pci_level4, others, request::pci_level4);
  reset(control::reset_svc, others, request::svc_level4);
  if ((value & control::set_diagnostic_level2) != 0 && control_.test_mode) {
    others |= request::diagnostic_level2;
  }
  if ((value & control::reset_timer) != 0 && !interval_timer_.running()) await_tick();
}

void Ccu3705::set_utility(Halfword value) {
  using namespace utility_bit;
  const auto has = [value](Halfword bits) { return (value & bits) != 0; };
  if (!has(keep_level5_latches)) {
    set_latches(background_level, {.c = has(level5_c), .z = has(level5_z)});
  }
  if (has(set_test_mode)) control_.test_mode = true;
  if (has(reset_test_mode)) control_.test_mode = false;
  if (has(set_bypass)) control_.bypass_check_stop = true;
  if (has(reset_bypass) || !control_.test_mode) control_.bypass_check_stop = false;
  // Storage has no parity bits for the diagnostic mode to spoil, so its check comes at once.
  if (has(storage_diagnostic)) control_.checks |= storage_parity;
  if (has(load_light_off) && on_signal_) on_signal_(Signal::load_light_off);
  if (has(set_ipl)) {
    stop();
    if (on_signal_) on_signal_(Signal::ipl_request);
  }
}

void Ccu3705::set_masks(Halfword value, bool masked) {
  if ((value & mask_bit(1)) != 0) control_.adapter_level1_masked = masked;
  Levels levels = 0;
  for (Level each = 2; each <= background_level; ++each) {
    if ((value & mask_bit(each)) != 0) levels |= level_bit(each);
  }
  masked ? mask(levels) : unmask(levels);
}

void Ccu3705::describe(Fields& fields) {
  Ccu::describe(fields);
  fields("address_data_switches", panel.address_data_switches);
  fields("function_switches", panel.function_switches);
  fields("display1", panel.display1)("display2", panel.display2);
  fields("level1_requests", control_.level1_requests)("other_requests", control_.other_requests);
  fields("checks", control_.checks)("frozen_lar", control_.frozen_lar);
  fields("addressed_key", control_.addressed_key)("crc_character", control_.crc_character);
  fields("adapter_level1_masked", control_.adapter_level1_masked);
  fields("test_mode", control_.test_mode)("bypass_check_stop", control_.bypass_check_stop);
  fields("counter_origin", control_.counter_origin)("interval_timer", interval_timer_);
  if (fields.loading()) reset_keeps_registers_ = false;
  fields("reset_keeps_registers", reset_keeps_registers_);
}

}  // namespace emu3745::ccu
