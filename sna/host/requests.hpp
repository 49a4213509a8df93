// The host's requests that await a response.
#pragma once

#include <list>
#include <map>

#include "core/scheduler.hpp"
#include "sna/piu/piu.hpp"

namespace emu3745::sna {

inline constexpr Byte final_use = 0x01;  ///< The type of a DACTPU

/// What the built-in host tells its owner. Each text names the resource and the step.
struct HostEvents {
  std::function<void(const std::string&)> progress = [](const std::string&) {};
  /// The host goes on with whatever does not depend on the step that failed.
  std::function<void(const std::string&)> failure = [](const std::string&) {};
};

/// Numbers requests, sends them one after another, and limits the wait for each response.
class Requests {
 public:
  static constexpr Duration limit = 60s;

  Requests(Scheduler& scheduler, std::function<void(Piu)> send, const HostEvents& events);

  /// Sends each when the one before has its response. After a failure, which is reported under
  /// `resource`, the rest are sent only if `persist` is on.
  struct Series {
    std::string resource;
    std::vector<Piu> requests;
    std::function<void(bool succeeded)> done;
    bool persist = false;
    /// A refusal with this category and modifier is as good as a positive response.
    Sense accepted = 0;
    /// Called in place of `done`, and of the report, if session parameters are refused.
    std::function<void()> otherwise;
    /// Gets each positive response.
    std::function<void(const Piu&)> answer;
    /// Failures are not reported: they are to be expected, or have been reported before.
    bool quiet = false;
    Duration wait = limit;  ///< For each response
  };
  void start(Series series) { advance({std::move(series)}); }
  /// False if no request awaits this response.
  bool take(const Piu& response);
  /// Drops the series for a resource, whose handlers are not called.
  void forget(const std::string& resource);
  void forget_all();

 private:
  struct Running {
    Series series;
    std::size_t sent = 0;
    bool succeeded = true;
    Time due{};
    const Piu& request() const { return series.requests[sent - 1]; }
  };

  void advance(Running running);
  void end_wait(std::list<Running>::iterator waiting, const std::string& failure);
  void set_timer();

  Scheduler& scheduler_;
  std::function<void(Piu)> send_;
  const HostEvents& events_;
  std::list<Running> running_;                                            ///< Earliest due first
  std::map<std::tuple<Halfword, Halfword, bool>, Halfword> identifiers_;  ///< By flow
  Timer timer_;
};

/// An expedited session control request.
Piu session_control(Th th, RequestCode code, const Bytes& more = {});

}  // namespace emu3745::sna
