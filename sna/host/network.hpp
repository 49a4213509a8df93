// The stations behind a control program, which the built-in host keeps active as VTAM does.
#pragma once

#include "sna/host/sessions.hpp"

namespace emu3745::sna {

/// For each link, the number of LUs of each of its stations.
using LinkPlan = std::vector<std::vector<std::size_t>>;

/// A program that is running may hold what an earlier host left: queued data, and active links.
enum class ProgramState : Byte { just_loaded, running };

/// Activation begins when it is made.
class Network {
 public:
  virtual ~Network() = default;

  /// Ends every session, and deactivates the stations and the links.
  void shut_down();
  /// It has shut down, or the control program has failed.
  bool stopped() const { return stopped_; }
  /// The handler must not destroy the network.
  void on_stop(std::function<void()> handler) { stop_handler_ = std::move(handler); }
  /// The control program has taken its activation, whatever became of the stations.
  virtual bool came_up() const = 0;
  /// In the order of the plan.
  HostStation& station(std::size_t index) { return stations_.at(index); }

 protected:
  /// The stations' sessions have ended. Calls stop() when the rest is done.
  virtual void release_links() = 0;
  void stop() {
    stopped_ = true;
    if (stop_handler_) stop_handler_();
  }
  bool shutting_down() const { return shutting_down_; }
  std::deque<HostStation>& stations() { return stations_; }

 private:
  std::deque<HostStation> stations_;
  std::function<void()> stop_handler_;
  std::size_t stations_ending_ = 0;
  bool shutting_down_ = false;
  bool stopped_ = false;
};

inline void Network::shut_down() {
  if (stopped_ || shutting_down_) return;
  shutting_down_ = true;
  const auto ended = [this] {
    if (--stations_ending_ == 0) release_links();
  };
  stations_ending_ = stations_.size() + 1;
  for (HostStation& each : stations_) each.deactivate(ended);
  ended();
}

}  // namespace emu3745::sna
