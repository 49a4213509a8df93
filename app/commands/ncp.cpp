#include <fmt/format.h>

#include <filesystem>
#include <list>
#include <nlohmann/json.hpp>

#include "app/command.hpp"
#include "app/config/network_starter.hpp"
#include "app/output_files.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "toolchain/generation/modules.hpp"

namespace emu3745::app {
namespace {

using generation::Kind;
using generation::Resource;

const FileKind ncp_job_kind{
    "a job that links the open NCP", "//", false, [](const FileKind::Found& found) {
      return found.start.find(generation::link_job_mark) != std::string_view::npos;
    }};
// It is written to be edited, so not even an earlier one is replaced.
const FileKind new_configuration_kind{"an empty file", "", false,
                                      [](const FileKind::Found&) { return false; }};

nlohmann::ordered_json resource_json(const NcpGeneration& ncp, const Resource& resource) {
  const generation::Network& network = ncp.network;
  nlohmann::ordered_json json = {{"name", resource.name}, {"kind", kind_name(resource.kind)}};
  if (resource.address) {
    json["element"] = network.place_of(resource);
    json["address"] = fmt::format("{:04X}", *resource.address);
  }
  if (resource.parent != 0) json["parent"] = network.resources[resource.parent].name;
  if (const auto cable = ncp.cabling.lines.find(resource.name); cable != ncp.cabling.lines.end()) {
    if (resource.kind == Kind::link) json["line"] = cable->second.number;
  }
  if (resource.kind == Kind::lu) json["local_address"] = resource.lu.local_address;
  for (const auto& [keyword, operand] : resource.operands)
    json["operands"][keyword] = operand.value;
  return json;
}

void print_network_json(const NcpGeneration& ncp) {
  const generation::Network& network = ncp.network;
  nlohmann::ordered_json json = {{"version", 1},
                                 {"name", network.name},
                                 {"subarea", network.subarea},
                                 {"remote", network.remote},
                                 {"resources", nlohmann::json::array()},
                                 {"notices", nlohmann::json::array()}};
  for (const Resource& each : network.resources)
    json["resources"].push_back(resource_json(ncp, each));
  for (const generation::Notice& notice : network.notices) {
    json["notices"].push_back(
        {{"line", notice.line}, {"moot", notice.moot}, {"text", notice.text}});
  }
  fmt::print("{}\n", json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
}

std::string describe_link(const NcpGeneration& ncp, const Resource& resource) {
  const generation::LinkSettings& link = resource.link;
  const auto cable = ncp.cabling.lines.find(resource.name);
  std::string text = link.switched ? "switched line" : "leased line";
  if (link.switched) text += ", CALL=" + resource.operand("CALL", "IN");
  if (link.duplex) text += ", duplex";
  if (cable == ncp.cabling.lines.end()) return text + ", not cabled";
  return fmt::format("{}, on {} {}", text, cable->second.on_lan() ? "port" : "line",
                     cable->second.number);
}

std::string describe_station(const generation::StationSettings& station) {
  if (station.toward_host) return "the NCP toward the host";
  if (station.pu_type == generation::ncp_pu_type)
    return fmt::format("NCP of subarea {}", station.subarea);
  if (station.max_lus != 0) return fmt::format("PU of a caller, MAXLU={}", station.max_lus);
  return fmt::format("PU type {}, ADDR={:02X}, MAXDATA={}", station.pu_type, station.address,
                     station.max_data);
}

std::string describe_resource(const NcpGeneration& ncp, const Resource& resource) {
  switch (resource.kind) {
    case Kind::ncp:
      return fmt::format("{} NCP, subarea {}", ncp.network.remote ? "remote" : "local",
                         ncp.network.subarea);
    case Kind::link: return describe_link(ncp, resource);
    case Kind::station: return describe_station(resource.station);
    case Kind::lu:
      return fmt::format("{}LU, LOCADDR={}", resource.lu.dummy ? "dummy " : "",
                         resource.lu.local_address);
    case Kind::pool_lu: return "LU of the pool";
    default: return "not served";
  }
}

void print_network(const NcpGeneration& ncp) {
  const generation::Network& network = ncp.network;
  fmt::print("Address  Name      Under     What\n");
  for (const Resource& each : network.resources) {
    fmt::print("{:7}  {:8}  {:8}  {}\n",
               each.address ? fmt::format("{:04X}", *each.address) : "none", each.name,
               each.parent != 0 ? network.resources[each.parent].name : "",
               describe_resource(ncp, each));
  }
  for (const generation::Notice& notice : network.notices) fmt::print(stderr, "{}\n", notice.text);
}

class Ncp final : public Command {
 public:
  void declare(Options& options) override {
    options
        .add("SOURCE", paths_, "FILE",
             "A generation deck, or a .yaml file with the section 'ncp'; or decks, hand-made "
             "tables, switched major nodes and folders of them")
        .required();
    options.add("--addresses", addresses_, "FILE",
                "With a deck: a hand-made resource table's source");
    options.flag("--json", json_, "Show the resources as one JSON object");
    options.add("--job", job_, "FILE",
                "Write a job for MVS that links the NCP and its resource table");
    options.add("--library", library_, "NAME",
                "The data set that the job links into; SYS1.<LOADLIB> by default");
    options.add("-o,--output", image_, "FILE", "Write the NCP as an image");
    options.add("--write-config", configuration_, "FILE",
                "Write a starting configuration, with a built-in station for every PU");
    options.add("--write-configs", folder_, "FOLDER",
                "Write one for each NCP of a network, to be run together");
  }

  int run() override {
    const Output job(job_, ncp_job_kind);
    const Output image(image_, file_kind::image);
    const Output configuration(configuration_, new_configuration_kind);
    if (!job && !library_.empty()) throw Error("--library is for --job");
    const std::vector<StartingController> controllers = read();
    const auto& [ncp, share] = controllers.front();
    if (controllers.size() > 1 && (job || image || configuration)) {
      throw Error(
          fmt::format("there are {} NCPs: --job, --output and --write-config are for one, "
                      "and --write-configs is for them all",
                      controllers.size()));
    }

    // All is made before anything is written, so that a refusal leaves no half of a set.
    toolchain::Image program;
    for (const auto& each : controllers) program = generate(each.ncp.network, each.ncp.cabling);
    const std::string library =
        library_.empty() ? "SYS1." + ncp.network.load_library : upper_case(library_);
    const std::string cards = job ? link_job(ncp.network, program, library) : "";
    const std::string text =
        configuration ? starting_configuration(ncp, configuration_, share) : "";
    if (!folder_.empty()) write_configurations(controllers);
    if (job) job.write(as_bytes(cards));
    if (image) image.write(toolchain::encode_image(program));
    if (configuration) configuration.write(as_bytes(text));
    print(controllers);
    return 0;
  }

 private:
  std::vector<StartingController> read() const {
    const std::string& path = paths_.front();
    std::error_code unknown;
    if (paths_.size() > 1 || std::filesystem::is_directory(path, unknown)) {
      if (!addresses_.empty()) throw Error("with several sources, give the tables among them");
      generation::Members members = generation::read_members(paths_);
      std::vector<StartingController> controllers = plan_network(members);
      for (const std::string& remark : members.remarks) fmt::print(stderr, "{}\n", remark);
      return controllers;
    }
    if (!is_config_name(path)) {
      NcpGeneration ncp{path, addresses_, generation::read_network(path, addresses_)};
      ncp.cabling = starting_cabling(ncp.network);
      return {{ncp}};
    }
    if (!addresses_.empty())
      throw Error("a configuration names its table under 'ncp', as 'addresses'");
    const Config config = load_config(path);
    if (!config.ncp) throw Error(path + ": there is no section 'ncp'");
    return {{*config.ncp}};
  }

  void write_configurations(const std::vector<StartingController>& controllers) const {
    const std::filesystem::path folder = folder_;
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) throw Error(fmt::format("{}: {}", folder_, error.message()));
    std::list<Output> files;
    for (const StartingController& each : controllers) {
      files.emplace_back(folder / (lower_case(each.ncp.network.name) + ".yaml"),
                         new_configuration_kind);
    }
    auto file = files.begin();
    for (const auto& [ncp, share] : controllers) {
      file->write(as_bytes(starting_configuration(ncp, file->path(), share)));
      ++file;
    }
  }

  void print(const std::vector<StartingController>& controllers) const {
    for (const StartingController& each : controllers) {
      if (json_) {
        print_network_json(each.ncp);
      } else if (folder_.empty()) {
        if (&each != &controllers.front()) fmt::print("\n");
        print_network(each.ncp);
      } else {
        for (const generation::Notice& notice : each.ncp.network.notices) {
          if (!notice.moot) fmt::print(stderr, "{}\n", notice.text);
        }
      }
    }
    if (json_ || folder_.empty()) return;
    fmt::print("{}\nStart them with: emu3745 run {}\n", network_summary(controllers), folder_);
  }

  std::vector<std::string> paths_;
  std::string folder_;
  std::string addresses_;
  bool json_ = false;
  std::string job_;
  std::string library_;
  std::string image_;
  std::string configuration_;
};

const CommandRegistration<Ncp> ncp_command(
    "ncp", "Show a deck's resources, and generate the open NCP from it");

}  // namespace
}  // namespace emu3745::app
