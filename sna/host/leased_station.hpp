// A type 1 or 2 station on a leased line, or one on a LAN that the NCP shows as such.
#pragma once

#include "sna/host/ncp_node.hpp"

namespace emu3745::sna {

class LeasedStation final : public LinkStation {
 public:
  LeasedStation(NcpNode& ncp, const StationPlan& plan);

  void resume() override;
  void on_contacted(Contact status) override;
  void on_loss(Loss loss) override;
  std::vector<Piu> release() override;

 private:
  void start_over();

  NcpNode& ncp_;
  const StationPlan& plan_;
  AddressedStation station_;
  bool due_ = true;       ///< To be contacted at the next try
  bool refused_ = false;  ///< The last try failed, and that has been reported
};

}  // namespace emu3745::sna
