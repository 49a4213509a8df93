#include "tests/peers/vtam_channel.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/channel_codes.hpp"

namespace emu3745::test {
namespace {

constexpr Byte first_write_start = 0x31;
constexpr Byte first_read_start = 0x32;
constexpr Byte other_start_code = 0x60;  ///< Turns either into the second, and back
constexpr Byte restart_reset = 0x93;
constexpr Byte sense_not_initialized = 0x02;
constexpr Byte go_on = s370::chain_command | s370::suppress_length;

constexpr std::size_t fid1_size = 10;
/// VTAM's output buffers are as long as its input buffers. Ours are short, so that PIUs are data
/// chained whatever UNITSZ is.
constexpr std::size_t output_buffer_size = 156;

// Places among the six fixed CCWs.
constexpr std::size_t write_no_op = 2;
constexpr std::size_t read_no_op = 3;

s370::Word fixed_ccw(Byte command, Byte flags) {
  return {.command = command, .flags = flags, .count = 1, .has_area = false};
}

[[noreturn]] void give_up(const s370::Program& program, const s370::Completion& end) {
  throw Error(fmt::format("VTAM gives the NCP up: CCW {}, command {:02X}, ended with {:02X}{:02X}",
                          end.last, program[end.last].command, end.status, end.channel_status));
}

}  // namespace

UnitCheck::UnitCheck(Byte failed_command, Byte sense_byte)
    : Error(fmt::format("command {:02X} ended with unit check and sense {:02X}", failed_command,
                        sense_byte)),
      command(failed_command),
      sense(sense_byte) {}

// --- Loading ---

s370::Completion VtamChannel::run_alone(s370::Word word) {
  word.flags = go_on;
  return hercules_.run(device_, {std::move(word), s370::control(channel_command::no_op)});
}

bool VtamChannel::needs_load() {
  s370::Completion end;
  // An adapter is off line for a moment after power-on.
  wait_until(
      [&] {
        end = run_alone(s370::input(channel_command::sense, 1));
        return (end.status & unit_status::unit_check) == 0;
      },
      "an answer to Sense");
  if ((end.data.at(0) & sense_not_initialized) != 0) return true;
  return (run_alone(s370::control(restart_reset)).status & unit_status::unit_check) != 0;
}

void VtamChannel::load(const Load& steps) {
  for (const s370::Word& step : steps) {
    s370::Program program = s370::chain({step, s370::control(channel_command::no_op)});
    if (step.command == channel_command::write_ipl) {
      program.insert(program.begin(), s370::input(channel_command::sense, 1, go_on));
    }
    const s370::Completion end = hercules_.run(device_, program);
    if ((end.status & ~unit_status::attention) != unit_status::ended) give_up(program, end);
  }
}

void VtamChannel::hook() {
  hercules_.take_status(device_);
  write_start_ = first_write_start;
  read_start_ = first_read_start;
  slowdown = false;
  // ISTINCDL has the first write go on to read, in place of the attention that was lost.
  attention_ = true;
  queued_.clear();
  read_.clear();
}

// --- Building (ISTZEMAB, ISTZEMBB) ---

void VtamChannel::add_writes(s370::Program& program) {
  for (const Bytes& piu : queued_) {
    const bool last_piu = &piu == &queued_.back();
    for (ByteView rest = piu; !rest.empty();) {
      const bool plain_write = !last_piu && rest.size() == piu.size();
      const ByteView buffer = rest.first(std::min(rest.size(), output_buffer_size));
      rest = rest.subspan(buffer.size());
      program.push_back(
          s370::output(plain_write ? channel_command::write : channel_command::write_break, buffer,
                       rest.empty() ? go_on : s370::chain_data | s370::suppress_length));
      program.push_back(s370::transfer(program.size() + 1));
    }
    if (piu.size() > output_buffer_size) ++counts.writes_of_several_buffers;
  }
  if (queued_.size() > 1) ++counts.writes_of_several_pius;
  // Status modifier skips the first of the two TICs.
  program.back().target = attention_ ? read_no_op : write_no_op;
  program.push_back(s370::transfer(read_no_op));
}

void VtamChannel::add_reads(s370::Program& program) const {
  program.push_back(fixed_ccw(read_start_, go_on));
  for (std::size_t unit = 0; unit < buffers_.units; ++unit) {
    program.push_back(s370::transfer(program.size() + 1));
    program.push_back(s370::input(channel_command::read, buffers_.unit_size, go_on));
  }
  program.push_back(s370::control(channel_command::no_op));
}

// --- Running, and the endings (ISTZFM3B, ISTZFM0B) ---

Byte VtamChannel::sense() {
  return hercules_.run(device_, {s370::input(channel_command::sense, 1)}).data.at(0);
}

s370::Completion VtamChannel::run(const s370::Program& program) {
  s370::Completion end = hercules_.run(device_, program);
  const Byte command = program[end.last].command;
  if ((end.status & unit_status::unit_check) != 0) throw UnitCheck(command, sense());
  const bool refused_write =
      channel_command::is_output(command) && (end.status & unit_status::unit_exception) != 0;
  constexpr Byte tolerated = unit_status::attention | unit_status::unit_exception;
  if ((end.status & ~tolerated) != unit_status::ended ||
      (end.channel_status & ~(refused_write ? s370::incorrect_length : 0)) != 0) {
    give_up(program, end);
  }
  attention_ = (end.status & unit_status::attention) != 0;
  return end;
}

void VtamChannel::write() {
  // When VTAM is short of storage it writes with no read buffers attached. Every third time, we do.
  const bool can_read = ++writes_ % 3 != 0;
  s370::Program program{fixed_ccw(write_start_, go_on), s370::transfer(0),
                        fixed_ccw(channel_command::no_op, 0),
                        fixed_ccw(channel_command::no_op, can_read ? s370::chain_command : 0)};
  add_reads(program);
  const std::size_t first_write = program[1].target = program.size();
  const bool had_attention = attention_;
  add_writes(program);

  s370::Completion end = run(program);
  const bool on_write = end.last == 0 || end.last >= first_write;
  if (on_write && (end.status & unit_status::unit_exception) != 0) {
    // The whole program is written again, with the same start code.
    ++counts.refused_writes;
    slowdown = attention_ = true;
    return;
  }
  if (on_write) {
    if (!attention_ || program[end.last].command != channel_command::write_break) {
      give_up(program, end);
    }
  } else if (end.last == read_no_op) {
    attention_ = true;
  } else if (end.last != write_no_op) {
    if (!had_attention) ++counts.reads_after_status_modifier;
    take_read(program, end);
  }
  queued_.clear();
  write_start_ ^= other_start_code;
}

void VtamChannel::read() {
  s370::Program program;
  add_reads(program);
  take_read(program, run(program));
}

void VtamChannel::take_read(const s370::Program& program, const s370::Completion& end) {
  const Byte command = program[end.last].command;
  if (command == read_start_ && (end.status & unit_status::unit_exception) != 0) return;
  if (command != channel_command::read) give_up(program, end);
  read_start_ ^= other_start_code;
  deblock(end.data);
}

void VtamChannel::deblock(ByteView units) {
  const std::size_t before = read_.size();
  while (!units.empty()) {
    // A PIU begins a unit, behind the pad, and its count alone says how many units it takes.
    const std::size_t header = buffers_.pad + fid1_size;
    const std::size_t size = header + (units.size() < header ? 0 : get_halfword(units, header - 2));
    if (size > units.size()) throw Error("a PIU is cut short: " + to_hex(units));
    read_.push_back(to_bytes(units.first(size).subspan(buffers_.pad)));
    const std::size_t taken = (size + buffers_.unit_size - 1) / buffers_.unit_size;
    if (taken > 1) ++counts.reads_of_several_units;
    units = units.subspan(std::min(units.size(), taken * buffers_.unit_size));
  }
  if (read_.size() > before + 1) ++counts.reads_of_several_pius;
}

void VtamChannel::flush() {
  while (can_write()) write();
}

Bytes VtamChannel::receive() {
  while (read_.empty()) {
    if (can_write()) {
      write();
    } else if (attention_) {
      read();
    } else {
      // ISTZFMAB does not look at the status.
      hercules_.await_any_status(device_);
      attention_ = true;
    }
  }
  Bytes piu = std::move(read_.front());
  read_.pop_front();
  return piu;
}

}  // namespace emu3745::test
