// The echo station, as an entry of `stations`.
#include "app/config/station_link.hpp"
#include "sna/station/echo.hpp"

namespace emu3745::app {
namespace {

Opener<StationLink> read_echo_station(const ConfigNode& node, ConfigContext& /*context*/) {
  sna::PuOptions options;
  if (const auto type = node.find("pu_type")) options.type = type->decimal(1, 2);
  if (const auto id = node.find("node_id")) options.node_id = id->hex(UINT32_MAX);
  if (const auto most = node.find("max_data")) options.longest_piu = most->decimal(16, UINT16_MAX);
  return [options](Site& /*site*/, StationLink& link) {
    auto station = std::make_shared<sna::EchoStation>(options);
    station->pu.connect(link.connect(station->pu));
    return station;
  };
}

const AttachmentKind<StationLink> echo_station_kind("echo", read_echo_station);

}  // namespace
}  // namespace emu3745::app
