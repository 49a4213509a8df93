// IBM's NCP on a 3705 and ours on a 3745, made from one deck, and given the same dialogue.
#pragma once

#include "tests/open_ncp/script.hpp"
#include "tests/support/ncp_rig.hpp"
#include "tests/support/open_ncp_rig.hpp"

namespace emu3745::test {

/// One NCP, with its host and the station on its line.
struct Side {
  /// It loads `image` by channel, unless that is empty.
  Side(const machine::Description& description, const generation::HostSettings& settings, int line,
       bool switched, const std::optional<sna::LoadImage>& image)
      : machine(description) {
    machine.power_on();
    if (image) const NcpHost loader(machine, *image);
    host.emplace(machine, settings, log);
    station.emplace(machine.line_port(line), switched);
    machine.run_for(5s);
    host->forget_attention();
  }

  void settle(Duration time) {
    host->settle(time);
    received = station->user.pius;
    for (const std::string& piu : station->take()) log.push_back("station gets " + piu);
    if (up != station->link.up()) log.emplace_back(up ? "station is down" : "station is up");
    up = station->link.up();
  }

  machine::Machine machine;
  Log log;
  std::optional<ScriptedHost> host;
  std::optional<ScriptedStation> station;
  std::vector<Bytes> received;  ///< By the station, in the last step
  bool up = false;
};

/// A step's logs were not the same.
struct Difference : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Comparison {
 public:
  static constexpr Halfword sscp = 0x0800, application = 0x0801, other_application = 0x0802;
  static constexpr Halfword ncp = 0x8000;

  struct Subject {
    generation::Network network;
    sna::LoadImage ibm_image;
    Address ibm_storage = 64 << 10;
    std::string line_name;
    int ibm_line = hjs3705::line;
    int adapter_type = 6;
    Halfword pool_limit = 0;
    /// Changes our program before it runs.
    std::function<void(Bytes&)> damage;

    bool switched() const { return network.at(line_name).link.switched; }
  };

  explicit Comparison(const Subject& subject)
      : ibm(ibm_machine(subject), subject.network.host, subject.ibm_line, subject.switched(),
            subject.ibm_image),
        ours(our_machine(subject), subject.network.host, 0, subject.switched(), std::nullopt) {
    step("Restart Reset", [](Side& side) { side.host->control(ScriptedHost::restart_reset); });
  }

  /// Does the same to both, and lets them settle. Throws Difference. Returns what was logged.
  Log step(const std::string& title, const std::function<void(Side&)>& action,
           Duration time = 600ms) {
    for (Side* side : {&ibm, &ours}) {
      side->host->pius.clear();
      action(*side);
      side->settle(time);
    }
    transcript_.push_back("--- " + title);
    if (ibm.log != ours.log) {
      const auto [theirs, our] = std::ranges::mismatch(ibm.log, ours.log);
      const auto recent = transcript_.end() - std::min<std::size_t>(transcript_.size(), 20);
      throw Difference(fmt::format("{}Both:\n{}IBM's:\n{}Ours:\n{}",
                                   brief(recent, transcript_.end()), brief(ibm.log.begin(), theirs),
                                   brief(theirs, ibm.log.end()), brief(our, ours.log.end())));
    }
    for (const std::string& line : ibm.log) {
      if (!line.starts_with("command") && !line.starts_with("status")) transcript_.push_back(line);
    }
    ours.log.clear();
    return std::exchange(ibm.log, {});
  }

  Log write(const std::vector<Bytes>& pius, Duration time = 600ms) {
    std::string title = "host writes";
    for (const Bytes& piu : pius) title += " " + to_hex(piu).substr(0, 80);
    return step(
        title, [&](Side& side) { side.host->write(pius); }, time);
  }
  Log station_sends(const Bytes& piu) {
    return step("station sends " + to_hex(piu).substr(0, 80),
                [&](Side& side) { side.station->link.send(piu); });
  }

  /// Session control, from the SSCP to the NCP.
  Log control(std::string_view ru, Duration time = 600ms) {
    if (ru.starts_with("11")) sequence = 0;
    return write({fid1(ncp, sscp, ++identifier, fmt::format("6B8000{}", ru), 0x1D)}, time);
  }
  Bytes service_request(std::string_view header, Halfword address, std::string_view data = "") {
    return fid1(ncp, sscp, ++sequence, fmt::format("0B8000{}{:04X}{}", header, address, data));
  }
  Log service(std::string_view header, Halfword address, std::string_view data = "",
              Duration time = 600ms) {
    return write({service_request(header, address, data)}, time);
  }

  /// The station responds to all that it was sent in the last step.
  void station_agrees() {
    for (const Bytes& bytes : std::vector(ibm.received)) {
      const sna::Piu request = sna::Piu::parse(bytes).value();
      if (const auto response = sna::response_if_wanted(request, 0)) {
        station_sends(response->encode());
      }
    }
  }

  Side ibm;
  Side ours;
  Halfword sequence = 0;    ///< Of the SSCP's last normal request to the NCP
  Halfword identifier = 0;  ///< Of the last expedited request

 private:
  static std::string brief(Log::const_iterator line, Log::const_iterator end) {
    std::string text;
    for (; line != end; ++line) text += fmt::format("  {:.72}\n", *line);
    return text;
  }
  static machine::Description ibm_machine(const Subject& subject) {
    machine::Description description = ncp_3705();
    description.storage_size = subject.ibm_storage;
    description.lines[0].number = subject.ibm_line;
    return description;
  }
  static machine::Description our_machine(const Subject& subject) {
    machine::Description description = open_ncp_controller(
        subject.network, {.lines = {{subject.line_name, {0}}}, .pool_limit = subject.pool_limit},
        subject.adapter_type);
    if (subject.damage) subject.damage(description.moss.program->text);
    return description;
  }

  Log transcript_;
};

}  // namespace emu3745::test
