#include "channel_adapter/type2/adapter.hpp"

#include <algorithm>
#include <utility>

namespace emu3745::channel_adapter::type2 {
namespace {

using namespace unit_status;
namespace command = channel_command;

enum class Register : Byte {
  incwar = 0x50,
  outcwar = 0x51,
  count = 0x52,
  sense = 0x53,
  status = 0x54,
  control = 0x55,
  checks = 0x56,  // As an Output, it resets bits of the control register
  mode = 0x57,
  bus_out = 0x58,
  data_address = 0x59,
  data_buffer = 0x5A,
  tags = 0x5B,
  command = 0x5C,
};

constexpr Byte sense_not_initialized = bit(6);
constexpr Byte sense_abort = bit(7);

// Input and Output X'55'
namespace control {
constexpr Halfword zero_count_override = byte0_bit(1);
constexpr Halfword incwar_valid = byte0_bit(2);
constexpr Halfword outcwar_valid = byte0_bit(3);
constexpr Halfword program_requested = byte0_bit(4);
constexpr Halfword request_attention = byte0_bit(6);
constexpr Halfword active = byte0_bit(7);
constexpr Halfword write_break = byte1_bit(1);
constexpr Halfword channel_stop = byte1_bit(2);
constexpr Halfword reset = byte1_bit(3);
constexpr Halfword selected(int adapter) { return byte1_bit(adapter == 1 ? 7 : 6); }
}  // namespace control

// Input X'56'
constexpr Halfword invalid_cwar = byte0_bit(0);
constexpr Halfword invalid_control_word = byte0_bit(1);
constexpr Halfword cycle_steal_address = byte0_bit(2);

// Output X'57'
namespace mode {
constexpr Halfword ipl_required = byte0_bit(7);
constexpr Halfword request_level3 = byte1_bit(0);
constexpr Halfword reset_level1 = byte1_bit(2);
constexpr Halfword reset_level3 = byte1_bit(3);
constexpr Halfword adapter1 = byte1_bit(4);
constexpr Halfword reset_reset = byte1_bit(5);
constexpr Halfword reset_channel_stop = byte1_bit(6);
constexpr Halfword disable = byte1_bit(7);
}  // namespace mode

// Input X'58', which also has byte X of the cycle steal address
constexpr Halfword interface_enabled = byte1_bit(4);

// A control word is two bits of type, two flags, ten bits of count and 18 of address.
namespace word {
constexpr Address length = 4;
constexpr Byte type = bit(0) | bit(1);
constexpr Byte out_stop = bit(1);
constexpr Byte in = bit(0);
constexpr Byte tic = bit(0) | bit(1);
constexpr Byte zero_count_override = bit(2);
constexpr Byte chain = bit(3);
constexpr int count_shift = 18;
constexpr Halfword longest = 0x3FF;
constexpr Address highest_address = 0x3FFFF;
}  // namespace word

}  // namespace

Adapter::Adapter(Scheduler& scheduler, Storage& storage, ChannelInterface& channel,
                 const Options& options)
    : storage_(storage),
      channel_(channel),
      options_(options),
      selected_(options.number == 1),
      step_timer_(scheduler, [this] { step(); }) {}

void Adapter::require_ipl() {
  const bool idle = state_.phase == Phase::idle;
  state_ = {.phase = idle ? Phase::idle : Phase::ending,
            .status = idle && !initialized_ ? state_.status : Byte{device_end | unit_check},
            .channel_end_given = state_.channel_end_given};
  initialized_ = false;
  step_soon();
}

void Adapter::power_on() {
  require_ipl();
  state_.status = device_end | unit_check;
}

// --- The channel's side ---

bool Adapter::select(Byte address, Byte code) {
  if (address != options_.address || state_.disabled) return false;
  if (code == command::write_ipl) {
    if (on_write_ipl_) on_write_ipl_();
    state_ = {.phase = Phase::transferring, .command = code, .level3 = true};
    initialized_ = true;
    channel_.present_initial_status(address, 0);
    return true;
  }
  if (channel_command::is_output(code) && on_output_command_) on_output_command_();
  const Byte status = start(code);
  channel_.present_initial_status(address, status);
  step_soon();
  return true;
}

// Sense and No-Op need nothing of the program, so they are answered even if it has stalled.
Byte Adapter::start(Byte code) {
  if (state_.phase != Phase::idle) return busy;
  if (code == command::test_io) return std::exchange(state_.status, 0);
  if (state_.status != 0) return busy | std::exchange(state_.status, 0);
  if (code == command::no_op) return ended;
  if (code == command::sense) {
    state_.phase = Phase::sensing;
    state_.channel_end_given = false;
    return 0;
  }
  if (!initialized_) return ended | unit_check;
  if (state_.level3) return busy;

  state_.command = code;
  state_.sense = 0;
  state_.conditions &= ~control::write_break;
  if (code != command::write && code != command::write_break && code != command::read) {
    state_.phase = Phase::ending;
    state_.channel_end_given = true;
    state_.level3 = true;
    return channel_end;
  }
  if (!control_word_address().valid) return ended | unit_exception;
  if (code == command::write_break) state_.conditions |= control::write_break;
  state_.phase = Phase::transferring;
  state_.channel_end_given = false;
  return 0;
}

// The channel answers the next transfer with a stop, which ends the command in the usual way.
void Adapter::halt(Byte /*address*/) { step_soon(); }

void Adapter::selective_reset(Byte address) {
  if (address == options_.address) system_reset();
}

void Adapter::system_reset() {
  state_ = {.level3_wanted = state_.level3_wanted, .disabled = state_.disabled};
  if (!initialized_) return;
  state_.conditions = control::reset;
  state_.level3 = true;
}

// --- The sequencer ---

void Adapter::step_soon() { step_timer_.start_unless_running(options_.cycle_time); }

// While it has a level 3 request, the adapter waits for the program.
void Adapter::step() {
  if (state_.phase == Phase::sensing) send_sense();
  if (state_.level3 || state_.phase == Phase::sensing) return;
  if (state_.phase == Phase::transferring && state_.status == 0) transfer();
  if (state_.status != 0) present_status();
  if (state_.phase != Phase::idle || state_.status != 0 || state_.level3) return;
  if (state_.attention_wanted &&
      channel_.present_status(options_.address, attention) != StatusReply::stacked) {
    state_.attention_wanted = false;
  }
  if (std::exchange(state_.level3_wanted, false)) {
    state_.conditions |= control::program_requested;
    state_.level3 = true;
  }
}

void Adapter::send_sense() {
  const std::array<Byte, 1> sense = {
      static_cast<Byte>(state_.sense | (initialized_ ? 0 : sense_not_initialized))};
  const Transfer moved = channel_.to_host(options_.address, sense);
  if (moved.count == 0 && !moved.stop) return;
  state_.phase = Phase::idle;
  channel_.present_status(options_.address, ended);
}

// One control word a step, so that a loop of them takes time and can be halted.
void Adapter::transfer() {
  if (!state_.control_word && !fetch_control_word()) return;
  // A count may run past the end of storage, so long as the host stops in time.
  const Address room = storage_.size() - std::min(state_.data_address, storage_.size());
  const bool beyond = room == 0 && state_.count != 0;
  std::array<Byte, 1> nowhere{};
  const std::span<Byte> data =
      beyond ? nowhere : storage_.bytes().last(room).first(std::min<Address>(room, state_.count));
  const Transfer moved = command::is_output(state_.command)
                             ? channel_.from_host(options_.address, data)
                             : channel_.to_host(options_.address, data);
  if (beyond && moved.count != 0) return check(cycle_steal_address);
  state_.data_address += moved.count;
  state_.count -= moved.count;
  if (moved.stop) {
    state_.conditions |= control::channel_stop;
    control_word_address().valid = false;
    end_transfer();
  } else if (state_.count == 0) {
    count_exhausted(std::exchange(state_.control_word, {}).value_or(0));
    step_timer_.start((moved.count / 2 + 2) * options_.cycle_time);
  } else if (moved.count == data.size()) {
    step_soon();
  }
}

bool Adapter::fetch_control_word() {
  ControlWordAddress& next = control_word_address();
  if (!next.valid) return false;
  if (!storage_.contains(next.address, word::length)) {
    check(invalid_cwar);
    return false;
  }
  const Fullword fetched = get_fullword(storage_.bytes(), next.address);
  const Byte flags = high_byte(fetched >> 16);
  const Address address = fetched & word::highest_address;
  const Halfword count = fetched >> word::count_shift & word::longest;
  if ((flags & word::type) == word::tic) {
    // A TIC must lead to a control word that moves data.
    const bool again = storage_.contains(static_cast<Halfword>(address), 1) &&
                       (storage_.bytes()[static_cast<Halfword>(address)] & word::type) == word::tic;
    next.address = address;
    again ? check(invalid_control_word) : step_soon();
    return false;
  }
  next.address += word::length;
  next.valid = (flags & word::chain) != 0;
  if (((flags & word::type) == word::in) != command::is_output(state_.command)) {
    check(invalid_control_word);
    return false;
  }
  state_.control_word = flags;
  state_.count = count;
  state_.data_address = address;
  return true;
}

void Adapter::count_exhausted(Byte control_word) {
  const bool chains = (control_word & word::chain) != 0;
  if ((control_word & word::zero_count_override) != 0) {
    state_.conditions |= control::zero_count_override;
    state_.level3 = true;
  } else if (!chains) {
    end_transfer();
  } else if ((control_word & word::type) == word::out_stop) {
    state_.phase = Phase::ending;
    state_.status = ended;
  }
}

void Adapter::end_transfer() {
  state_.control_word.reset();
  state_.phase = Phase::ending;
  state_.level3 = true;
  state_.channel_end_given =
      channel_.present_status(options_.address, channel_end) != StatusReply::stacked;
}

void Adapter::check(Halfword cause) {
  state_.checks |= cause;
  state_.sense |= sense_abort;
  control_word_address().valid = false;
  state_.status = device_end | unit_check;
}

void Adapter::present_status() {
  Byte status = state_.status;
  if (state_.phase != Phase::idle) {
    // Channel end is given once, and never after device end.
    status = state_.channel_end_given ? status & ~channel_end : status | channel_end;
    state_.phase = Phase::ending;
    state_.control_word.reset();
  }
  if (channel_.present_status(options_.address, status) == StatusReply::stacked) return;
  state_.status = 0;
  state_.channel_end_given = true;
  if ((status & device_end) != 0) state_.phase = Phase::idle;
}

Adapter::ControlWordAddress& Adapter::control_word_address() {
  return command::is_output(state_.command) ? state_.in : state_.out;
}

// --- The program's side ---

AdapterRequests Adapter::requests() const {
  AdapterRequests requests;
  if (state_.checks != 0) requests.level1 = AdapterRequests::channel_level1(options_.number);
  if (state_.level3) requests.levels2_and_3 = AdapterRequests::channel_level3(options_.number);
  return requests;
}

std::optional<Halfword> Adapter::input(Byte address, Byte /*level*/) {
  return selected_ ? peek(address) : std::nullopt;
}

std::optional<Halfword> Adapter::peek(Byte address) const {
  switch (static_cast<Register>(address)) {
    case Register::incwar: return state_.in.address;
    case Register::outcwar: return state_.out.address;
    case Register::count: return state_.count;
    case Register::sense:
      return make_halfword(state_.sense | (initialized_ ? 0 : sense_not_initialized), 0);
    case Register::status: return make_halfword(state_.status, 0);
    case Register::control: return control_register();
    case Register::checks: return state_.checks;
    case Register::bus_out:
      return (state_.disabled ? 0 : interface_enabled) | state_.data_address >> 16;
    case Register::data_address: return static_cast<Halfword>(state_.data_address);
    case Register::data_buffer: return make_halfword(state_.command, 0);
    case Register::tags: return 0;
    case Register::command: return command_register();
    case Register::mode: break;
  }
  return std::nullopt;
}

Halfword Adapter::control_register() const {
  Halfword value = state_.conditions | control::selected(options_.number);
  if (state_.in.valid) value |= control::incwar_valid;
  if (state_.out.valid) value |= control::outcwar_valid;
  if (state_.attention_wanted) value |= control::request_attention;
  if (state_.phase == Phase::transferring || state_.phase == Phase::ending) {
    value |= control::active;
  }
  return value;
}

// It is reset when the command ends, or IBM's test loader would start each test a second time.
Halfword Adapter::command_register() const {
  constexpr Halfword control_command = byte1_bit(4);
  if (state_.phase == Phase::idle) return 0;
  switch (state_.command) {
    case command::test_io: return 0;
    case command::write: return byte0_bit(1);
    case command::read: return byte0_bit(2);
    case command::write_break: return byte0_bit(6);
    case command::write_ipl: return byte1_bit(7);
    default: return control_command;
  }
}

bool Adapter::output(Byte address, Halfword value) {
  const auto target = static_cast<Register>(address);
  if (target == Register::mode) {
    selected_ = ((value & mode::adapter1) != 0) == (options_.number == 1);
  }
  if (!selected_) return target == Register::mode;
  const auto has = [value](Halfword bits) { return (value & bits) != 0; };
  switch (target) {
    case Register::incwar: state_.in.address = value; break;
    case Register::outcwar: state_.out.address = value; break;
    case Register::sense:
      state_.sense |= high_byte(value);
      if (high_byte(value) != 0) state_.status |= unit_check;
      break;
    case Register::status: state_.status |= high_byte(value); break;
    case Register::control:
      state_.in.valid |= has(control::incwar_valid);
      state_.out.valid |= has(control::outcwar_valid);
      state_.attention_wanted |= has(control::request_attention);
      break;
    case Register::checks:
      state_.in.valid &= !has(control::incwar_valid);
      state_.out.valid &= !has(control::outcwar_valid);
      state_.attention_wanted &= !has(control::request_attention);
      break;
    case Register::mode: set_mode(value); break;
    default: return false;
  }
  step_soon();
  return true;
}

void Adapter::set_mode(Halfword value) {
  const auto has = [value](Halfword bits) { return (value & bits) != 0; };
  if (has(mode::reset_level1)) state_.checks = 0;
  if (has(mode::reset_reset)) state_.conditions &= ~control::reset;
  if (has(mode::reset_channel_stop)) state_.conditions &= ~control::channel_stop;
  if (has(mode::reset_level3)) {
    state_.level3 = false;
    state_.conditions &= ~(control::program_requested | control::zero_count_override);
  }
  if (has(mode::request_level3)) state_.level3_wanted = true;
  state_.disabled = has(mode::disable);
  if (has(mode::ipl_required)) require_ipl();
}

void Adapter::describe(Fields& fields) {
  fields.bounded("phase", state_.phase, static_cast<Byte>(Phase::ending));
  fields("command", state_.command)("status", state_.status)("sense", state_.sense);
  fields("channel_end_given", state_.channel_end_given);
  fields("incwar", state_.in)("outcwar", state_.out)("control_word", state_.control_word);
  fields("data_address", state_.data_address)("count", state_.count);
  fields("conditions", state_.conditions)("checks", state_.checks)("level3", state_.level3);
  fields("level3_wanted", state_.level3_wanted)("attention_wanted", state_.attention_wanted);
  fields("disabled", state_.disabled)("initialized", initialized_)("selected", selected_);
  fields("step_timer", step_timer_);
}

}  // namespace emu3745::channel_adapter::type2
