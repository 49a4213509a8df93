#include "app/demo/ncp_demo.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/demo/echo_lan.hpp"
#include "app/demo/generated_controller.hpp"
#include "app/demo/linked_machines.hpp"
#include "app/demo/medium.hpp"
#include "app/demo/story.hpp"
#include "app/host/deck_plan.hpp"
#include "core/ebcdic.hpp"
#include "core/error.hpp"
#include "sna/host/applications.hpp"
#include "sna/host/supervisor.hpp"
#include "sna/station/echo_caller.hpp"

namespace emu3745::app::demo {
namespace {

constexpr Duration longest_ncp_demo = 5min;

constexpr std::string_view local_head = R"(
         BUILD MAXSUBA=31,SUBAREA=2,NEWNAME=LOCAL
         HOST  MAXBFRU=4,UNITSZ=1024,STATMOD=YES
)";
constexpr std::string_view remote_head = R"(
         BUILD MAXSUBA=31,SUBAREA=3,NEWNAME=REMOTE,TYPGEN=NCP-R
)";
constexpr std::string_view leased_line = R"(
LEASED   GROUP LNCTL=SDLC
LINE1    LINE  PAUSE=0.1
PU1      PU    ADDR=C1
LU1      LU    LOCADDR=2
         GENEND
)";
constexpr std::string_view switched_line = R"(
         LUPOOL NUMBER=4
DIALIN   GROUP LNCTL=SDLC,DIAL=YES
LINE1    LINE  CALL=IN,PAUSE=0.1
PORT1    PU    MAXLU=4
         GENEND
)";
constexpr std::string_view trunk_line = R"(
TRUNKS   GROUP LNCTL=SDLC
LINE1    LINE  PAUSE=0.1
TOREMOTE INNODE SUBAREA=3
         GENEND
)";
constexpr std::string_view switched_node = R"(
CALLERS  VBUILD TYPE=SWNET
PU1      PU    ADDR=C1,IDBLK=017,IDNUM=00017
LU1      LU    LOCADDR=2
)";

struct NcpMedium {
  std::string_view name;
  std::string_view title;  ///< As in "the station is on ..."
  int line = 0;
  std::string_view statements = leased_line;
};

constexpr NcpMedium all_ncp_media[] = {
    {"sdlc", "SDLC line 0, half duplex at 9,600 bit/s"},
    {"hptss", "HPTSS line 1024, at 1.8432 Mbit/s", machine::first_hptss_line},
    {"token-ring", "the ring of TIC 1088, at 16 Mbit/s", first_tic},
    {"ethernet", "Ethernet line 1056, at 10 Mbit/s", first_ethernet_line},
    {"dial", "the telephone network, and dials in to switched line 0", 0, switched_line},
    {"remote", "a second 3745, beyond a trunk on HPTSS line 1024", machine::first_hptss_line,
     trunk_line},
};

GeneratedController local_controller(const NcpMedium& medium, int adapter_type) {
  generation::Cabling cabling{.lines = {{"LINE1", {medium.line}}}};
  if (medium.line >= first_ethernet_line) {
    cabling.stations["PU1"].mac = address_on(medium.line, echo_station_mac);
  }
  GeneratedController local(fmt::format("{}{}", local_head, medium.statements), cabling, true);
  local.description.channel_adapters.front().type = adapter_type;
  local.description.moss.ipl_from_disk = false;
  return local;
}

/// All that is beyond the local controller's line.
class FarEnd {
 public:
  FarEnd(const NcpMedium& medium, machine::Machine& local, sna::NetworkPlan& plan)
      : machines{&local}, exchange_(local.scheduler()) {
    if (medium.statements == trunk_line) {
      add_remote(local.line_port(medium.line), plan);
    } else if (medium.statements == switched_line) {
      plan.switched = plan_of(generation::read_switched_node(switched_node), "CALLERS");
      modem_.emplace(exchange_, local.line_port(medium.line));
      caller_.emplace(exchange_);
    } else if (medium.line >= first_ethernet_line) {
      lan_.emplace(local, local.lan_port(medium_of(medium.line), medium.line),
                   sna::LinkAddresses{.mac = address_on(medium.line, echo_station_mac)});
    } else {
      line_.emplace(local.line_port(medium.line));
    }
  }

  /// The station's call rings until the host has had the line answer.
  void start() {
    for (machine::Machine* each : machines) each->power_on();
    if (caller_) caller_->telephone.call();
  }

  std::vector<machine::Machine*> machines;

 private:
  void add_remote(LinePort& trunk, sna::NetworkPlan& plan) {
    constexpr int station_line =
        machine::lines_per_scanner;  // Scanner 1 has the address of HPTSS 1
    const GeneratedController remote(fmt::format("{}{}", remote_head, leased_line),
                                     {.lines = {{"LINE1", {station_line}}},
                                      .host_trunk = {{.line = {machine::first_hptss_line}}}},
                                     true);
    plan.remotes.push_back(remote_plan_of(remote.network, remote.cabling));
    machines.push_back(&remote_.emplace(remote.description));
    cable_.emplace(trunk, remote_->line_port(machine::first_hptss_line));
    line_.emplace(remote_->line_port(station_line));
  }

  std::optional<machine::Machine> remote_;
  std::optional<TrunkCable> cable_;
  std::optional<sna::EchoLine> line_;
  std::optional<EchoLan> lan_;
  sna::sdlc::Exchange exchange_;
  std::optional<sna::sdlc::SwitchedLine> modem_;
  std::optional<sna::EchoCaller> caller_;
};

}  // namespace

std::vector<std::string> ncp_media() {
  std::vector<std::string> names;
  for (const NcpMedium& medium : all_ncp_media) names.emplace_back(medium.name);
  return names;
}

void show_open_ncp(const std::string& medium_name, int adapter_type, TraceOptions trace) {
  const NcpMedium& medium = *std::ranges::find(all_ncp_media, medium_name, &NcpMedium::name);
  const GeneratedController local = local_controller(medium, adapter_type);
  machine::Machine machine(local.description);
  trace.symbols = trace::read_names("ncp").labels;
  Story story(machine.tracer(), trace);
  sna::NcpOptions options = host_options_of(local.network, &local.cabling);
  FarEnd far_end(medium, machine, *options.plan);

  std::string failure;
  const sna::HostEvents events{[&](const std::string& text) { story.add("Host: " + text); },
                               [&](const std::string& text) {
                                 if (failure.empty()) failure = text;
                               }};
  options.monitor = [&](Direction direction, const sna::Piu& piu) {
    story.add((direction == Direction::outbound ? "Host writes " : "Host reads ") + content(piu));
  };
  sna::EchoCheck echo({to_ebcdic(greeting)}, events);
  const moss::Program& ncp = *local.description.moss.program;
  const sna::SupervisedProgram program{
      "the open NCP",
      {.text = ncp.text, .entry = ncp.entry},
      true,
      [&](sna::ChannelDriver& channel, sna::ProgramState /*state*/) {
        return std::make_unique<sna::NcpNetwork>(channel, options, echo, events);
      }};

  story.add(fmt::format("The host is on a type {} channel adapter. The station is on {}",
                        adapter_type, medium.title));
  far_end.start();
  sna::Supervisor host(machine.scheduler(), machine.host_port(1),
                       machine::InterfaceDescription().address, program, events);
  story.tell();
  const bool ended = run_together(
      far_end.machines,
      [&] {
        if (echo.completed() > 0) host.shut_down();
        return host.ended() || !failure.empty();
      },
      longest_ncp_demo);
  story.tell();
  if (!failure.empty()) throw Error(failure);
  if (!ended || echo.completed() == 0) throw Error("gave up waiting for the data to come back");
  story.add(fmt::format("The data came back right, after {} CCU instructions",
                        machine.ccu().instructions()));
  story.tell();
}

}  // namespace emu3745::app::demo
