#include "tests/peers/dialogues.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "programs/programs.hpp"
#include "tests/support/paths.hpp"
#include "toolchain/image.hpp"
#include "toolchain/volume/ssp.hpp"

namespace emu3745::test {
namespace {

/// Writes of 512 bytes, the last a Write Break, and then the entry point.
void add_text(Load& steps, ByteView text, Fullword entry) {
  while (!text.empty()) {
    const ByteView block = text.first(std::min<std::size_t>(512, text.size()));
    text = text.subspan(block.size());
    steps.push_back(s370::output(text.empty() ? 0x09 : 0x01, block));
  }
  steps.push_back(s370::output(0x01, from_hex(fmt::format("{:08X}", entry))));
}

Load load_for_3745(Fullword origin, ByteView bytes, Fullword entry) {
  Bytes text(origin);
  append(text, bytes);
  Load steps{s370::output(0x05, Bytes{0})};
  add_text(steps, text, entry);
  return steps;
}

/// Channel end and device end, with none but the `allowed` bits beside them.
s370::Completion run_well(Host& host, const s370::Program& program, Byte allowed = 0) {
  s370::Completion end = host.run(program);
  if ((end.status & ~allowed) != 0x0C || end.channel_status != 0) {
    throw Error(fmt::format("command {:02X} ended with status {:02X}{:02X}",
                            program[end.last].command, end.status, end.channel_status));
  }
  return end;
}

}  // namespace

std::optional<Load> ncp_load() {
  const std::optional<std::string> path = ncp_volume();
  if (!path) return std::nullopt;
  const toolchain::Volume volume(*path);
  toolchain::SspLoader loader = read_ssp_loader(volume);
  put_halfword(loader.phase1, 8, loader.phase2.size());
  Load steps{s370::output(0x05, loader.phase1), s370::output(0x01, loader.phase2)};
  add_text(steps, read_load_module(volume, "SYS1.NCPLOAD(HJS3705)").text, 0xC2E8);
  return steps;
}

Load relay_load() {
  const programs::Program& relay = programs::find("relay");
  return load_for_3745(relay.origin, relay.bytes, relay.entry);
}

Load image_load(const std::string& path) {
  const toolchain::Image image = toolchain::read_image(path);
  return load_for_3745(image.origin, image.bytes, image.entry);
}

bool load(Host& host, const Load& steps) {
  host.await_sense();
  Byte status = 0;
  for (const s370::Word& step : steps) {
    status = run_well(host, {step}, &step == &steps.back() ? 0x80 : 0).status;
  }
  return (status & 0x80) != 0;
}

void NcpDialogue::send(const std::string& piu) {
  s370::Program program = s370::chain({s370::control(writes_++ % 2 == 0 ? 0x31 : 0x51),
                                       s370::output(0x09, from_hex(piu)), s370::control(0x03)});
  // Status modifier says that the NCP has something to be read, and skips to this CCW.
  program.push_back(s370::control(0x03));
  const s370::Completion end = run_well(host_, program, 0x80);
  attention_ |= (end.status & 0x80) != 0 || end.last == program.size() - 1;
}

std::string NcpDialogue::receive() {
  constexpr Halfword unit = 4016;
  constexpr std::size_t pad = 28;
  constexpr std::size_t header = 10;
  while (read_.empty()) {
    if (!std::exchange(attention_, false)) host_.await_attention();
    s370::Program program{s370::control(reads_++ % 2 == 0 ? 0x32 : 0x52)};
    program.resize(5, s370::input(0x02, unit));
    const s370::Completion end = run_well(host_, s370::chain(program), 0x81);
    attention_ = (end.status & 0x80) != 0;
    // The first byte is the area of Read Start.
    for (std::size_t at = 1 + pad; at + header <= end.data.size(); at += unit) {
      const std::size_t length = header + get_halfword(end.data, at + header - 2);
      if (at + length > end.data.size()) throw Error("a PIU is cut short: " + to_hex(end.data));
      read_.push_back(to_hex(ByteView(end.data).subspan(at, length)));
    }
  }
  std::string first = std::move(read_.front());
  read_.pop_front();
  return first;
}

std::vector<Bytes> agreeable_terminal(ByteView piu) {
  if ((piu[6] & 0x80) != 0) return {};
  const bool is_data = (piu[6] & 0x60) == 0;
  Bytes response = to_bytes(piu.first(is_data ? 9 : 10));
  std::swap(response[2], response[3]);
  response[6] |= 0x83;
  response[7] &= 0x81;
  response[8] = 0;
  if (!is_data) return {response};
  Bytes echo = to_bytes(piu);
  std::swap(echo[2], echo[3]);
  echo[7] = 0x90;
  return {response, echo};
}

namespace relay_port {
namespace {

Bytes read_block(Host& host) {
  for (;;) {
    host.await_attention();
    // Unit exception: the attention was for a block that has been read already.
    s370::Completion end = run_well(host, {s370::input(0x02, 9000)}, 0x01);
    if (end.status == 0x0C) return std::move(end.data);
  }
}

}  // namespace

Bytes block(ByteView data) {
  Bytes bytes = from_hex("01 00 0001");
  append_halfword(bytes, data.size());
  append(bytes, data);
  return bytes;
}

void open(Host& host) {
  run_well(host, {s370::output(0x01, from_hex("01 01 0001 0005  01 00 0000 C1"))});
  if (const Bytes up = read_block(host); up != from_hex("01 81 0001 0000")) {
    throw Error("not Up, but " + to_hex(up));
  }
}

void send(Host& host, ByteView data) { run_well(host, {s370::output(0x01, block(data))}); }

Bytes receive(Host& host) {
  const Bytes whole = read_block(host);
  Bytes data = to_bytes(ByteView(whole).subspan(std::min<std::size_t>(6, whole.size())));
  if (whole != block(data)) throw Error("not Data, but " + to_hex(whole));
  return data;
}

std::vector<Bytes> reversing(ByteView information) {
  return {Bytes(information.rbegin(), information.rend())};
}

}  // namespace relay_port
}  // namespace emu3745::test
