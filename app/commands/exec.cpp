#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "app/command.hpp"
#include "app/controller.hpp"
#include "app/numbers.hpp"
#include "core/error.hpp"
#include "core/file.hpp"
#include "toolchain/image.hpp"

namespace emu3745::app {
namespace {

using Activity = ccu::Ccu::Activity;

// A program that takes the interval timer's interrupts would otherwise never be done waiting.
constexpr Duration longest_wait = 10min;

struct Range {
  Address address;
  std::size_t length;
};

/// Parts `text` at its last `separator`.
std::pair<std::string, std::string> split(const std::string& text, char separator,
                                          std::string_view form) {
  const std::size_t at = text.rfind(separator);
  if (at == std::string::npos) throw Error(fmt::format("'{}' is not {}", text, form));
  return {text.substr(0, at), text.substr(at + 1)};
}

void require_inside(const Storage& storage, Range range, const std::string& what) {
  if (storage.contains(range.address, range.length)) return;
  throw Error(fmt::format("{}: {} bytes at {:06X} go past the end of storage at {:06X}", what,
                          range.length, range.address, storage.size()));
}

class Exec final : public Command {
 public:
  void declare(Options& options) override {
    options.model(model_).required();
    options.add("--config", config_path_, "FILE", "Storage and adapters; none by default");
    options.add("--load", loads_, "FILE@HEX", "Put a raw binary or an image there").required();
    options.add("--start", start_, "HEX", "The first instruction").required();
    options.add("--max-instructions", limit_, "N", "Stop after this many");
    options.add("--dump", dumps_, "HEX:LENGTH", "Show storage; the length is decimal");
  }

  int run() override {
    Controller controller(read_config());
    Storage& storage = controller.machine().storage();
    for (const std::string& load : loads_) {
      const auto [path, address] = split(load, '@', "FILE@HEX");
      Bytes contents = read_file(path, toolchain::largest_program_file);
      if (toolchain::is_image(contents)) contents = toolchain::decode_image(contents, path).bytes;
      const Range range{static_cast<Address>(parse_hex(address, address_mask)), contents.size()};
      require_inside(storage, range, path);
      std::copy(contents.begin(), contents.end(), storage.bytes().begin() + range.address);
    }
    std::vector<Range> ranges;
    for (const std::string& dump : dumps_) {
      const auto [address, length] = split(dump, ':', "HEX:LENGTH");
      ranges.push_back({static_cast<Address>(parse_hex(address, address_mask)),
                        static_cast<std::size_t>(parse_decimal(length, 0, storage.size()))});
      require_inside(storage, ranges.back(), "--dump " + dump);
    }
    ccu::Ccu& ccu = controller.machine().ccu();
    const auto start = static_cast<Address>(parse_hex(start_, ccu.architecture().branch_mask));
    require_inside(storage, {start, 2}, "--start " + start_);
    if (start % 2 != 0) throw Error("--start " + start_ + ": an instruction's address is even");

    controller.open_attachments();
    ccu.start(start);
    print(execute(controller), ccu, storage, ranges);
    return 0;
  }

 private:
  Config read_config() const {
    if (config_path_.empty()) {
      machine::Description bare = bare_machine(model_);
      // All that 18 bits reach: with the usual 64K its registers would have no byte X.
      if (model_ == Model::ibm3705) bare.storage_size = 256 << 10;
      return {.description = bare};
    }
    Config config = load_config(config_path_);
    if (config.description.model != model_) {
      throw Error(config_path_ + ": its model is not the one that --model names");
    }
    give_up_privileges(config.privileged);
    // There is no real time to keep up with, and the program may be measuring its own.
    config.description.ccu_speed = 1;
    return config;
  }

  std::string_view execute(Controller& controller) const {
    machine::Machine& machine = controller.machine();
    ccu::Ccu& ccu = machine.ccu();
    Scheduler& events = machine.scheduler();
    Duration waited{};
    while (true) {
      ccu.run(never, limit_);
      const Activity activity = ccu.activity();
      if (activity == Activity::hardstop) return "hardstop";
      if (activity == Activity::running && ccu.instructions() >= limit_) return "limit";
      if (!config_path_.empty()) controller.site().reactor.run_ready();
      const Time next = std::max(machine.next_activity(), events.now());
      if (next - events.now() > longest_wait - waited) return "wait";
      waited += next - events.now();
      events.run_until(next);
    }
  }

  static void print(std::string_view stop, const ccu::Ccu& ccu, const Storage& storage,
                    const std::vector<Range>& ranges) {
    const ccu::Latches latches = ccu.latches(ccu.level());
    nlohmann::ordered_json result = {{"stop", stop},
                                     {"instructions", ccu.instructions()},
                                     {"level", ccu.level()},
                                     {"c", latches.c},
                                     {"z", latches.z}};
    for (std::size_t address = 0; address < ccu.general_register_count(); ++address) {
      result["registers"][fmt::format("{:02X}", address)] =
          fmt::format("{:06X}", ccu.local_store(address));
    }
    result["storage"] = nlohmann::ordered_json::object();
    for (const Range& range : ranges) {
      result["storage"][fmt::format("{:06X}", range.address)] =
          to_hex(storage.bytes().subspan(range.address, range.length));
    }
    if (stop == "hardstop") result["cause"] = ccu.hardstop_cause();
    fmt::print("{}\n", result.dump());
  }

  Model model_ = Model::ibm3745;
  std::string config_path_;
  std::vector<std::string> loads_;
  std::string start_;
  std::uint64_t limit_ = UINT64_MAX;
  std::vector<std::string> dumps_;
};

const CommandRegistration<Exec> exec_command("exec",
                                             "Run a bare program and print its end state as JSON");

}  // namespace
}  // namespace emu3745::app
