// What a user can be handed: source, configurations, images, volumes, traces and snapshots.
#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "app/config/config.hpp"
#include "app/replay/recording.hpp"
#include "app/trace/json_views.hpp"
#include "app/trace/selection.hpp"
#include "app/trace/summary.hpp"
#include "app/trace/text_view.hpp"
#include "app/trace/timeline.hpp"
#include "app/trace/trace_file.hpp"
#include "core/binary_fields.hpp"
#include "core/ebcdic.hpp"
#include "core/error.hpp"
#include "core/file.hpp"
#include "core/text.hpp"
#include "machine/named_fields.hpp"
#include "machine/snapshot.hpp"
#include "moss/dump.hpp"
#include "tests/fuzz/machines.hpp"
#include "tests/fuzz/target.hpp"
#include "toolchain/disassembler.hpp"
#include "toolchain/volume/load_module.hpp"

namespace emu3745::fuzz {
namespace {

Bytes text_seed(std::string_view text) { return to_bytes(as_bytes(text)); }

void assembler(ByteView input) {
  const std::string source = read_text_file(as_file(input));
  // COPY is not to wander about this machine.
  if (upper_case(source).find("COPY") != std::string::npos && source.find('/') != std::string::npos)
    return;
  toolchain::assemble(source, Model::ibm3745);
}

Seeds assembler_seeds() {
  return {text_seed(R"(         MACRO
&L       SET   &REG,&VALUE
&L       LA    7,&VALUE
         OUT   7,&REG
         MEND
AREA     DSECT
FIELD    DS    2H
         CSECT
         ORG   X'400'
N        EQU   (3+4)*2-B'1'
START    SET   X'40',TEXT+N
         LH    1,FIELD(2)
         BB    1(0,3),START
         ICT   3(1),2
         IOHI  1,X'0800'
TEXT     DC    CL4'AB',2X'0102',H'-1',A(START)
         END   START
)")};
}

const Target assembler_target("assembler", 500, assembler, assembler_seeds);

void configuration(ByteView input) { app::parse_config(std::string(as_text(input)), "fuzz.yaml"); }

Seeds configuration_seeds() {
  return {text_seed(R"(model: 3705
storage: 64K
panel: 8745
channel_adapters:
  - {number: 1, interfaces: [{address: X'660', host: {type: bustag, listen: 37051}}]}
lines:
  - {line: 020, speed: 9600, attach: {type: tcp, listen: 37520}, faults: {loss: 5, delay: 1ms}}
)")};
}

const Target configuration_target("configuration", 1000, configuration, configuration_seeds);

// What is disassembled must assemble to the same bytes.
void image(ByteView input) {
  toolchain::Image program{.origin = 0x400, .entry = 0x400, .bytes = to_bytes(input)};
  if (toolchain::is_image(input)) program = toolchain::decode_image(input, "image");
  const std::string source = toolchain::disassemble(program);
  try {
    if (toolchain::assemble(source, program.model).bytes == program.bytes) return;
  } catch (const Error& error) {
    fmt::print(stderr, "{}\n", error.what());
  }
  std::abort();
}

Seeds image_seeds() {
  const Bytes code = from_hex("B9000404 A803 0070");
  return {code, toolchain::encode_image({Model::ibm3705, 0x400, 0x402, code})};
}

const Target image_target("image", 300, image, image_seeds);

/// One cylinder of three short tracks: the label, the VTOC, and a library with one load module.
Bytes small_volume() {
  constexpr std::size_t track_size = 1024;
  Bytes volume = text_seed("CKD_P370");
  append(volume, from_hex("03000000 00040000 50"));
  volume.resize(512);
  using Record = std::pair<Bytes, std::string>;
  const auto add_track = [&volume](Byte head, const std::vector<Record>& records) {
    const std::size_t end = volume.size() + track_size;
    append(volume, Bytes{0, 0, 0, 0, head});
    Byte number = 0;
    for (const auto& [key, hex] : records) {
      const Bytes data = from_hex(hex);
      append(volume, Bytes{0, 0, 0, head, number++, static_cast<Byte>(key.size())});
      append_halfword(volume, data.size());
      append(volume, key);
      append(volume, data);
    }
    append(volume, Bytes(8, 0xFF));
    volume.resize(end);
  };
  const auto zeros = [](std::size_t count) { return std::string(2 * count, '0'); };
  const auto name = [](std::string_view text) {
    return to_hex(to_ebcdic(fmt::format("{:8}", text)));
  };
  const Record first{{}, zeros(8)};
  add_track(0, {first,
                {{}, zeros(4)},
                {{}, zeros(4)},
                {to_ebcdic("VOL1"), to_hex(to_ebcdic("VOL1FUZZ01 ")) + "0000000101" + zeros(64)}});
  add_track(1, {first,
                {Bytes(44, 4), "F4" + zeros(60) + "0100 00000001 00000001" + zeros(25)},
                {to_ebcdic(fmt::format("{:44}", "LIB")),
                 "F1" + zeros(14) + "01" + zeros(22) + "0200 C0" + zeros(20) +
                     "0100 00000002 00000002" + zeros(25)}});
  add_track(2,
            {first,
             {Bytes(8, 0xFF), "0030" + name("A") +
                                  "0000030B 00000000 00000000 02C2 000004 0004 000000 88 000000" +
                                  "FFFFFFFFFFFFFFFF" + zeros(212)},
             {},
             {{}, "2000 0000 0001 0010" + name("A") + "00 000000 01 000004"},
             {{}, "0D000000 0004 0000 06 000000 4000 0004 00010004"},
             {{}, "2001B840"},
             {}});
  return volume;
}

/// The same as a compressed file, whose tracks are stored as they are.
Bytes small_compressed_volume() {
  const Bytes plain = small_volume();
  Bytes volume = to_bytes(ByteView(plain).first(512));
  volume[4] = 'C';
  volume.resize(1024);
  volume[512 + 3] = 0x02;  // Big-endian tables
  put_fullword(volume, 512 + 4, 1);
  volume[512 + 40] = 1;  // Cylinders
  append_fullword(volume, 1028);
  for (Fullword track = 0; track < 256; ++track) {
    append_fullword(volume, track < 3 ? 1028 + 2048 + 1024 * track : 0);
    append_fullword(volume, track < 3 ? 0x04000400 : 0);
  }
  append(volume, ByteView(plain).subspan(512));
  return volume;
}

void volume(ByteView input) {
  const toolchain::Volume file(as_file(input));
  for (const toolchain::DataSet& data_set : file.data_sets()) {
    for (const auto& members : {file.deleted_members(data_set), file.directory(data_set)}) {
      for (const toolchain::Member& member : members) read_load_module(file, data_set, member);
    }
  }
  read_load_module(file, "LIB(A)").image(Model::ibm3705);
}

Seeds volume_seeds() { return {small_volume(), small_compressed_volume()}; }

const Target volume_target("volume", 2000, volume, volume_seeds);

void show_trace(ByteView contents) {
  std::ostringstream out;
  trace::TextView text(out, {.verbose = true});
  trace::JsonView json(out);
  trace::Summary summary(out);
  trace::Selection selection({}, text);
  trace::FileReader reader(as_file(contents));
  trace::Symbols symbols;
  trace::Timeline timeline(symbols, [&](trace::Entry&& entry) {
    json.show(entry);
    summary.show(entry);
    selection.add(std::move(entry));
  });
  while (const auto record = reader.next()) {
    symbols = reader.heading()->symbols;
    timeline.add(*record);
  }
  selection.flush();
  summary.finish();
  if (out.str().find_first_of("\x1B\x07\r") != std::string::npos) std::abort();
}

// Each piece is given its length and checksum, which chance would not find.
void trace_file(ByteView input) {
  if (as_text(input).starts_with("EMU")) return show_trace(input);
  Bytes contents = text_seed("EMU3745T");
  append_halfword(contents, 1);
  for (const ByteView piece : pieces(input)) {
    append_fullword(contents, piece.size());
    append_fullword(contents, crc32_z(0, piece.data(), piece.size()));
    append(contents, piece);
  }
  show_trace(contents);
}

struct Encoder final : trace::Sink {
  void write(const trace::Record& record) override {
    const bool many = std::holds_alternative<trace::Ioh>(record.event) ||
                      std::holds_alternative<trace::Interrupt>(record.event);
    const auto* sequence = std::get_if<trace::ChannelSequence>(&record.event);
    if ((many && ++skipped % 50 != 0) || (sequence != nullptr && sequence->data.size() > 100))
      return;
    append(input, as_bytes(separator));
    trace::Record copy = record;
    FieldWriter{input}("", copy);
  }
  Bytes input = from_hex("00 01 00 01 41");  // The heading, with one symbol
  int skipped = 0;
};

Seeds trace_file_seeds() {
  Seeds seeds = {text_seed({"EMU3745T\0\1", 10})};
  for (std::size_t medium = 0; medium < app::demo::media().size(); ++medium) {
    Encoder encoder;
    RunningRelay relay(medium, &encoder);
    relay.machine.tracer().emit(
        trace::Icw{.unit = {trace::AdapterKind::scanner_3705}, .lcd = 9, .pcf = 8});
    relay.machine.run_for(100ms);
    encoder.input.resize(std::min<std::size_t>(encoder.input.size(), 4000));
    seeds.push_back(
        to_bytes(ByteView(encoder.input).first(as_text(encoder.input).rfind(separator))));
  }
  return seeds;
}

const Target trace_file_target("trace", 30, trace_file, trace_file_seeds);

/// A machine's state, which is too large to be an input. An input says what to change in it.
class SavedMachine {
 public:
  explicit SavedMachine(machine::Machine& machine) : description(machine.description()) {
    machine::NamedWriter{state_}("machine", machine);
    find_values();
  }

  /// Each five bytes choose a name, a value that has it, a byte of that, and the bits to invert.
  Bytes changed(Reader reader) const {
    Bytes state = state_;
    while (!reader.rest.empty()) {
      const auto& named = std::next(values_.begin(), reader.take(2) % std::ssize(values_))->second;
      const auto [end, length] = named[reader.take(1) % named.size()];
      const Byte choice = reader.take(1);
      // Most values are small.
      const std::size_t from_end = choice < 0x80 ? choice / 0x60 : choice;
      state[end - 1 - from_end % length] ^= reader.take(1);
    }
    return state;
  }

  machine::Description description;

 private:
  // docs/snapshots.md. Storage and its keys are left out: a program can fill them with anything.
  void find_values() {
    using machine::FieldTag;
    bool past_storage = false;
    std::string_view part;
    for (std::size_t at = 0; at < state_.size();) {
      const auto tag = static_cast<FieldTag>(state_[at]);
      const std::string_view name = as_text(ByteView(state_).subspan(at + 2, state_[at + 1]));
      at += 2 + name.size();
      past_storage = past_storage || name == "CCU";
      std::size_t length = tag == FieldTag::integer ? 8 : 0;
      if (tag == FieldTag::bytes) length = get_fullword(state_, std::exchange(at, at + 4));
      at += length;
      if (tag == FieldTag::enter && !name.empty()) part = name;
      if (length != 0 && (past_storage || name == "now")) {
        values_[fmt::format("{}.{}", part, name)].emplace_back(at, length);
      }
    }
  }

  Bytes state_;
  /// Where each ends, and its length. By name, or long lists would get most of the changes.
  std::map<std::string, std::vector<std::pair<std::size_t, std::size_t>>> values_;
};

std::vector<SavedMachine> saved_machines() {
  std::vector<SavedMachine> saved;
  machine::Machine ibm3705(full_machine(Model::ibm3705));
  ibm3705.power_on();
  run_briefly(ibm3705, 1ms);
  saved.emplace_back(ibm3705);
  for (std::size_t medium = 0; medium < app::demo::media().size(); ++medium) {
    RunningRelay relay(medium + app::demo::media().size() * (medium % 2));
    saved.emplace_back(relay.machine);
  }
  return saved;
}

// Behind its checksum a snapshot can hold anything, and whatever is accepted must run.
void snapshot(ByteView input) {
  static const std::vector<SavedMachine> saved = saved_machines();
  Reader reader{input};
  const SavedMachine& original = saved[reader.take(1) % saved.size()];
  const Bytes state = original.changed(reader);
  machine::Machine machine(original.description);
  machine::NamedReader fields(state);
  fields("machine", machine);
  fields.finish();
  for (const Duration time : {1ms, 100ms, 5000ms}) run_briefly(machine, time);
}

Seeds snapshot_seeds() {
  Seeds seeds;
  for (std::size_t number = 0; number <= app::demo::media().size(); ++number) {
    Bytes& input = seeds.emplace_back(1 + 4 * 5);
    input[0] = low_byte(number);
  }
  return seeds;
}

const Target snapshot_target("snapshot", 30, snapshot, snapshot_seeds);

// What stands before a machine's state: the packing and the description of a snapshot, the entries
// of a recording, and the header of a dump.
void saved_headings(ByteView input) {
  Reader reader{input};
  const Byte kind = reader.take(1) % 4;
  if (kind == 0) machine::description_in(reader.rest);
  if (kind == 1) {
    machine::Description description;
    machine::NamedReader{reader.rest}("description", description);
    const machine::Machine machine(description);
  }
  if (kind == 2) {
    app::recording::Entry entry;
    FieldReader{reader.rest}("entry", entry);
  }
  if (kind == 3) moss::DumpHeader::decode(reader.rest);
}

Seeds saved_headings_seeds() {
  Seeds seeds = {{0}, {1}, {1}, {2}, {3}};
  machine::Description small = app::bare_machine(Model::ibm3705);
  machine::Machine machine(small);
  append(seeds[0], machine::take_snapshot(machine));
  machine::Description full = full_machine(Model::ibm3745);
  machine::NamedWriter{seeds[1]}("description", full);
  full = full_machine(Model::ibm3705);
  machine::NamedWriter{seeds[2]}("description", full);
  app::recording::Entry entry = app::recording::Input{.message = HostInput(Ccw{})};
  FieldWriter{seeds[3]}("entry", entry);
  append(seeds[4], moss::DumpHeader{}.encode());
  return seeds;
}

const Target saved_headings_target("saved_headings", 300, saved_headings, saved_headings_seeds);

}  // namespace
}  // namespace emu3745::fuzz
