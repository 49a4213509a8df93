#pragma once

#include "machine/machine.hpp"
#include "sna/llc/station.hpp"
#include "sna/station/echo.hpp"

namespace emu3745::app::demo {

/// As on a ring.
inline constexpr MacAddress echo_station_mac = {0x40, 0x00, 0x31, 0x74, 0x00, 0x01};

/// A segment with the controller's port and echoing stations on it.
class EchoLan {
 public:
  class Station {
   public:
    Station(EchoLan& lan, const sna::LinkAddresses& addresses, const sna::PuOptions& options)
        : scheduler_(lan.machine_.scheduler()),
          port_(scheduler_, lan.medium_),
          cable_(lan.segment_, port_),
          echo_(options),
          link_(scheduler_, lan.machine_.tracer(), port_, "station", addresses, {}, echo_.pu) {
      echo_.pu.connect(link_);
    }

    /// It calls its `remote_mac` whenever its link is down.
    void keep_calling() { redialer_.emplace(scheduler_, link_, echo_.pu); }
    void stop_calling() { redialer_.reset(); }

   private:
    Scheduler& scheduler_;
    LanPort port_;
    lan::Cable cable_;
    sna::EchoStation echo_;
    sna::llc::Station link_;
    std::optional<sna::Redialer> redialer_;
  };

  EchoLan(machine::Machine& machine, LanPort& adapter)
      : machine_(machine),
        medium_(adapter.medium()),
        segment_(std::make_shared<lan::Segment>(machine.tracer())),
        adapter_cable_(segment_, adapter) {}
  /// With one station.
  EchoLan(machine::Machine& machine, LanPort& adapter, const sna::LinkAddresses& addresses)
      : EchoLan(machine, adapter) {
    add(addresses);
  }

  Station& add(const sna::LinkAddresses& addresses, const sna::PuOptions& options = {}) {
    return stations_.emplace_back(*this, addresses, options);
  }

 private:
  machine::Machine& machine_;
  LanMedium medium_;
  std::shared_ptr<lan::Segment> segment_;
  lan::Cable adapter_cable_;
  std::deque<Station> stations_;
};

}  // namespace emu3745::app::demo
