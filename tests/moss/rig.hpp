// A 3745 that has been powered on, and its console.
#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "core/file.hpp"
#include "moss/moss.hpp"
#include "tests/support/channel_host.hpp"
#include "tests/support/paths.hpp"
#include "toolchain/assembler.hpp"

namespace emu3745::test {

/// The MOSS area of a controller with 4M.
inline constexpr Address area = 0x3FF800;
inline const char* const completes = " MAIL MOINIT";

inline machine::Description with_adapters(
    std::vector<machine::ChannelAdapterDescription> adapters) {
  return {.channel_adapters = std::move(adapters)};
}

class Controller : public trace::Sink {
 public:
  explicit Controller(const machine::Description& description = with_adapters({{.number = 5}}))
      : machine(description) {
    machine.tracer().add(*this, trace::only(trace::Category::console));
    machine.power_on();
    machine.run_for(1ms);
  }
  ~Controller() override { machine.tracer().remove(*this); }

  void write(const trace::Record& record) override {
    const auto* panel = std::get_if<trace::Panel>(&record.event);
    if (panel == nullptr) return;
    console.push_back(
        fmt::format("{:03X}{}{}", panel->code, panel->message.empty() ? "" : " ", panel->message));
  }
  /// How many lines of the console hold `text`.
  std::size_t said(const std::string& text) const {
    return std::ranges::count_if(
        console, [&](const std::string& line) { return line.find(text) != std::string::npos; });
  }
  Bytes storage(Address address, std::size_t length) {
    return to_bytes(machine.storage().bytes().subspan(address, length));
  }

  machine::Machine machine;
  std::vector<std::string> console;
};

/// `body` is entered at X'100', with base register 0 pointing to the MOSS area. It may use
/// `MAIL code` to issue a Mailbox Out command, and the CCU waits after its last line.
inline toolchain::Assembly program(const std::string& body) {
  return toolchain::assemble(R"(
         COPY  moss
         MACRO
         MAIL  &CODE
         LRI   3(1),&CODE
         STC   3(1),MOSSOUT+MBCMD(0)
         LA    3,MOSSREQ
         OUT   3,X'76'
         MEND
         ORG   0
         DC    XL256'00'
BEGIN    OUT   1,X'44'
         OUT   1,X'45'
         OUT   1,X'46'
)" + body + R"(
         EXIT
         END   BEGIN
)",
                             Model::ibm3745, {{source_path("programs/include")}});
}

inline Bytes entry_record(Address entry) {
  Bytes record;
  append_fullword(record, entry);
  return record;
}

/// Appendix F's commands, each of which must end with channel end and device end.
inline void load(ChannelHost& host, ByteView text, Address entry, std::size_t block = 512) {
  REQUIRE(host.execute(host.input(0x05, 1)).status == 0x0C);
  for (std::size_t at = 0; at < text.size(); at += block) {
    const bool last = at + block >= text.size();
    const CcwEnd end = host.execute(
        host.output(last ? 0x09 : 0x01, text.subspan(at, last ? text.size() - at : block)));
    REQUIRE(end.status == 0x0C);
    REQUIRE(end.residual == 0);
  }
  REQUIRE(host.execute(host.output(0x01, entry_record(entry))).status == 0x0C);
}

inline void load_and_run(Controller& controller, ChannelHost& host, const toolchain::Image& image) {
  load(host, image.bytes, image.entry);
  controller.machine.run_for(1ms);
}

}  // namespace emu3745::test
