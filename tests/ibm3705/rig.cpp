#include "tests/ibm3705/rig.hpp"

#include <fmt/format.h>

namespace emu3745::test {

machine::Description small_3705() {
  return {.model = Model::ibm3705,
          .storage_size = 64 << 10,
          .channel_adapters = {{.number = 1, .type = 2, .interfaces = {{.address = device}}}},
          .lines = {{.number = 0x20}}};
}

Rig::Rig(const machine::Description& description) : machine(description) {
  for (const auto& each : description.channel_adapters) {
    HostPort& port = machine.host_port(each.number);
    port.on_output([this](HostOutput&& output) {
      if (auto* ended = std::get_if<CcwEnd>(&output)) end_ = std::move(*ended);
      if (auto* status = std::get_if<UnsolicitedStatus>(&output)) {
        unsolicited.push_back(status->status);
      }
    });
    port.post(HostPresence{true});
  }
  machine.power_on();
}

Rig::~Rig() { machine.tracer().remove(recorder_); }

toolchain::Assembly Rig::load(std::string_view source) {
  toolchain::Assembly program = toolchain::assemble(source, Model::ibm3705);
  std::ranges::copy(program.bytes, machine.storage().bytes().begin() + program.origin);
  return program;
}

void Rig::run(std::string_view instructions) {
  machine.ccu().start(load(fmt::format(" ORG X'7000'\n{}\n EXIT\n", instructions)).origin);
  const Time limit = machine.now() + 1s;
  while (activity() == ccu::Ccu::Activity::running && machine.now() < limit) machine.run_for(10us);
  REQUIRE(activity() != ccu::Ccu::Activity::running);
}

Fullword Rig::in(Byte address) {
  run(fmt::format(" IN 1,{}\n OUT 1,X'1F'", address));
  return reg(0x1F);
}

void Rig::out(Byte address, Fullword value) {
  run(fmt::format(" LA 1,{}\n OUT 1,{}", value, address));
}

void Rig::store(Address address, std::string_view hex) {
  std::ranges::copy(from_hex(hex), machine.storage().bytes().begin() + address);
}

std::string Rig::stored(Address address, std::size_t length) {
  return to_hex(machine.storage().bytes().subspan(address, length));
}

void Rig::start(Byte command, Bytes data, Fullword count) {
  end_.reset();
  if (count == 0) count = std::max<Fullword>(data.size(), 1);
  machine.host_port(adapter).post(
      Ccw{.address = device, .command = command, .count = count, .data = std::move(data)});
  machine.run_until([this] { return end_.has_value(); }, 2ms);
}

CcwEnd Rig::end() {
  machine.run_until([this] { return end_.has_value(); }, 500ms);
  return end_.value_or(CcwEnd{});
}

CcwEnd Rig::execute(Byte command, Bytes data, Fullword count) {
  start(command, std::move(data), count);
  return end();
}

void Rig::ipl(std::string_view instructions) {
  const std::string source = fmt::format(
      " ORG X'400'\n DC H'0'\n DC AL2(FINISH-X'400')\n{}\nFINISH EQU *\n", instructions);
  start(channel_command::write_ipl, toolchain::assemble(source, Model::ibm3705).bytes);
}

}  // namespace emu3745::test
