// The keys of docs/channel.md and docs/moss.md.
#include "app/config/config.hpp"

#include "tests/moss/rig.hpp"

namespace emu3745::test {
namespace {

machine::Description read(const std::string& text, const std::string& file = "c.yaml") {
  return app::parse_config("model: 3745\n" + text, file).description;
}

std::string adapter(const std::string& interface, const std::string& keys = "number: 5") {
  return fmt::format("channel_adapters: [{{{}, interfaces: [{{{}}}]}}]\n", keys, interface);
}

TEST_CASE("a profile gives the channel its type and, when paced, its rate") {
  const auto interface = [](const std::string& keys) {
    return read(adapter(keys)).channel_adapters.at(0).interfaces.at(0);
  };
  CHECK(interface("address: 0160, profile: s370-145").channel == ChannelType::selector);
  CHECK(interface("address: 0160, profile: s370-145").bytes_per_second == 0);
  CHECK(interface("address: 0460, profile: 4381").channel == ChannelType::block_multiplexer);
  CHECK(interface("address: 0460, profile: 4381").streaming);
  CHECK_FALSE(interface("address: 0460, profile: s370-145, channel: block-multiplexer").streaming);
  CHECK(interface("address: 0060, profile: s370-115, paced: true").bytes_per_second == 19000);
  CHECK(interface("address: 0560, profile: 4381, channel: byte-multiplexer").address == 0x60);
}

TEST_CASE("ESC ranges that a host can serve are accepted") {
  for (const auto& [interface, range] : std::vector<std::pair<std::string, std::string>>{
           {"address: 0060, profile: s370-115", "low: 41, high: 5F"},
           {"address: 0040, profile: s370-115", "low: 40, high: 5F"},
           {"address: 0060, profile: s370-135, subchannels: 64", "low: 20, high: 4F"},
           {"address: 0060, profile: s370-145, subchannels: 256", "low: 00, high: FF"},
           {"address: 0060, profile: 4381", "low: 80, high: EF"}}) {
    CHECK(read(adapter(interface, "number: 5, esc: {" + range + "}")).channel_adapters.at(0).esc);
  }
}

TEST_CASE("a 3705's adapter is of type 2, unless it is given type 1 or 4") {
  const auto read_3705 = [](const std::string& keys) {
    const std::string text = "model: 3705\n" + adapter("address: 60", keys);
    return app::parse_config(text, "c.yaml").description.channel_adapters.at(0);
  };
  const std::string esc = ", esc: {low: 40, high: 4F}";
  CHECK(read_3705("number: 2").type == 2);
  CHECK(read_3705("number: 1, type: 1" + esc).type == 1);
  CHECK(read_3705("number: 4, type: 4" + esc).type == 4);
  for (const auto& [keys, cause] : std::vector<std::pair<std::string, std::string>>{
           {"number: 3", "number"},
           {"number: 2, type: 1", "number"},
           {"number: 1, type: 3", "type"},
           {"number: 1" + esc, "has emulation subchannels"}}) {
    CHECK_THROWS_WITH(read_3705(keys), contains("c.yaml") && contains(cause));
  }
}

TEST_CASE("what a host or a model cannot have is refused, with the limit") {
  const std::string esc = "number: 5, esc: {low: 40, high: 5F}";
  std::string many_lines = "machine_model: 150\nlines:\n";
  for (int line = 0; line < 33; ++line) many_lines += fmt::format("  - line: {}\n", line);
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {adapter("address: 0160, profile: s370-115"), "only be on channel 0"},
           {adapter("address: 0020, profile: s370-115"), "addresses 40 to FF"},
           {adapter("address: 0060, profile: s370-115", esc), "40 and 60 share one"},
           {adapter("address: 0090, profile: s370-115", esc), "41 and 90 share one"},
           {adapter("address: 0060, profile: s370-135", esc), "15 subchannels to spare"},
           {adapter("address: 0060, profile: s370-135, paced: true"), "no data rate"},
           {adapter("address: 0460, profile: s370-135"), "the last channel is 3"},
           {adapter("address: 0061, profile: s370-145", esc), "41 and 61 share one"},
           {adapter("address: 0060, profile: s370-145, subchannels: 48"), "16 or 32 or 64"},
           {adapter("address: 0060, profile: s370-145, channel: selector"),
            "0 is a byte multiplexer"},
           {adapter("address: 0160, profile: 4381, channel: byte-multiplexer"),
            "1 cannot be a byte"},
           {adapter("address: 0160, profile: 4381, word_buffer: true"), "no word buffer"},
           {adapter("address: 00F0, profile: 4381"), "reserves 0F0"},
           {adapter("address: 0060, paced: true"), "comes from a 'profile'"},
           {adapter("address: 60, channel: selector", esc), "need a byte multiplexer"},
           {adapter("address: 60", esc + ", type: 7"), "only a type 6"},
           {adapter("address: 60", "number: 5, esc: {low: 41, high: 40}"), "ends before it begins"},
           {"machine_model: 170\n" + adapter("address: 60", "number: 1"),
            "only channel adapters 5 to 8"},
           {"machine_model: 160\n" + adapter("address: 60"), "3745-160 has no channel adapters"},
           {many_lines, "3745-150 has 32 scanner lines at most"},
           {"machine_model: 180", "machine_model"},
           {"moss: {ipl: disk}", "needs a 'disk'"},
           {"machine_model: 130\nlines: [{line: 0}]", "3745-130 has 0 scanner lines at most"},
           {"storage: 16M", "4M or 8M"},
           {"moss: {program: absent.img}", "absent.img"},
           {"moss: {loader: absent.img}", "absent.img"},
           {"moss: {ipl_ports: [{line: 3, address: C1}]}", "line 3 is an IPL port, but is not"}}) {
    CAPTURE(text);
    CHECK_THROWS_WITH(read(text), contains("c.yaml") && contains(cause));
  }
}

TEST_CASE("each model takes all that it has room for, and tells the program which it is") {
  for (const auto& [model, first, last, lines] :
       std::vector<std::array<int, 4>>{{130, 5, 8, 0},
                                       {150, 1, 0, 32},
                                       {160, 1, 0, 32},
                                       {170, 5, 8, 112},
                                       {210, 1, 16, 512},
                                       {310, 1, 16, 512},
                                       {410, 1, 16, 512},
                                       {610, 1, 16, 512}}) {
    machine::Description description = read(fmt::format("machine_model: {}\nstorage: 8M", model));
    for (int n = first; n <= last; ++n) description.channel_adapters.push_back({.number = n});
    for (int n = 0; n < lines; ++n) description.lines.push_back({.number = n});
    Controller controller(description);
    CHECK(get_halfword(controller.storage(0x7FF858, 2), 0) == model);
  }
}

TEST_CASE("the two CCUs of a 610 run as two controllers") {
  Controller a(read("machine_model: 610\n" + adapter("address: 60", "number: 1")));
  Controller b(read("machine_model: 610\n" + adapter("address: 60", "number: 9")));
  ChannelHost host_a(a.machine, 1);
  ChannelHost host_b(b.machine, 9);
  load_and_run(a, host_a, program(completes));
  load_and_run(b, host_b, program(" OUT 1,X'70'"));
  CHECK(a.machine.moss().display() == 0);
  CHECK(b.said("IPL AFTER HARDSTOP") == 1);
}

TEST_CASE("a loader image must be made for the loader's place") {
  const TempDir folder;
  const auto loader_from = [&](Address origin, std::size_t size) {
    const toolchain::Image image{.origin = origin, .entry = origin, .bytes = pattern(size)};
    folder.write("own.img", as_text(toolchain::encode_image(image)));
    return read("moss: {loader: own.img}", folder.path("c.yaml")).moss.loader;
  };
  CHECK(loader_from(0x3FC000, 8) == pattern(8));
  CHECK_THROWS_WITH(loader_from(0x400, 8), contains("entered at 3FC000"));
  CHECK_THROWS_WITH(loader_from(0x3FC000, 20000), contains("there is room for 14336"));
}

}  // namespace
}  // namespace emu3745::test
