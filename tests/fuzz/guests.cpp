// Guest programs that do anything at all to a full machine, while its peers send anything too.
#include <fmt/format.h>

#include <algorithm>

#include "tests/fuzz/machines.hpp"
#include "tests/fuzz/target.hpp"

namespace emu3745::fuzz {
namespace {

enum class Action : Byte { store, io, code, line, lan, host, wait, count };

void store(Storage& storage, Address address, ByteView bytes) {
  if (storage.contains(address, bytes.size()))
    std::ranges::copy(bytes, storage.bytes().begin() + address);
}

void execute(machine::Machine& machine, Bytes code) {
  const Address address = machine.storage().size() - 0x8000;
  append(code, ccu::encode(machine.description().model, {.op = ccu::Op::EXIT}));
  store(machine.storage(), address, code);
  machine.ccu().start(address);
}

/// Each four bytes are an adapter's address and the data; on a 3705, a register and the data.
Bytes io_program(Model model, Reader reader) {
  using ccu::Op;
  Bytes code;
  while (!reader.rest.empty()) {
    const auto address = static_cast<std::int32_t>(reader.take(2));
    append(code,
           ccu::encode(
               model, {.op = Op::LA, .r1 = 1, .value = static_cast<std::int32_t>(reader.take(2))}));
    const ccu::Instruction external{
        .op = address > 0xFF ? Op::IN : Op::OUT, .r1 = 1, .value = 0x40 + address % 0x40};
    append(code,
           ccu::encode(model, model == Model::ibm3705
                                  ? external
                                  : ccu::Instruction{.op = Op::IOHI, .r1 = 1, .value = address}));
  }
  return code;
}

template <class Ports, class Input>
void post_to_one(const Ports& ports, Byte number, Input input) {
  if (!ports.empty())
    std::next(ports.begin(), number % ports.size())->second->post(std::move(input));
}

LineInput line_input(Reader reader) {
  const Byte kind = reader.take(1);
  const auto on = [kind](int number) { return (kind & bit(number)) != 0; };
  switch (kind % 5) {
    case 0: return Frame{to_bytes(reader.rest), static_cast<FrameEnd>(kind / 5 % 3)};
    case 1: return Characters{to_bytes(reader.rest)};
    case 2: return LineBreak{on(0)};
    case 3: return DceLeads{on(0), on(1), on(2), on(3)};
    default: return CallProgress{static_cast<CallProgress::Result>(kind / 5 % 4)};
  }
}

LanInput lan_input(Reader reader) {
  const Byte kind = reader.take(1);
  switch (kind % 4) {
    case 0: return LanFrame{to_bytes(reader.rest)};
    case 1: return LanCarrier{kind > 3};
    case 2: return LanInserted{kind > 3};
    default: return LanSent{static_cast<LanSent::Result>(kind / 4 % 3)};
  }
}

HostInput host_input(Reader reader) {
  const Byte kind = reader.take(1);
  const Byte address = reader.take(1);
  switch (kind % 8) {
    case 0: return HostPresence{kind != 0};
    case 1: return HaltIo{address};
    case 2: return SelectiveReset{address};
    case 3: return SystemReset{};
    default: break;
  }
  Ccw ccw{.address = address,
          .command = static_cast<Byte>(reader.take(1)),
          .chain_command = (kind & bit(0)) != 0,
          .chain_data = (kind & bit(1)) != 0,
          .chained = (kind & bit(2)) != 0};
  if (channel_command::is_output(ccw.command)) ccw.data = to_bytes(reader.rest);
  ccw.count = ccw.data.empty() ? reader.take(2) : ccw.data.size();
  return ccw;
}

void perform(machine::Machine& machine, ByteView input) {
  const machine::Ports& ports = machine.ports();
  for (const ByteView piece : pieces(input)) {
    Reader reader{piece};
    const auto action = static_cast<Action>(reader.take(1) % static_cast<int>(Action::count));
    const Fullword operand = action == Action::io || action == Action::code
                                 ? 0
                                 : reader.take(action == Action::store ? 3 : 1);
    switch (action) {
      case Action::store: store(machine.storage(), operand, reader.rest); break;
      case Action::io: execute(machine, io_program(machine.description().model, reader)); break;
      case Action::code: execute(machine, to_bytes(reader.rest)); break;
      case Action::line: post_to_one(ports.line_ports, operand, line_input(reader)); break;
      case Action::lan: post_to_one(ports.lan_ports, operand, lan_input(reader)); break;
      case Action::host: post_to_one(ports.host_ports, operand, host_input(reader)); break;
      default: run_briefly(machine, operand * operand * 1ms);
    }
    run_briefly(machine, 100us);
  }
}

/// Keeps the address and data of each I/O instruction, and what each command found in storage.
struct Transcript final : trace::Sink {
  void write(const trace::Record& record) override {
    if (const auto* command = std::get_if<trace::Command>(&record.event)) {
      areas += fmt::format("00 {:06X} {}|", command->address, to_hex(command->parameters));
    }
    if (const auto* ioh = std::get_if<trace::Ioh>(&record.event)) {
      instructions += fmt::format("{}{:04X}{:04X}", ++count % 6 == 1 ? "|01" : "", ioh->address,
                                  ioh->data & 0xFFFF);
    }
  }
  std::string areas;
  std::string instructions;
  int count = 0;
};

void bare_3745(ByteView input) {
  machine::Machine machine(full_machine(Model::ibm3745));
  perform(machine, input);
}

// What the loader and relay do to each kind of adapter.
Seeds bare_3745_seeds() {
  Seeds seeds;
  for (std::size_t medium = 0; medium < app::demo::media().size(); ++medium) {
    Transcript transcript;
    const RunningRelay relay(medium, &transcript);
    const std::string& all = transcript.instructions;
    seeds.push_back(seed("05 00 08 | 03 00 E4 |" + transcript.areas +
                         all.substr(0, all.find('|', 1000)) + "|06 10"));
    seeds.push_back(
        seed(transcript.areas +
             all.substr(all.find('|', all.size() - std::min<std::size_t>(all.size(), 3000)))));
  }
  return seeds;
}

const Target bare_3745_target("guest_3745", 150, bare_3745, bare_3745_seeds);

void bare_3705(ByteView input) {
  machine::Machine machine(full_machine(Model::ibm3705));
  perform(machine, input);
}

// A line is set to receive SDLC, and the channel adapter is given a control word.
Seeds bare_3705_seeds() {
  return {seed("03 00 E4 | 01 0000 0840 0006 0028 0005 0091 0104 0000 0005 0095 | 03 00 00 C173 | "
               "06 10 | 01 0104 0000"),
          seed("05 00 08 | 00 001000 8100 2000 | 01 0017 0088 0010 1000 0015 2000 | 05 00 04 60 01 "
               "C1C2 | 01 0115 0000")};
}

const Target bare_3705_target("guest_3705", 300, bare_3705, bare_3705_seeds);

void bare_type4(ByteView input) {
  machine::Description description = full_machine(Model::ibm3705);
  description.channel_adapters = {{.number = 1, .type = 4, .esc = {{0x40, 0x43}}},
                                  {.number = 3, .type = 4}};
  machine::Machine machine(description);
  perform(machine, input);
}

// A Write goes to the extended buffer, a Read is served by cycle steal, and a program is loaded.
Seeds bare_type4_seeds() {
  const std::string on_line = "05 00 08 | 01 0027 040C |";
  return {seed(on_line + "05 00 04 40 01 02C103 | 01 0023 4000 002C 8120 0022 4600 | 01 012C 0000 "
                         "012D 0000"),
          seed(on_line + "05 00 04 60 02 0010 | 01 0023 6000 002F 1000 002C 4008 0022 8600 | 01 "
                         "0026 000C 0022 0A00"),
          seed(on_line + "05 00 04 60 05 00000006B840 | 06 02")};
}

const Target bare_type4_target("guest_type4", 150, bare_type4, bare_type4_seeds);

// A real program has brought the adapters to a state that chance would not reach.
void disturbed_relay(ByteView input) {
  Reader reader{input};
  RunningRelay relay(reader.take(1));
  perform(relay.machine, reader.rest);
  run_briefly(relay.machine, 50ms);
}

Seeds disturbed_relay_seeds() {
  Seeds seeds;
  for (std::size_t medium = 0; medium < 2 * app::demo::media().size(); ++medium) {
    Transcript transcript;
    const RunningRelay relay(medium, &transcript);
    const std::string& all = transcript.instructions;
    seeds.push_back(
        seed(fmt::format("{:02X}", medium) + transcript.areas +
             "06 08 | 03 00 00 C131 | 04 00 00 1040 | 05 00 04 60 02 0100" +
             all.substr(all.find('|', all.size() - std::min<std::size_t>(all.size(), 300)))));
  }
  return seeds;
}

const Target disturbed_relay_target("guest_relay", 30, disturbed_relay, disturbed_relay_seeds);

}  // namespace
}  // namespace emu3745::fuzz
