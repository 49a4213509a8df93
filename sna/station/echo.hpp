// A built-in station whose LUs send back whatever data they are sent.
#pragma once

#include <list>

#include "sna/sdlc/secondary.hpp"
#include "sna/station/physical_unit.hpp"

namespace emu3745::sna {

/// Accepts any BIND. On either session a chain comes back after its response, and gives back the
/// direction if it was given it.
class EchoLu final : public LogicalUnit {
 public:
  using LogicalUnit::LogicalUnit;

 private:
  void on_traffic_reset() override { chain_.reset(); }
  void on_sscp_request(const Piu& request) override;
  void on_request(const Piu& request) override;

  ChainReceiver chain_;
};

/// A PU with echoing LUs at local addresses 2 to 33, and in type 1 from 0. Connect `pu` to a link.
struct EchoStation {
  explicit EchoStation(const PuOptions& options = {});

  PhysicalUnit pu;
  std::list<EchoLu> lus;
};

/// One such station for each address, on an SDLC line.
class EchoLine {
 public:
  explicit EchoLine(LinePort& port, const std::vector<Byte>& addresses = {0xC1},
                    const PuOptions& options = {});

  /// These are for making it fail.
  sdlc::Multipoint& modem() { return line_; }
  sdlc::Secondary& link(Byte address) { return drops_.at(address).link; }

 private:
  struct Drop {
    Drop(Byte address, const PuOptions& options);
    EchoStation station;
    sdlc::Secondary link;
  };

  std::map<Byte, Drop> drops_;
  sdlc::Multipoint line_;
};

}  // namespace emu3745::sna
