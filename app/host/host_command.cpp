// emu3745 host: a controller and the built-in host in one process (docs/built-in-host.md).
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "app/console/access.hpp"
#include "app/controller.hpp"
#include "app/host/dump_choice.hpp"
#include "app/host/network_choice.hpp"
#include "app/host/program_choice.hpp"
#include "app/privileges.hpp"
#include "app/trace/outputs.hpp"
#include "core/ebcdic.hpp"
#include "core/error.hpp"
#include "sna/host/applications.hpp"
#include "sna/host/supervisor.hpp"
#include "sna/piu/codes.hpp"
#include "sna/station/echo.hpp"

namespace emu3745::app {
namespace {

/// In emulated time, for a run with no configuration.
constexpr Duration longest_own_run = 10min;

/// What the NCP on the volume was generated for, with a station that echoes.
Config own_config(int adapter_type) {
  constexpr int line = 0x20;
  Config config{.description = bare_machine(Model::ibm3705)};
  config.description.ccu_speed = live_ccu_speed;
  config.description.channel_adapters.push_back({.type = adapter_type});
  config.description.lines.push_back({.number = line});
  config.attachments.emplace_back([](Site& /*site*/, machine::Machine& machine) {
    return std::make_shared<sna::EchoLine>(machine.line_port(line));
  });
  return config;
}

/// A greeting, and a chain that has every value of a byte.
std::vector<Bytes> echo_messages() {
  Bytes chain(600);
  std::iota(chain.begin(), chain.end(), Byte{});
  return {to_ebcdic("Hello from the host"), chain};
}

class HostCommand final : public Command {
 public:
  void declare(Options& options) override {
    options.add("CONFIG", path_, "FILE",
                "The controller; without one, a 3705 with a station that echoes");
    program_.declare(options);
    options.add("--adapter", adapter_, "N", "The channel adapter to use (default the first)")
        .range(1, 16);
    options
        .add("--adapter-type", own_adapter_type_, "TYPE",
             "Without CONFIG, the type of the channel adapter: 1, 2 (the default) or 4")
        .one_of({"1", "2", "4"});
    dump_.declare(options);
    network_.declare(options);
    options
        .add("--application", application_, "NAME",
             "screen, for a 3270 (the default with CONFIG), or echo, which checks data and ends")
        .one_of({"screen", "echo"});
    options.flag("--pius", show_pius_, "Print each PIU as it crosses the channel");
    options.add("--record", record_, "FILE", "Keep every input, for the replay command");
    options.add("--user", user_, "NAME", "Become this user once the NICs are open");
    access_.declare(options);
    trace_.declare(options);
  }

  int run() override {
    if (path_.empty() && (access_.stopped || !access_.console.empty() || !access_.panel.empty())) {
      throw Error(
          "the console and the panel need a CONFIG: without one the run is not in real time");
    }
    if (!path_.empty() && !own_adapter_type_.empty()) {
      throw Error("--adapter-type: CONFIG gives the type of each channel adapter");
    }
    Config config = path_.empty()
                        ? own_config(own_adapter_type_.empty() ? 2 : std::stoi(own_adapter_type_))
                        : load_config(path_);
    take_interface(config);
    HostProgram program = config.ncp && !network_.drives_relay()
                              ? program_.read_ncp(config)
                              : program_.read(config.description.model, adapter_type_);
    program.image.test_wait /= config.description.ccu_speed;
    sna::check_image(program.image, config.description.storage_size, program.name);
    network_.check(config, program_.from_file());
    if (config.ncp) config.description.moss.ipl_from_disk = program.loads_itself;

    if (dump_.wanted()) {
      if (config.description.model != Model::ibm3705) {
        throw Error("--dump is for a 3705: a 3745's MOSS writes dumps to its disk");
      }
      dump_.prepare(program_.volume_path(), adapter_type_,
                    [this](const std::string& text) { say(text); });
    }

    give_up_privileges(config.privileged, user_);
    controller_ = std::make_unique<Controller>(std::move(config));
    Controller& controller = *controller_;
    machine::Machine& machine = controller.machine();
    trace_.symbols = std::move(program.symbols);
    trace_.live = !path_.empty();
    outputs_ = std::make_unique<TraceOutputs>(machine.tracer(), trace_);
    std::optional<OperatorAccess> access;
    if (!path_.empty()) {
      access.emplace(controller, *outputs_, access_, path_);
      controller.stop_on_signals();
    }
    if (!record_.empty()) {
      controller.record(record_, trace_.live ? trace::Pace::live : trace::Pace::batch);
    }
    controller.start();
    outputs_->begin();
    drive(std::move(program));
    return 0;
  }

 private:
  /// Interface A of the adapter is the built-in host's, so its host link is not opened.
  void take_interface(Config& config) {
    const auto& adapters = config.description.channel_adapters;
    const auto found = std::ranges::find_if(adapters, [this](const auto& each) {
      return adapter_ == 0 || each.number == static_cast<int>(adapter_);
    });
    if (found == adapters.end()) {
      throw Error(fmt::format("{}: there is no channel adapter{} for the host to use",
                              path_.empty() ? "--adapter" : path_,
                              adapter_ == 0 ? "" : fmt::format(" {}", adapter_)));
    }
    adapter_ = found->number;
    adapter_type_ = found->type;
    if (const auto link = config.host_links.find({found->number, 0});
        link != config.host_links.end()) {
      config.attachments[link->second] = [](Site&, machine::Machine&) { return Attachment{}; };
    }
    address_ = found->interfaces.front().address;
    // A restore takes the machine's clock back, so the host goes and comes back as any peer does.
    config.attachments.insert(config.attachments.begin(), [this](Site&, machine::Machine&) {
      if (after_restore_) after_restore_();
      return Attachment(nullptr, [this](void*) { supervisor_.reset(); });
    });
  }

  /// False if a signal came first.
  bool run_until(const std::function<bool()>& done) const {
    if (!path_.empty()) return controller_->run_until(done);
    if (controller_->machine().run_until(done, longest_own_run)) return true;
    throw Error(fmt::format("it had not ended after {} emulated minutes", longest_own_run / 1min));
  }

  // A screen runs until a signal, and outlives every failure; the echo check does not.
  void drive(HostProgram loaded) {
    const bool checking =
        network_.drives() && (application_.empty() ? path_.empty() : application_ == "echo");
    std::string failure;
    const sna::HostEvents events{[this](const std::string& text) { say(text); },
                                 [&](const std::string& text) { say(failure = text); }};
    sna::EchoCheck check(echo_messages(), events);
    sna::EchoScreen screen(events);
    sna::SupervisedProgram program{loaded.name, std::move(loaded.image), network_.drives_ncp()};
    program.dump = dump_.order();
    const auto supervise = [&](sna::Supervisor::Begin begin) {
      machine::Machine& machine = controller_->machine();
      supervisor_.emplace(machine.scheduler(), machine.host_port(static_cast<int>(adapter_)),
                          address_, program, events, begin);
    };
    if (network_.drives()) {
      program.activate = [&](sna::ChannelDriver& channel, sna::ProgramState state) {
        return network_.activate(
            channel, state, checking ? static_cast<sna::Application&>(check) : screen, events,
            [this](Direction direction, const sna::Piu& piu) { show(direction, piu); });
      };
      after_restore_ = [&] {
        events.failure("the controller was restored from a snapshot, so every session is lost");
        supervise(sna::Supervisor::Begin::recover);
      };
    }
    const std::shared_ptr<void> leave(nullptr, [this](void*) {
      after_restore_ = {};
      supervisor_.reset();
    });
    for (const std::string& remark : network_.remarks()) say(remark);
    supervise(loaded.loads_itself ? sna::Supervisor::Begin::join : sna::Supervisor::Begin::load);

    const std::size_t lus = network_.lu_count();
    const bool ended = run_until([&] {
      if (!supervisor_) return false;
      if (checking && supervisor_->loaded() && check.completed() >= lus) supervisor_->shut_down();
      const bool only_loading = path_.empty() && !network_.drives();
      return supervisor_->ended() || (only_loading && supervisor_->loaded()) ||
             ((checking || only_loading) && !failure.empty());
    });
    dump_at_end();
    if (ended && !failure.empty()) throw Error(failure);
    if (!dump_.failure().empty()) throw Error(dump_.failure());
    if (!checking) return;
    if (!ended) throw Error("stopped before the data had come back");
    say(fmt::format("the data came back right from {} LUs", lus));
  }

  // The run is over, perhaps by a signal, so this does not keep to real time.
  void dump_at_end() {
    sna::DumpOrder* order = dump_.order();
    if (order == nullptr) return;
    supervisor_.reset();
    machine::Machine& machine = controller_->machine();
    machine.ccu().set_monitor({});  // No breakpoint may hold up the dump program
    sna::ChannelDriver channel(machine.scheduler(), machine.host_port(static_cast<int>(adapter_)),
                               address_);
    sna::DumpResult result{.failure = "it did not end"};
    const sna::Dumper dumper(channel, order->program, [&](const sna::DumpResult& outcome) {
      result = outcome;
      order->served = true;
    });
    machine.run_until([&] { return order->served; }, longest_own_run);
    order->take(result);
  }

  void show(Direction direction, const sna::Piu& piu) {
    if (!show_pius_) return;
    const bool sent = direction == Direction::outbound;
    say(fmt::format("{:04X} {} {:04X}  {}", sent ? piu.th.origin : piu.th.destination,
                    sent ? "->" : "<-", sent ? piu.th.destination : piu.th.origin, summary(piu)));
  }

  void say(const std::string& text) { outputs_->print(fmt::format("host: {}\n", text)); }

  std::string path_;
  std::uint64_t adapter_ = 0;
  std::string own_adapter_type_;
  std::string application_;
  bool show_pius_ = false;
  std::string record_;
  std::string user_;
  ProgramChoice program_;
  DumpChoice dump_;
  NetworkChoice network_;
  AccessOptions access_;
  TraceOptions trace_;

  int adapter_type_ = 0;
  Byte address_ = 0;
  std::function<void()> after_restore_;
  std::optional<sna::Supervisor> supervisor_;
  std::unique_ptr<Controller> controller_;
  std::unique_ptr<TraceOutputs> outputs_;
};

const CommandRegistration<HostCommand> host_command(
    "host", "Run a controller under the built-in host, which loads and drives its program");

}  // namespace
}  // namespace emu3745::app
