// Requests and failures in any order, on leased and switched links of a line and of a LAN.
#include <random>
#include <set>

#include "tests/open_ncp/scripted_network.hpp"

namespace emu3745::test {
namespace {

class Races : public ScriptedNetwork {
 public:
  Races(unsigned seed, LanMedium medium, int lan)
      : ScriptedNetwork(network_of("         LUPOOL NUMBER=2\n"
                                   "LEASED   GROUP LNCTL=SDLC,RETRIES=2,DUPLEX=" +
                                   std::string(seed % 2 == 0 ? "HALF" : "FULL") +
                                   "\n"
                                   "L0       LINE\nP0       PU\nLU0      LU    PACING=(1,1)\n"
                                   "L1       LINE\nP1       PU\nLU1      LU\n"
                                   "DIAL     GROUP LNCTL=SDLC,DIAL=YES,CALL=INOUT,RETRIES=2\n"
                                   "L2       LINE\nP2       PU    PUTYPE=(1,2),MAXLU=2\n"
                                   "L3       LINE\nP3       PU    PUTYPE=(1,2),MAXLU=2\n"),
                        {.lines = {{"L0", {0}},
                                   {"L1", {.number = lan, .mac = mac(1)}},
                                   {"L2", {1}},
                                   {"L3", {.number = lan, .mac = mac(1)}}},
                         .stations = {{"P1", {.mac = mac(2)}}}}),
        random_(seed),
        cable_(segment_, machine.lan_port(medium, lan)),
        lan_leased_(machine, segment_, medium, {.mac = mac(2), .remote_mac = mac(1)}),
        lan_caller_(machine, segment_, medium, {.mac = mac(3), .remote_mac = mac(1)}) {
    caller_.user.xid = from_hex("020001700017");
    leased_.intercept = [this](ByteView frame) -> std::optional<Bytes> {
      if (!slow_) return std::nullopt;
      for (Bytes& reply : leased_.link.receive(frame)) late_.push_back(std::move(reply));
      return from_hex("C201");  // Noise, after which the NCP goes on waiting
    };
    machine.run_for(25s);
    activate();
  }

  void step() {
    const unsigned kind = below(100);
    if (kind < 55) {
      ask_something();
    } else if (kind < 75) {
      send_something();
    } else if (kind < 99) {
      disturb();
    } else {
      restart_host();
    }
    constexpr Duration pauses[] = {0ms, 0ms, 1ms, 20ms, 150ms, 150ms, 1200ms, 4s};
    machine.run_for(pauses[below(std::size(pauses))]);
    for (Bytes& frame : std::exchange(late_, {}))
      machine.line_port(0).post(Frame{std::move(frame)});
    listen(0s);
  }

  /// Mends everything, and returns the numbers of the requests that are never answered.
  std::set<Halfword> unanswered() {
    slow_ = false;
    segment_->set_carrier(true);
    leased_.connect(true);
    leased_.link.set_present(true);
    listen(40s);
    return awaited_;
  }

  /// Shuts down, deactivates every link, and returns the free buffers.
  Halfword clear() {
    restart_host();
    for (const char* link : {"L0", "L1", "L2", "L3"}) ask("01020B", at(link));
    REQUIRE(command(ncp, sscp, "12").back() == "EB800012");
    activate();
    return free_buffers();
  }

  int contacts = 0;

 private:
  static MacAddress mac(Byte last) { return {0x40, 0, 0x37, 0x45, 0, last}; }
  unsigned below(std::size_t limit) { return random_() % limit; }

  void listen(Duration time) {
    host.settle(time);
    for (const Bytes& piu : std::exchange(host.pius, {})) {
      if (get_halfword(piu, 4) != ncp) continue;
      if ((piu[10] & 0xF0) == 0x80) REQUIRE(awaited_.erase(get_halfword(piu, 6)) == 1);
      if (to_hex(piu).substr(26).starts_with("010280") && piu.back() == 1) ++contacts;
    }
  }

  void restart_host() {
    REQUIRE(host.write({fid1(ncp, sscp, 1, "6B8000110201", 0x1D)}));
    for (const Bytes& frame : std::exchange(late_, {})) machine.line_port(0).post(Frame{frame});
    REQUIRE(wait(32s).back().starts_with("EB800011"));
    REQUIRE(command(ncp, sscp, "A0").at(0) == "EB8000A0");
    sequence = 0;
    awaited_.clear();
  }

  void ask_something() {
    struct Request {
      char subject;
      const char* code;
      const char* data = "";
    };
    static constexpr Request requests[] = {{'L', "0A"},
                                           {'L', "0A"},
                                           {'P', "01"},
                                           {'P', "01"},
                                           {'P', "01"},
                                           {'P', "02"},
                                           {'L', "0B"},
                                           {'L', "16"},
                                           {'L', "16"},
                                           {'L', "17"},
                                           {'L', "18"},
                                           {'L', "0F"},
                                           {'P', "1A", "0080"},
                                           {'L', "0E", "C100010EF0F4F4F0F0F0F3F7F4F5F0F0F0F3"},
                                           {'P', "11", "03C1020007070000000109"}};
    const unsigned link = below(4), choice = below(link < 2 ? 7 : std::size(requests) + 1);
    if (choice < std::size(requests)) {
      const Request& request = requests[choice];
      post(request.code, at(fmt::format("{}{}", request.subject, link)), request.data);
    } else {
      post("19", at(fmt::format("P{}", link)), fmt::format("0180{:04X}", pool_lu(link)));
      post("11", pool_lu(link), "04020101");
    }
  }
  void post(std::string_view code, Halfword subject, std::string_view data) {
    awaited_.insert(++sequence);
    REQUIRE(host.write(
        {fid1(ncp, sscp, sequence, fmt::format("0B80000102{}{:04X}{}", code, subject, data))}));
  }
  Halfword pool_lu(unsigned link) const { return at("P3") + link - 1; }

  void send_something() {
    const unsigned link = below(4);
    const Halfword lu = link < 2 ? at(fmt::format("LU{}", link)) : pool_lu(link);
    std::vector<Bytes> pius;
    for (unsigned left = 1 + below(10); left > 0; --left) {
      const char* start = below(2) == 0 ? "6B800031" : "038000";
      pius.push_back(fid1(lu, application, 1, start + to_hex(pattern(below(600)))));
    }
    REQUIRE(host.write(pius));
  }

  void disturb() {
    sna::DataLink* links[] = {&leased_.link, &lan_leased_.link, &caller_.link, &lan_caller_.link};
    sna::DataLink& link = *links[below(4)];
    const bool well = below(4) != 0;
    switch (below(9)) {
      case 0: return leased_.connect(well);
      case 1: return leased_.link.set_present(well);
      case 2: return caller_.connect(well);
      case 3: return well ? lan_caller_.link.connect() : lan_caller_.link.disconnect();
      case 4: return segment_->set_carrier(well);
      case 5: return link.set_busy(!well);
      case 6: slow_ = !slow_; return;
      default: link.send(well ? fid2(1, 2, 1, "EB800031", 0x2D) : from_hex("FF"));
    }
  }

  std::mt19937 random_;
  std::shared_ptr<lan::Segment> segment_ = std::make_shared<lan::Segment>(machine.tracer());
  lan::Cable cable_;
  ScriptedStation leased_{machine.line_port(0)}, caller_{machine.line_port(1), true};
  ScriptedLanStation lan_leased_, lan_caller_;
  bool slow_ = false;  ///< The leased line's station answers only after the next step
  std::vector<Bytes> late_;
  std::set<Halfword> awaited_;
};

TEST_CASE("whatever overtakes a request, it is answered once and no buffer is lost") {
  const auto [medium, lan] =
      GENERATE(table<LanMedium, int>({{LanMedium::token_ring, 1088}, {LanMedium::ethernet, 1058}}));
  const unsigned seed = GENERATE(0, 1, 2, 3, 21, 24);
  CAPTURE(lan, seed);
  Races net(seed, medium, lan);
  const Halfword at_rest = net.clear();
  for (int step = 0; step < 1000; ++step) {
    CAPTURE(step);
    net.step();
    if (step % 100 == 99) REQUIRE(net.unanswered().empty());
  }
  CHECK(net.contacts > 10);
  CHECK(net.clear() == at_rest);
}

}  // namespace
}  // namespace emu3745::test
