#include "tests/scanners/rig.hpp"

#include "core/binary_fields.hpp"
#include "core/overloaded.hpp"
#include "hptss/hptss.hpp"
#include "scanners/scanner.hpp"
#include "tests/support/old_state.hpp"

namespace emu3745::test {
namespace {

constexpr Address default_lvt = 0x880;
constexpr Address default_slvt = 0x1000;
constexpr std::string_view untouched = "A5A5A5A5";

Address trace_psa(int slot) { return 0x2500 + 0x20 * slot; }

int adapter_number(int line) { return 1 + (line < 1024 ? line / 32 : (line - 1024) / 2); }

}  // namespace

struct ScannerRig::Hardware {
  Hardware(ScannerRig& rig, const Installation& installed)
      : bus(scanners::adapter_bus(adapter_number(installed.line)), rig.storage),
        adapter(rig.scheduler, rig.tracer, bus,
                installed.line < 1024 ? scanners::scanner_rules : hptss::hptss_rules,
                adapter_number(installed.line)) {
    const scanners::LineOptions options{installed.speed, installed.interface_buffer,
                                        installed.option1_modem};
    const Byte first_place = installed.line % adapter.rules().lines;
    std::vector<hptss::HptssLine*> pair;
    for (int i = 0; i < (installed.other_installed ? 2 : 1); ++i) {
      const Byte place = first_place ^ i;
      if (installed.line < 1024) {
        lines.push_back(std::make_unique<scanners::ScannerLine>(adapter, place, options));
      } else {
        auto line = std::make_unique<hptss::HptssLine>(
            adapter, place, options, hptss::Cable{installed.x21_cable, installed.local_attach});
        pair.push_back(line.get());
        lines.push_back(std::move(line));
      }
    }
    if (pair.size() == 2) hptss::HptssLine::pair(*pair[0], *pair[1]);
    if (installed.other_dials) lines[1]->dial_for(*lines[0]);
  }
  void describe(Fields& fields) {
    fields("bus", bus)("adapter", adapter);
    for (const auto& line : lines) fields("line", *line);
  }

  IocBus bus;
  scanners::LineAdapter adapter;
  std::vector<std::unique_ptr<scanners::SerialLine>> lines;
};

ScannerRig::ScannerRig(const Installation& installation) : installation_(installation) {
  tracer.add(*this, trace::everything);
  install();
  post(dce_);
  for (const int side : {0, 1, 2, 3}) {
    const int line = installation.line ^ side / 2;
    put_fullword(storage.bytes(), default_lvt + 8 * line + 4 * (side % 2), psa(side));
  }
}

ScannerRig::~ScannerRig() = default;

IocBus& ScannerRig::bus() { return hardware_->bus; }

void ScannerRig::reset() { hardware_->adapter.reset(); }

void ScannerRig::install() {
  hardware_.reset();
  hardware_ = std::make_unique<Hardware>(*this, installation_);
  hardware_->lines[0]->port().on_output(
      [this](LineOutput&& output) { on_output(std::move(output)); });
}

LinePort& ScannerRig::give_up_port() {
  post(DceLeads{});
  owns_port_ = false;
  return hardware_->lines[0]->port();
}

void ScannerRig::replace_hardware() {
  if (!owns_port_) return;
  Bytes saved;
  FieldWriter writer(saved);
  hardware_->describe(writer);
  install();
  FieldReader reader(saved);
  hardware_->describe(reader);
  reader.finish();
}

void ScannerRig::forget(std::string_view flag) { forget_flag(*hardware_, flag); }

void ScannerRig::run(Duration duration) {
  replace_hardware();
  scheduler.run_for(duration);
}

void ScannerRig::put(Address address, std::string_view hex) {
  std::ranges::copy(from_hex(hex), storage.bytes().begin() + address);
}

std::string ScannerRig::get(Address address, std::size_t count) const {
  return to_hex(storage.bytes().subspan(address, count));
}

std::optional<Halfword> ScannerRig::ioh(Byte low, Halfword data) {
  issued_ = scheduler.now();
  const Byte high = scanners::adapter_address(adapter_number(installation_.line));
  const auto reply = bus().ioh({make_halfword(high, low)}, data);
  return reply ? std::optional(reply->data) : std::nullopt;
}

Byte ScannerRig::interface(int side) const {
  return (installation_.line % hardware_->adapter.rules().lines * 2) ^ side;
}

void ScannerRig::fill_psa(Address psa, std::string_view parameters) {
  put(psa, repeated("00", 16) + repeated(untouched, 3));
  put(psa, parameters);
}

void ScannerRig::start_trace(int slot, std::string_view parameters, bool initial) {
  put_fullword(storage.bytes(), default_slvt + 4 * slot, trace_psa(slot));
  fill_psa(trace_psa(slot), parameters);
  ioh(initial ? 0x10 : 0x00, make_halfword(0x2C, slot));
  run(1ms);
}

std::string ScannerRig::trace_status(int slot) { return await_status(trace_psa(slot), 0x7777); }

void ScannerRig::issue(Byte code, std::string_view parameters, int side) {
  fill_psa(psa(side), parameters);
  ioh(character_mode ? 0x12 : 0x10, make_halfword(code, interface(side)));
}

void ScannerRig::start_line(Byte code, int side) {
  ioh(character_mode ? 0x02 : 0x00, make_halfword(code, interface(side)));
}

std::optional<Halfword> ScannerRig::line_id() {
  replace_hardware();
  const Time limit = scheduler.now() + 2min;
  while (!bus().level2.raised()) {
    if (scheduler.next_due() > limit) {
      scheduler.run_until(limit);
      return std::nullopt;
    }
    scheduler.run_until(scheduler.next_due());
  }
  const Halfword broadcast = bus().id() == BusId::ioc1 ? 0x3011 : 0xB011;
  return bus().ioh({broadcast}, 0).value_or(IohReply{}).data;
}

std::optional<Halfword> ScannerRig::error_status() {
  run(1ms);
  return bus().line_adapter_level1.raised() ? ioh(0x11) : std::nullopt;
}

std::string ScannerRig::await_status(Address psa, Halfword id) {
  const auto taken = line_id();
  if (!taken) return "none";
  CHECK(*taken == id);
  std::string words;
  for (Address at = psa + 16; at < psa + 28 && get(at, 4) != untouched; at += 4) {
    words += (words.empty() ? "" : " ") + get(at, 4);
  }
  return words;
}

std::string ScannerRig::status(int side) { return await_status(psa(side), id(side)); }

std::string ScannerRig::command(Byte code, std::string_view parameters, int side) {
  issue(code, parameters, side);
  return status(side);
}

std::string ScannerRig::set_mode(std::string_view data, int side, std::string_view more_eor) {
  put(mode_area, repeated("00", 16));
  put(mode_area, data);
  Bytes ids;
  append_halfword(ids, id(side & ~1));
  append_halfword(ids, id(side | 1));
  return command(0x01, "00000000 10002400" + to_hex(ids) + std::string(more_eor), side);
}

void ScannerRig::bring_up(std::string_view mode) {
  REQUIRE(set_mode(mode).substr(0, 8) == "44010000");
  REQUIRE(command(0x02).substr(0, 8) == "4402009E");
}

std::string ScannerRig::halt(int side) {
  start_line(0xF0, side);
  return status(side);
}

void ScannerRig::post(LineInput input) {
  const bool taken = hardware_->lines[0]->port().post(std::move(input));
  REQUIRE(taken);
}

void ScannerRig::post_frame(std::string_view hex, FrameEnd end) { post(Frame{from_hex(hex), end}); }

std::string ScannerRig::answer(std::string_view characters) {
  for (int waited = 0; sent_.empty() && waited < 2000; ++waited) scheduler.run_for(1ms);
  run(1ms);
  post_characters(characters);
  return sent();
}

void ScannerRig::set_lead(bool DceLeads::*lead, bool on) {
  dce_.*lead = on;
  post(dce_);
}

void ScannerRig::on_output(LineOutput&& output) {
  const auto note = [this](const std::string& text) { sent_ += (sent_.empty() ? "" : " ") + text; };
  std::visit(Overloaded{
                 [&](const Frame& frame) {
                   note(to_hex(frame.bytes) + (frame.end == FrameEnd::aborted ? " abort" : ""));
                   if (loops_back) post(frame);
                 },
                 [&](const Characters& characters) {
                   sent_ += to_hex(characters.bytes);
                   if (loops_back) post(characters);
                 },
                 [&](const LineBreak& change) { note(change.on ? "space" : "mark"); },
                 [&](const DteLeads& leads) {
                   dte = leads;
                   if (ti_follows_tc) set_lead(&DceLeads::ti, leads.tc);
                   if (cts_follows_rts) set_lead(&DceLeads::cts, leads.rts);
                 },
                 [&](const CallRequest& call) { note("call " + call.number); },
             },
             output);
}

std::string packed(std::string_view hex) { return to_hex(from_hex(hex)); }

std::string status_word(Byte scf, Byte code, Byte ses, Byte lcs) {
  return to_hex(std::array{scf, code, ses, lcs});
}

std::string repeated(std::string_view hex, std::size_t count) {
  std::string all;
  for (std::size_t i = 0; i < count; ++i) all += hex;
  return all;
}

}  // namespace emu3745::test
