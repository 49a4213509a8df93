// The LAN or DLSw side of a built-in station or of a bridged one (docs/stations.md).
#pragma once

#include "app/config/attachment.hpp"
#include "sna/balanced_link.hpp"

namespace emu3745::app {

/// What an entry of `stations` plugs into. A kind of station registers itself as an
/// AttachmentKind<StationLink>, and is given the entry's own mapping to read.
class StationLink {
 public:
  virtual ~StationLink() = default;
  /// Call it once. The link outlives the attachment, and does not use `user` after that has gone.
  virtual sna::DataLink& connect(sna::LinkUser& user) = 0;
  /// A client has connected to the station, or has left it.
  virtual void count_client(bool /*came*/) {}

  /// Set by a station that has clients, for a link whose end they cannot outlast.
  std::function<void(const std::string& reason)> dismiss_clients;
};

struct PlannedLink {
  sna::LinkAddresses addresses;
  /// Throws Error if the network cannot be opened. The maker is called once, and outlives its link.
  std::function<sna::LinkMaker(Site&)> open;
};

MacAddress read_individual_mac(const ConfigNode& node, LanMedium medium);
/// One that a program may give a TIC or an Ethernet line.
MacAddress read_adapter_mac(const ConfigNode& node, LanMedium medium);
Byte read_sap(const ConfigNode& node);
/// The key `address`.
Byte read_sdlc_address(const ConfigNode& station);
/// The key `name` of a station on an exchange, or else the IDNUM of its `node_id`.
std::string switched_station_name(const ConfigNode& station);
/// The keys `mac`, `remote_mac`, `sap`, `remote_sap` and `call`.
sna::LinkAddresses read_link_addresses(const ConfigNode& station, LanMedium medium);
/// `network` is the mapping with `medium` and `llc`, `cable` says what to plug into, and
/// `station` has the addresses. Notices bear the context's port name.
PlannedLink read_llc_link(const ConfigNode& network, const ConfigNode& cable,
                          const ConfigNode& station, ConfigContext& context);
/// `network` has `listen` and `peers`. Links that listen on the same address share one switch.
PlannedLink read_dlsw_link(const ConfigNode& network, const ConfigNode& station,
                           ConfigContext& context);

}  // namespace emu3745::app
