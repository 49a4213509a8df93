// A modem on the switched network, whose calls are TCP connections (docs/modem.md).
#pragma once

#include <map>

#include "core/line_port.hpp"
#include "links/peer/link.hpp"
#include "sna/sdlc/exchange.hpp"

namespace emu3745::links {

/// Makes a leased line over TCP, in some framing.
using LineMaker = std::function<std::shared_ptr<Link>(const LinkSetup&, LinePort&)>;

struct ModemOptions {
  /// By number, in digits alone. The empty number is that of a direct call.
  std::map<std::string, Endpoint> phone_book;
  bool takes_calls = false;  ///< At the rendezvous of its LinkSetup
  Duration answer_limit = 30s;
  LineMaker make_line;
};

/// A call runs over a leased line of the modem's own, and lasts while that line has carrier.
class Modem {
 public:
  /// How long a call rings before it is answered, if DTR is on already.
  static constexpr Duration first_ring = 100ms;

  /// Throws Error if it cannot listen.
  Modem(const LinkSetup& setup, LinePort& port, ModemOptions options);
  ~Modem();
  Modem(const Modem&) = delete;
  Modem& operator=(const Modem&) = delete;

 private:
  enum class State : Byte { idle, ringing, dialling, talking };
  struct Circuit {
    explicit Circuit(Scheduler& scheduler) : port(scheduler) {}
    LinePort port;
    std::shared_ptr<Link> line;
    bool carrier = false;
  };

  void take_output(LineOutput&& output);
  void take_input(Circuit& circuit, LineInput&& input);
  void take_leads(DteLeads leads);
  void take_carrier(Circuit& circuit);
  void dial(const std::string& number);
  void give_up(CallProgress::Result result);
  void answer_if_ready();
  void hang_up();
  void enter(State state, Circuit* circuit);
  void notice(const std::string& text) { setup_.tracer.notice(setup_.name, text); }

  LinkSetup setup_;
  LinePort& port_;
  ModemOptions options_;
  State state_ = State::idle;
  Circuit* call_ = nullptr;  ///< Null while idle
  DteLeads dte_;
  DceLeads dce_;
  Timer ring_timer_;
  Timer no_answer_timer_;
  Timer busy_timer_;  ///< A line cannot be destroyed from inside its own handler
  Circuit incoming_;
  Circuit outgoing_;
};

using sna::sdlc::dialled_digits;

}  // namespace emu3745::links
