// The open NCP alone, under a ScriptedHost.
#pragma once

#include "programs/programs.hpp"
#include "sna/lan/segment.hpp"
#include "sna/llc/station.hpp"
#include "tests/open_ncp/script.hpp"
#include "tests/support/open_ncp_rig.hpp"

namespace emu3745::test {

/// A local NCP at X'8000', with these statements after its HOST.
inline generation::Network network_of(std::string_view body,
                                      std::string_view host = "MAXBFRU=4,UNITSZ=4016,STATMOD=YES") {
  return generation::read_deck(
      fmt::format("         BUILD NEWNAME=NET,MAXSUBA=31,SUBAREA=16,TYPGEN=NCP-LR,BFRS=64\n"
                  "         HOST  {}\n{}         GENEND\n",
                  host, body));
}

class ScriptedNetwork {
 public:
  ScriptedNetwork(generation::Network deck, const generation::Cabling& cabling,
                  int adapter_type = 6)
      : network(std::move(deck)),
        ncp(network.address_of_subarea(network.subarea)),
        sscp(network.address_of_subarea(1)),
        application(sscp + 1),
        machine(open_ncp_controller(network, cabling, adapter_type)),
        host(machine, network.host, log) {
    machine.power_on();
    machine.run_for(1s);
    host.gap = {};
    host.forget_attention();
  }
  ~ScriptedNetwork() { CHECK(machine.ccu().hardstop_cause().empty()); }
  ScriptedNetwork(const ScriptedNetwork&) = delete;
  ScriptedNetwork& operator=(const ScriptedNetwork&) = delete;

  Halfword at(std::string_view name) const { return network.at(name).address.value(); }

  /// What the host reads in `time`: each RH and RU, and of RECMS only its address and mode.
  Log wait(Duration time = 600ms) {
    host.settle(time);
    Log bius;
    for (const std::string& piu : host.take()) {
      const std::string biu = piu.substr(20);
      bius.push_back(biu.starts_with("0B0000010381")
                         ? fmt::format("RECMS {} {}", biu.substr(12, 4), biu.substr(20, 2))
                         : biu);
    }
    return bius;
  }
  Log write(const Bytes& piu, Duration time = 600ms) {
    CHECK(host.write({piu}));
    return wait(time);
  }
  Log command(Halfword to, Halfword from, std::string_view ru, Duration time = 600ms) {
    return write(fid1(to, from, ++identifier, fmt::format("6B8000{}", ru), 0x1D), time);
  }
  Log ask(std::string_view header, Halfword address, std::string_view data = "",
          Duration time = 3s) {
    return write(
        fid1(ncp, sscp, ++sequence, fmt::format("0B8000{}{:04X}{}", header, address, data)), time);
  }

  void activate() {
    sequence = 0;
    REQUIRE(command(ncp, sscp, "110201050000000001", 3s).back().starts_with("EB800011"));
    REQUIRE(command(ncp, sscp, "A0") == Log{"EB8000A0"});
  }
  void activate_link(std::string_view link) {
    REQUIRE(ask("01020A", at(link)) == Log{"8B800001020A"});
  }
  void contact(std::string_view pu) {
    REQUIRE(ask("010201", at(pu)) ==
            Log{"8B8000010201", fmt::format("0B0000010280{:04X}01", at(pu))});
  }
  /// The station, of type 2, takes the BIND.
  void bind(std::string_view lu, sna::DataLink& station, RecordingUser& user) {
    command(at(lu), application, "31010303");
    const Byte local = network.at(lu).lu.local_address;
    REQUIRE(std::exchange(user.pius, {}) ==
            std::vector<Bytes>{fid2(local, 1, identifier, "6B800031010303", 0x2D)});
    station.send(fid2(1, local, identifier, "EB800031", 0x2D));
    REQUIRE(wait() == Log{"EB800031"});
  }
  void bind(std::string_view lu, ScriptedStation& station) { bind(lu, station.link, station.user); }

  Bytes request(std::string_view lu, Halfword number, std::size_t length,
                std::string_view rh = "038000") const {
    return fid1(at(lu), application, number, std::string(rh) + to_hex(pattern(length)));
  }

  /// Sends RUs of these lengths each way, and requires that they come whole.
  void exchange(std::string_view lu, sna::DataLink& station, RecordingUser& user,
                const std::vector<std::size_t>& lengths, std::size_t longest_frame = 265) {
    const Byte local = network.at(lu).lu.local_address;
    for (const std::size_t length : lengths) {
      CAPTURE(lu, length);
      const std::string biu = "030000" + to_hex(pattern(length));
      write(fid1(at(lu), application, 1, biu));
      sna::Reassembler reassembler;
      std::optional<sna::Piu> whole;
      for (const Bytes& segment : std::exchange(user.pius, {})) {
        REQUIRE(segment.size() <= longest_frame);
        REQUIRE_FALSE(whole);
        whole = reassembler.add(sna::Piu::parse(segment).value());
      }
      REQUIRE(whole.value().encode() == fid2(local, 1, 1, biu));
      const std::string inbound = biu.substr(0, 2 * (longest_frame - 6));
      station.send(fid2(1, local, 1, inbound));
      REQUIRE(wait() == Log{inbound});
    }
  }

  /// The NCP's own count.
  Halfword free_buffers() {
    const programs::Program& program = programs::find("ncp");
    return get_halfword(machine.storage().bytes(),
                        program.symbol("HALFWORDS_ADDRESS") + program.symbol("FREE_COUNT"));
  }

  const generation::Network network;
  const Halfword ncp, sscp, application;
  machine::Machine machine;
  Log log;
  ScriptedHost host;
  Halfword sequence = 0;    ///< Of the SSCP's last normal request to the NCP
  Halfword identifier = 0;  ///< Of the last expedited request
};

/// An LLC2 station with no PU, on the same segment as one of the NCP's LANs.
struct ScriptedLanStation {
  ScriptedLanStation(machine::Machine& machine, std::shared_ptr<lan::Segment> segment,
                     LanMedium medium, const sna::LinkAddresses& addresses)
      : port(machine.scheduler(), medium),
        cable(std::move(segment), port),
        link(machine.scheduler(), machine.tracer(), port, "station", addresses, {}, user) {
    user.link = &link;
    user.xid = from_hex("020001700017");
  }

  LanPort port;
  lan::Cable cable;
  RecordingUser user;
  sna::llc::Station link;
};

}  // namespace emu3745::test
