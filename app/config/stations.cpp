// Built-in stations on a LAN or an exchange (docs/stations.md).
#include "app/config/config.hpp"
#include "app/config/switched_station.hpp"

namespace emu3745::app {
namespace {

class BuiltInStation final : public StationLink {
 public:
  BuiltInStation(Site& site, const PlannedLink& plan, const Opener<StationLink>& open_device)
      : scheduler_(site.scheduler), calls_(plan.addresses.call), make_link_(plan.open(site)) {
    device_ = open_device(site, *this);
  }

  sna::DataLink& connect(sna::LinkUser& user) override {
    link_ = make_link_(user);
    if (calls_) redialer_.emplace(scheduler_, *link_, user);
    return *link_;
  }

 private:
  Scheduler& scheduler_;
  bool calls_;
  sna::LinkMaker make_link_;
  std::unique_ptr<sna::BalancedLink> link_;
  std::optional<sna::Redialer> redialer_;
  Attachment device_;
};

}  // namespace

void read_stations(const ConfigNode& root, ConfigContext& context, Config& config) {
  for (const ConfigNode& node : root.list("stations")) {
    if (node.find("exchange")) {
      config.attachments.emplace_back(
          [open = read_switched_station(node, context)](Site& site, machine::Machine& /*machine*/) {
            return open(site);
          });
      continue;
    }
    context.port_name = "station " + node.at("mac").text();
    const auto dlsw = node.find("dlsw");
    PlannedLink plan = dlsw ? read_dlsw_link(*dlsw, node, context)
                            : read_llc_link(node, node.at("attach"), node, context);
    config.attachments.emplace_back(
        [plan = std::move(plan), open_device = AttachmentKind<StationLink>::read(node, context)](
            Site& site, machine::Machine& /*machine*/) {
          return std::make_shared<BuiltInStation>(site, plan, open_device);
        });
  }
}

}  // namespace emu3745::app
