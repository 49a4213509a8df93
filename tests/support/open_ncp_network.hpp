// A network of any size behind the open NCP, with built-in stations. Link app and generation.
//
//   const OpenNcpNetwork plan({.lines = 8, .lan_stations = 2, .lus = 40});
//   machine::Machine machine(plan.description);
//   machine.power_on();
//   Stations<sna::EchoLu> stations(machine, plan.shape);
//   NetworkHost host(machine, plan.host_options, application);
#pragma once

#include <fmt/format.h>

#include "app/host/deck_plan.hpp"
#include "sna/llc/station.hpp"
#include "sna/station/echo.hpp"
#include "tests/support/open_ncp_rig.hpp"

namespace emu3745::test {

/// Each line has one station, and the LAN stations share a ring. The LUs are dealt out among them.
struct NetworkShape {
  static constexpr int tic = 1088;

  int lines = 1;
  int lan_stations = 0;
  int lus = 1;
  LineSpeed speed{.paced = false};
  int adapter_type = 6;
  Halfword pool_limit = 0;
  std::string operands;  ///< For the GROUP

  int stations() const { return lines + lan_stations; }
  int lus_of(int station) const { return (lus + stations() - 1 - station) / stations(); }
  static MacAddress mac_of(int station) {
    return {0x40, 0x00, 0x31, 0x74, high_byte(station), low_byte(station)};
  }
};

struct OpenNcpNetwork {
  explicit OpenNcpNetwork(NetworkShape of_shape) : shape(std::move(of_shape)) {
    std::string deck =
        " BUILD MAXSUBA=15,SUBAREA=2\n"
        " HOST MAXBFRU=32,UNITSZ=512,STATMOD=YES,DELAY=0\n"
        "G GROUP LNCTL=SDLC,VPACING=0" +
        (shape.operands.empty() ? "" : "," + shape.operands) + "\n";
    generation::Cabling cabling{.pool_limit = shape.pool_limit};
    for (int station = 0; station < shape.stations(); ++station) {
      // Every other line is duplex.
      deck += fmt::format("L{0} LINE DUPLEX={1}\nP{0} PU\n", station,
                          station % 2 == 0 ? "HALF" : "FULL");
      for (int lu = 0; lu < shape.lus_of(station); ++lu) {
        deck += fmt::format("U{}X{} LU\n", station, lu);
      }
      const bool on_lan = station >= shape.lines;
      cabling.lines[fmt::format("L{}", station)] = {on_lan ? NetworkShape::tic : station};
      if (on_lan) cabling.stations[fmt::format("P{}", station)] = {NetworkShape::mac_of(station)};
    }
    const generation::Network network = generation::read_deck(deck + " GENEND\n");
    description = open_ncp_controller(network, cabling, shape.adapter_type);
    for (machine::LineDescription& line : description.lines) line.speed = shape.speed;
    host_options = app::host_options_of(network, &cabling);
  }

  NetworkShape shape;
  machine::Description description;
  sna::NcpOptions host_options;
};

/// It answers each request, and sends nothing of its own.
class AcknowledgingLu final : public sna::LogicalUnit {
 public:
  using LogicalUnit::LogicalUnit;

 private:
  void on_sscp_request(const sna::Piu& request) override { respond(request); }
  void on_request(const sna::Piu& request) override { respond(request); }
};

template <class Lu>
struct Node {
  explicit Node(int lu_count) {
    for (int i = 0; i < lu_count; ++i) lus.emplace_back(pu, sna::PhysicalUnit::first_lu + i);
  }
  sna::PhysicalUnit pu{{}};
  std::list<Lu> lus;
};

template <class Lu>
class Stations {
 public:
  struct OnLine : Node<Lu> {
    OnLine(int lu_count, LinePort& port) : Node<Lu>(lu_count), modem(port) {
      this->pu.connect(link);
      modem.add(link);
    }
    sna::sdlc::Secondary link{{}, this->pu};
    sna::sdlc::Multipoint modem;
  };

  struct OnLan : Node<Lu> {
    OnLan(int lu_count, machine::Machine& machine, const std::shared_ptr<lan::Segment>& ring,
          const MacAddress& mac)
        : Node<Lu>(lu_count),
          port(machine.scheduler(), LanMedium::token_ring),
          cable(ring, port),
          link(machine.scheduler(), machine.tracer(), port, "station", {.mac = mac}, {}, this->pu) {
      this->pu.connect(link);
    }
    LanPort port;
    lan::Cable cable;
    sna::llc::Station link;
  };

  Stations(machine::Machine& machine, const NetworkShape& shape)
      : ring_(std::make_shared<lan::Segment>(machine.tracer())) {
    if (shape.lan_stations != 0) {
      cable_.emplace(ring_, machine.lan_port(LanMedium::token_ring, NetworkShape::tic));
    }
    for (int i = 0; i < shape.stations(); ++i) {
      if (i < shape.lines) {
        on_lines.emplace_back(shape.lus_of(i), machine.line_port(i));
      } else {
        on_lan.emplace_back(shape.lus_of(i), machine, ring_, NetworkShape::mac_of(i));
      }
    }
  }

  std::deque<OnLine> on_lines;
  std::deque<OnLan> on_lan;

 private:
  std::shared_ptr<lan::Segment> ring_;
  std::optional<lan::Cable> cable_;
};

/// The built-in host, which begins at once to activate an NCP that has just loaded itself.
struct NetworkHost {
  NetworkHost(Scheduler& scheduler, HostPort& port)
      : channel(scheduler, port, machine::InterfaceDescription{}.address) {}
  NetworkHost(machine::Machine& machine, const sna::NcpOptions& options,
              sna::Application& application)
      : NetworkHost(machine.scheduler(), machine.host_port(1)) {
    network.emplace(channel, options, application, events);
  }

  std::vector<std::string> failures;
  const sna::HostEvents events{[](const std::string&) {},
                               [this](const std::string& text) { failures.push_back(text); }};
  sna::ChannelDriver channel;
  std::optional<sna::NcpNetwork> network;
};

}  // namespace emu3745::test
