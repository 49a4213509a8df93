#include "ccu/ccu3745.hpp"

#include "ccu/registers3745.hpp"
#include "ccu/runner.hpp"

namespace emu3745::ccu {
namespace {

using namespace reg3745;

constexpr Duration interval = 100ms;
constexpr Address four_megabytes = 4 << 20;
constexpr Address key_block = 4096;
constexpr Address exception_block = 8192;
constexpr Fullword counter_mask = (1 << 22) - 1;
constexpr int low_resolution_shift = 12;  // 4096 cycles: 307 microseconds

Architecture architecture_3745(Duration cycle_time) {
  return {.model = Model::ibm3745,
          .register_mask = address_mask,
          .branch_mask = four_megabytes - 1,
          .cycle_time = cycle_time,
          .register_group = {0x20, 0x20, 0x00, 0x08, 0x10, 0x18}};
}

/// A request as Input X'7E' or X'7F' shows it, and the bit of Output X'77' that resets it.
struct Request {
  Level level;
  Halfword bit;
  Halfword reset;
  std::string_view name;
};

constexpr std::array<Request, 26> all_requests = {{
    // The first eight are in the order of MossRequest.
    {1, in7e::moss_inoperative, out77::moss_inoperative, "MOSS inoperative"},
    {1, in7e::ipl, out77::ipl, "IPL"},
    {1, in7e::address_compare, out77::address_compare, "address compare"},
    {2, in7f::diagnostic_level2, out77::diagnostic_level2, "MOSS diagnostic"},
    {3, in7f::diagnostic_level3, out77::diagnostic_level3, "MOSS diagnostic"},
    {3, in7f::operator_level3, out77::panel_level3, "operator"},
    {4, in7f::service_request, out77::service_request, "MOSS request"},
    {4, in7f::service_response, out77::service_response, "MOSS response"},
    // The next six are in the order of ProgramCheck.
    {1, in7e::invalid_operation, out77::program_errors, "invalid operation"},
    {1, in7e::level5_io, out77::program_errors, "level 5 I/O error"},
    {1, in7e::fetch_address_exception, out77::program_errors, "address exception on fetch"},
    {1, in7e::fetch_protection, out77::program_errors, "storage protect on fetch"},
    {1, in7e::data_address_exception, out77::program_errors, "address exception"},
    {1, in7e::data_protection, out77::program_errors, "storage protect"},
    {1, in7e::hardware_summary, 0, "hardware check"},
    {1, in7e::line_adapter[0], 0, "IOC1 line adapter"},
    {1, in7e::line_adapter[1], 0, "IOC2 line adapter"},
    {1, in7e::channel_adapter[0], 0, "IOC1 channel adapter"},
    {1, in7e::channel_adapter[1], 0, "IOC2 channel adapter"},
    {1, in7e::ioc_summary[0], 0, "IOC1 check"},
    {1, in7e::ioc_summary[1], 0, "IOC2 check"},
    {2, in7f::pci_level2, out77::pci_level2, "PCI"},
    {3, in7f::pci_level3, out77::pci_level3, "PCI"},
    {3, in7f::interval_timer, out77::interval_timer, "interval timer"},
    {4, in7f::pci_level4, out77::pci_level4, "PCI"},
    {4, in7f::supervisor_call, out77::supervisor_call, "SVC"},
}};
constexpr std::size_t first_program_check = 8;

constexpr bool within(Byte address, Byte first, Byte last) {
  return address >= first && address <= last;
}

constexpr bool is_plain_local_store(Byte address) {
  return within(address, Ccu::start_address_level1, ioh_address_substitution) ||
         within(address, program_use_first, program_use_last);
}

/// The register of either bus at this external address, or null.
template <class Buses>
constexpr auto* pointer_register(Buses& buses, Byte address) {
  constexpr std::array channel = {ioc1_channel_pointers, ioc2_channel_pointers};
  constexpr std::array scanner = {ioc1_scanner_pointer, ioc2_scanner_pointer};
  for (std::size_t bus = 0; bus < buses.size(); ++bus) {
    auto& registers = buses[bus].registers;
    if (address == scanner[bus]) return &registers.scanner_pointer;
    if (within(address, channel[bus], channel[bus] + IocBus::channel_pointers - 1)) {
      return &registers.channel_pointer[address - channel[bus]];
    }
  }
  return static_cast<decltype(&buses[0].registers.scanner_pointer)>(nullptr);
}

constexpr UsualRegisters usual_3745 = [] {
  struct {
    IocBus::Registers registers;
  } bus;
  std::array buses{bus, bus};
  UsualRegisters usual;
  for (Byte address = 0; address < Ccu::external_registers; ++address) {
    const bool stores =
        is_plain_local_store(address) || pointer_register(buses, address) != nullptr;
    usual.input[address] = stores || address == Input::adapter_requests ||
                           address == Input::level1_requests || address == Input::other_requests;
    usual.output[address] = (stores && !within(address, Ccu::byte_base, Ccu::fullword_base)) ||
                            address == Output::miscellaneous_control2 ||
                            within(address, Output::set_pci_level2, Output::reset_mask);
  }
  return usual;
}();

/// The requests that each value of a byte of Output X'77' resets.
struct Resets {
  Halfword level1 = 0;
  Halfword others = 0;
};
constexpr std::array<std::array<Resets, 256>, 2> resets_by_byte = [] {
  std::array<std::array<Resets, 256>, 2> table{};
  for (unsigned value = 0; value < 256; ++value) {
    for (const Request& request : all_requests) {
      const std::array reset = {high_byte(request.reset), low_byte(request.reset)};
      for (std::size_t byte = 0; byte < reset.size(); ++byte) {
        Resets& entry = table[byte][value];
        if ((value & reset[byte]) != 0)
          (request.level == 1 ? entry.level1 : entry.others) |= request.bit;
      }
    }
  }
  return table;
}();

/// The levels that each value of a byte of Input X'7F' interrupts.
constexpr std::array<std::array<Byte, 256>, 2> levels_by_byte = [] {
  std::array<std::array<Byte, 256>, 2> table{};
  for (unsigned value = 0; value < 256; ++value) {
    for (const Request& request : all_requests) {
      if (request.level == 1) continue;
      if ((value & high_byte(request.bit)) != 0) table[0][value] |= level_bit(request.level);
      if ((value & low_byte(request.bit)) != 0) table[1][value] |= level_bit(request.level);
    }
  }
  return table;
}();

[[gnu::always_inline]] inline Levels levels_in_mask(Fullword value) {
  Levels levels = 0;
#pragma GCC unroll 4
  for (Level level = 2; level <= background_level; ++level) {
    levels |= (value & mask::level(level)) != 0 ? level_bit(level) : 0;
  }
  return levels;
}

}  // namespace

Ccu3745::Ccu3745(Scheduler& scheduler, Tracer& tracer, Storage& storage, Duration cycle_time)
    : Ccu(architecture_3745(cycle_time), scheduler, tracer, storage),
      buses_{IocBus(BusId::ioc1, storage), IocBus(BusId::ioc2, storage)},
      interval_timer_(scheduler, [this] { tick(); }) {
  await_tick();
}

void Ccu3745::reset() {
  control_ = {};
  // The table was in the storage of the program that is gone.
  set_branch_trace({});
  for (IocBus& bus : buses_) bus.registers = {};
  Ccu::reset();
  update_aio(false);
  await_tick();
}

// The timer runs only while its request is off, so a controller that ignores it can sleep. The
// ticks keep their phase.
void Ccu3745::await_tick() {
  interval_timer_.start_unless_running(interval - scheduler().now().time_since_epoch() % interval);
}

void Ccu3745::tick() {
  if (activity() == Activity::stopped) return await_tick();
  control_.other_requests |= in7f::interval_timer;
}

void Ccu3745::raise(MossRequest request) {
  const Request& raised = all_requests[static_cast<std::size_t>(request)];
  (raised.level == 1 ? control_.level1_requests : control_.other_requests) |= raised.bit;
}

void Ccu3745::set_address_compare(const std::optional<AddressCompare>& compare) {
  address_compare_ = compare;
  watching = address_compare_ || branch_trace_;
}

void Ccu3745::set_branch_trace(const std::optional<BranchTrace>& trace) {
  branch_trace_ = trace;
  operator_registers.branch_trace_pointer = trace ? trace->table : 0;
  operator_registers.branch_trace_count = trace ? trace->size : 0;
  watching = address_compare_ || branch_trace_;
}

void Ccu3745::executed(const Step& step) {
  if (address_compare_ && address_compare_->matches(step)) {
    raise(MossRequest::address_compare_level1);
  }
}

void Ccu3745::branched(const Branch& branch) {
  if (branch_trace_) branch_trace_->record(branch, storage());
}

void Ccu3745::program_check(ProgramCheck check) {
  const bool out_of_range = check == ProgramCheck::fetch_address_exception ||
                            check == ProgramCheck::data_address_exception;
  // Without the address exception mechanism only the storage control notices (Input X'7D').
  if (out_of_range && !storage().protection_enabled()) {
    return hardware_check(in7d::out_of_range, "address outside the installed storage");
  }
  control_.level1_requests |= all_requests[first_program_check + static_cast<int>(check)].bit;
}

void Ccu3745::hardware_check(Halfword checks, const char* cause) {
  control_.hardware_checks |= checks;
  if (!control_.bypass_check_stop) hardstop(cause);
}

void Ccu3745::supervisor_call() { control_.other_requests |= in7f::supervisor_call; }

Halfword Ccu3745::level1_requests() const {
  Halfword bits = control_.level1_requests;
  if (control_.hardware_checks != 0) bits |= in7e::hardware_summary;
  for (std::size_t bus = 0; bus < buses_.size(); ++bus) {
    if (buses_[bus].line_adapter_level1.raised()) bits |= in7e::line_adapter[bus];
    if (buses_[bus].channel_adapter_level1.raised()) bits |= in7e::channel_adapter[bus];
    if (buses_[bus].registers.errors != 0) bits |= in7e::ioc_summary[bus];
  }
  return bits;
}

Halfword Ccu3745::adapter_requests() const {
  Halfword bits = 0;
  for (std::size_t level = 0; level < 2; ++level) {
    std::array<bool, 2> raised{};
    for (std::size_t bus = 0; bus < buses_.size(); ++bus) {
      raised[bus] = (level == 0 ? buses_[bus].level2 : buses_[bus].level3).raised();
      if (raised[bus]) bits |= in77::request[level][bus];
    }
    const bool ioc2 = raised[1] && (!raised[0] || control_.ioc2_has_turn[level]);
    if (raised[0] || raised[1]) bits |= in77::priority[level][ioc2 ? 1 : 0];
  }
  return bits;
}

[[gnu::always_inline]] inline Levels Ccu3745::wired_levels() const {
  Levels levels = 0;
#pragma GCC unroll 2
  for (const IocBus& bus : buses_) {
    if (bus.line_adapter_level1.raised() || bus.channel_adapter_level1.raised()) [[unlikely]] {
      levels |= level_bit(1);
    }
    if (bus.level2.raised()) levels |= level_bit(2);
    if (bus.level3.raised()) levels |= level_bit(3);
  }
  return levels;
}

[[gnu::always_inline]] inline Levels Ccu3745::requests_with(Levels wired) const {
  const Halfword others = control_.other_requests;
  Levels levels =
      wired | levels_by_byte[0][high_byte(others)] | levels_by_byte[1][low_byte(others)];
  if (((wired & level_bit(1)) | control_.level1_requests | control_.hardware_checks |
       buses_[0].registers.errors | buses_[1].registers.errors) != 0) [[unlikely]] {
    const Halfword ignored = control_.adapter_level1_masked ? in7e::adapters : 0;
    levels &= ~level_bit(1);
    if ((level1_requests() & ~ignored) != 0) levels |= level_bit(1);
  }
  return levels;
}

Levels Ccu3745::requests() const { return requests_with(wired_levels()); }

std::string Ccu3745::request_names(Level level) const {
  std::string names;
  const auto add = [&names](std::string_view name) {
    names.append(names.empty() ? "" : ", ").append(name);
  };
  for (const IocBus& bus : buses_) {
    const bool first = bus.id() == BusId::ioc1;
    if (level == 2 && bus.level2.raised()) add(first ? "IOC1 line adapter" : "IOC2 line adapter");
    if (level == 3 && bus.level3.raised()) {
      add(first ? "IOC1 channel adapter" : "IOC2 channel adapter");
    }
  }
  const Halfword bits = level == 1 ? level1_requests() : control_.other_requests;
  for (const Request& request : all_requests) {
    if (request.level == level && (bits & request.bit) != 0) add(request.name);
  }
  return names;
}

std::optional<Fullword> Ccu3745::peek(Byte address) const {
  if (address < general_register_count() || is_plain_local_store(address) ||
      within(address, zero, iohi_holding)) {
    return local_store(address);
  }
  if (const Address* pointer = pointer_register(buses_, address)) return *pointer;
  const IocBus::Registers& ioc1 = buses_[0].registers;
  const IocBus::Registers& ioc2 = buses_[1].registers;
  switch (address) {
    case Input::storage_size:
      return storage().size() > four_megabytes ? in70::eight_megabytes : in70::four_megabytes;
    case Input::data_entry: return operator_registers.data_entry;
    case Input::function_select: return operator_registers.function_select;
    case Input::insert_key: return control_.addressed_key;
    case Input::lagging_address: return lar();
    case Input::cscw: return make_halfword(ioc1.cscw, ioc2.cscw);
    case Input::ioc_level1_requests: return make_halfword(ioc1.errors, ioc2.errors);
    case Input::adapter_requests: return adapter_requests();
    case Input::read_utility: return utility();
    case Input::read_counter: return read_counter();
    case Input::branch_trace_pointer: return operator_registers.branch_trace_pointer;
    case Input::branch_trace_count: return operator_registers.branch_trace_count;
    case Input::hardware_checks: return control_.hardware_checks;
    case Input::level1_requests: return level1_requests();
    case Input::other_requests: return control_.other_requests;
    default: return std::nullopt;
  }
}

[[gnu::always_inline]] inline Fullword Ccu3745::usual_input(Byte address) {
  if (address == Input::other_requests) return control_.other_requests;
  if (address != Input::adapter_requests) return peek(address).value_or(0);
  const Halfword value = adapter_requests();
  // The bus that a level has just been told to serve gives way next time.
  if (level() == 2 || level() == 3) {
    const std::size_t row = level() - 2;
    if ((value & in77::priority[row][0]) != 0) control_.ioc2_has_turn[row] = true;
    if ((value & in77::priority[row][1]) != 0) control_.ioc2_has_turn[row] = false;
  }
  return value;
}

std::optional<Fullword> Ccu3745::input(Byte address) {
  return usual_3745.input[address] ? usual_input(address) : peek(address);
}

[[gnu::always_inline]] inline void Ccu3745::reset_requests(Fullword value) {
  const Resets& byte0 = resets_by_byte[0][high_byte(value)];
  const Resets& byte1 = resets_by_byte[1][low_byte(value)];
  control_.level1_requests &= ~(byte0.level1 | byte1.level1);
  control_.other_requests &= ~(byte0.others | byte1.others);
  if ((value & out77::hardware_checks) != 0) control_.hardware_checks = 0;
  if ((value & out77::interval_timer) != 0) await_tick();
}

inline bool Ccu3745::output_goes_out(Byte address, Fullword value) {
  return address == Output::miscellaneous_control2 && (value & out77::interval_timer) != 0;
}

// A few tests cost less than the jump of a switch.
[[gnu::always_inline]] inline void Ccu3745::usual_output(Byte address, Fullword value) {
  if (address == Output::miscellaneous_control2) {
    reset_requests(value);
  } else if (address >= Output::set_mask) {
    const bool set = address == Output::set_mask;
    set ? mask(levels_in_mask(value)) : unmask(levels_in_mask(value));
    if ((value & mask::adapter_level1) != 0) control_.adapter_level1_masked = set;
  } else if (address >= Output::set_pci_level2) {
    static constexpr std::array pci = {in7f::pci_level2, in7f::pci_level3, in7f::pci_level4};
    control_.other_requests |= pci[address - Output::set_pci_level2];
  } else if (Address* pointer = pointer_register(buses_, address)) {
    *pointer = value;
  } else {
    set_local_store(address, value);
  }
}

bool Ccu3745::output(Byte address, Fullword value) {
  if (usual_3745.output[address] || is_plain_local_store(address)) {
    usual_output(address, value);
    return true;
  }
  switch (address) {
    case Output::hardstop: hardstop("Output X'70'"); break;
    case Output::display1:
      operator_registers.display1 = value;
      signal_moss(MossSignal::display1);
      break;
    case Output::display2:
      operator_registers.display2 = value;
      signal_moss(MossSignal::display2);
      break;
    case Output::set_key: set_key(value); break;
    case Output::storage_control: break;  // There is no cache or ECC logic to put into a mode.
    case Output::miscellaneous_control1: control_buses_and_moss(value); break;
    case Output::force_alu_check:
      hardware_check(in7d::alu_compare | in7d::z_register_parity,
                     "ALU check forced by Output X'78'");
      break;
    case Output::set_utility: set_utility(value); break;
    case Output::set_counter: set_counter(value); break;
    default: return within(address, zero, iohi_holding);  // These four take it as a no-op.
  }
  return true;
}

void Ccu3745::set_key(Fullword value) {
  if ((value & out73::enable) != 0 && !storage().protection_enabled()) {
    storage().set_protection(true);
  }
  const bool modify = (value & out73::modify) != 0 && user_key(level()) == 0;
  const Byte key = value & out73::key;
  const Halfword type = value & out73::key_type;

  if (type == out73::user_key) {
    const Byte user = high_byte(value) & out73::user_key_address;
    const bool program = within(user, out73::program_levels + 1, out73::program_levels + 5);
    if (modify && program) set_user_key(user - out73::program_levels, key);
    if (modify && user == out73::any_adapter) {
      for (IocBus& bus : buses_) bus.registers.adapter_key = key;
    }
    if (modify && (program || user == out73::any_adapter)) control_.last_user_key = key;
    control_.addressed_key = control_.last_user_key;
    return;
  }

  const Address first = value & ~Address{0xFF};
  const Address size = type == out73::exception_key ? exception_block : key_block;
  if (first % size != 0) return;  // "Storage modularity is not respected"
  for (Address address = first; address < first + size; address += Storage::block_size) {
    Storage::Block block = storage().block(address);
    if (type == out73::storage_key) {
      control_.addressed_key = block.key = modify ? key : block.key;
    } else {
      bool& flag = type == out73::exception_key ? block.absent : block.read_only;
      if (modify) flag = (key & 1) != 0;
      control_.addressed_key = flag ? 1 : 0;
    }
    storage().set_block(address, block);
  }
}

void Ccu3745::control_buses_and_moss(Fullword value) {
  constexpr std::array reset_bus = {out76::reset_ioc1, out76::reset_ioc2};
  for (std::size_t bus = 0; bus < buses_.size(); ++bus) {
    if ((value & reset_bus[bus]) != 0)
      buses_[bus].registers.errors = buses_[bus].registers.cscw = 0;
  }
  if ((value & out76::moss_request) != 0) signal_moss(MossSignal::request);
  if ((value & out76::moss_response) != 0) signal_moss(MossSignal::response);
}

Halfword Ccu3745::utility() const {
  const Latches level5 = latches(background_level);
  Halfword bits = (level5.c ? utility::level5_c : 0) | (level5.z ? utility::level5_z : 0);
  if (level() == 1 && interrupted_level() != no_level) {
    bits |= utility::interrupted(interrupted_level());
  }
  return bits;
}

void Ccu3745::set_utility(Fullword value) {
  const auto on = [value](Halfword bit) { return (value & bit) != 0; };
  if (!on(utility::inhibit_latches)) {
    set_latches(background_level, {.c = on(utility::level5_c), .z = on(utility::level5_z)});
  }
  for (std::size_t bus = 0; bus < buses_.size(); ++bus) {
    if (on(utility::set_aio_stop[bus])) control_.aio_stop_mode[bus] = true;
    if (on(utility::reset_aio_stop[bus])) control_.aio_stop_mode[bus] = false;
  }
  update_aio(false);
  if (on(utility::set_bypass)) control_.bypass_check_stop = true;
  if (on(utility::reset_bypass)) control_.bypass_check_stop = false;
  if (on(utility::ipl_request)) signal_moss(MossSignal::ipl_request);
  if (on(utility::power_off)) signal_moss(MossSignal::power_off);
}

// In real CCU cycles, whatever the speed of this one.
std::uint64_t Ccu3745::raw_count() const {
  if (!control_.counter.utilization) return scheduler().now().time_since_epoch() / real_cycle_time;
  const std::uint64_t busy = busy_cycles() + buses_[0].stolen_cycles() + buses_[1].stolen_cycles();
  return busy * architecture().cycle_time.count() / real_cycle_time.count();
}

Fullword Ccu3745::read_counter() const {
  const Counter& counter = control_.counter;
  if (!counter.enabled) return counter.origin;
  const int shift = counter.low_resolution ? low_resolution_shift : 0;
  return (raw_count() - counter.origin) >> shift & counter_mask;
}

void Ccu3745::set_counter(Fullword value) {
  const Fullword frozen = read_counter();
  control_.counter = {.enabled = (value & out7a::enable) != 0,
                      .low_resolution = (value & out7a::low_resolution) != 0,
                      .utilization = (value & out7a::utilization) != 0};
  control_.counter.origin = control_.counter.enabled ? raw_count() : frozen;
}

void Ccu3745::run_for(std::uint64_t cycles) { Runner(*this, usual_3745, cycles).run(); }

// R1 is never register 0.
void Ccu3745::adapter_io(const Instruction& instruction, Fullword* registers, Latches& latches) {
  Fullword bits = instruction.value;
  if (instruction.op == Op::IOH) {
    bits = instruction.r2 == 0 ? local_store(ioh_address_substitution) : registers[instruction.r2];
  }
  const IohAddress address{static_cast<Halfword>(bits)};
  set_local_store(ioh_holding, address.bits);
  set_local_store(iohi_holding, address.bits);

  const Halfword sent = address.input() ? 0 : registers[instruction.r1];
  const std::optional<IohReply> reply = bus(address.bus()).ioh(address, sent);
  if (reply && address.input()) registers[instruction.r1] = reply->data;
  const bool exception = reply && reply->exception;
  latches = {.c = exception, .z = !exception};

  if (!tracer().wants<trace::Ioh>()) return;
  using Result = trace::Ioh::Result;
  tracer().emit(trace::Ioh{
      .issuer = tracer().issuer,
      .address = address.bits,
      .input = address.input(),
      .data = reply && address.input() ? reply->data : sent,
      .result = exception ? Result::exception : (reply ? Result::done : Result::time_out)});
}

void Ccu3745::hardstop_changed(bool on) { update_aio(on); }

void Ccu3745::update_aio(bool hardstopped) {
  for (std::size_t bus = 0; bus < buses_.size(); ++bus) {
    buses_[bus].set_aio_stopped(hardstopped || control_.aio_stop_mode[bus]);
  }
}

void Ccu3745::signal_moss(MossSignal signal) {
  if (moss_) moss_(signal);
}

void Ccu3745::describe(Fields& fields) {
  Ccu::describe(fields);
  Control& c = control_;
  fields("buses", buses_)("interval_timer", interval_timer_);
  fields("level1_requests", c.level1_requests)("other_requests", c.other_requests);
  fields("hardware_checks", c.hardware_checks)("addressed_key", c.addressed_key);
  fields("last_user_key", c.last_user_key)("adapter_level1_masked", c.adapter_level1_masked);
  fields("bypass_check_stop", c.bypass_check_stop)("aio_stop_mode", c.aio_stop_mode);
  fields("ioc2_has_turn", c.ioc2_has_turn)("counter_enabled", c.counter.enabled);
  fields("counter_low_resolution", c.counter.low_resolution);
  fields("counter_utilization", c.counter.utilization)("counter_origin", c.counter.origin);
  OperatorRegisters& o = operator_registers;
  fields("data_entry", o.data_entry)("function_select", o.function_select);
  fields("display1", o.display1)("display2", o.display2);
  fields("branch_trace_pointer", o.branch_trace_pointer);
  fields("branch_trace_count", o.branch_trace_count);
  fields("address_compare", address_compare_)("branch_trace", branch_trace_);
  watching = address_compare_ || branch_trace_;
}

}  // namespace emu3745::ccu
