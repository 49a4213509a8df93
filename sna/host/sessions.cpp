#include "sna/host/sessions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/ebcdic.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "sna/display/data_stream.hpp"
#include "sna/piu/codes.hpp"

namespace emu3745::sna {
namespace {

constexpr Halfword sscp = HostStation::sscp_address;
constexpr Halfword primary = HostStation::application_address;
constexpr Th to_pu{.fid = 2};
constexpr std::size_t primary_window_at = 12;  ///< In a BIND

}  // namespace

Piu actpu_request(const Th& th, Activation type) {
  Bytes parameters{static_cast<Byte>(type)};
  append(parameters, from_hex("01 050000000001"));
  return session_control(th, request::actpu, parameters);
}

std::vector<LuPlan> HostStation::numbered_lus(const std::string& station, std::size_t count) {
  std::vector<LuPlan> lus;
  for (std::size_t address = first_lu; lus.size() < count; ++address) {
    lus.push_back({fmt::format("{} LU {}", station, address), low_byte(address)});
  }
  return lus;
}

HostStation::HostStation(Scheduler& scheduler, std::string name, std::size_t lu_count,
                         Application& application, const HostEvents& events,
                         std::function<void(Piu)> send)
    : HostStation(scheduler, std::move(name), std::vector<LuPlan>(), application, events,
                  std::move(send)) {
  for (const LuPlan& lu : numbered_lus(name_, lu_count)) {
    lus_.try_emplace(address_of_lu(lu.local_address), *this, lu);
  }
}

HostStation::HostStation(Scheduler& scheduler, std::string name, const std::vector<LuPlan>& lus,
                         Application& application, const HostEvents& events,
                         std::function<void(Piu)> send)
    : name_(std::move(name)),
      application_(application),
      events_(events),
      send_(std::move(send)),
      requests_(scheduler, send_, events) {
  for (const LuPlan& lu : lus) lus_.try_emplace(address_of_lu(lu.local_address), *this, lu);
}

void HostStation::activate() {
  activate_pu([this](bool succeeded) {
    if (!succeeded) return;
    for (auto& entry : lus_) entry.second.activate();
  });
}

void HostStation::activate_pu(std::function<void(bool)> done) {
  reset();
  active_ = true;
  requests_.start({name_, {actpu_request(to_pu)}, [this, done = std::move(done)](bool succeeded) {
                     if (succeeded) events_.progress(name_ + ": active");
                     done(succeeded);
                   }});
}

void HostStation::deactivate(std::function<void()> done) {
  if (!active_) return done();
  if (deactivated_) {
    deactivated_ = [first = std::move(deactivated_), second = std::move(done)] {
      first();
      second();
    };
    return;
  }
  deactivated_ = std::move(done);
  requests_.forget(name_);
  lus_ending_ = lus_.size() + 1;
  for (auto& entry : lus_) entry.second.deactivate([this] { end_deactivation(); });
  end_deactivation();
}

void HostStation::end_deactivation() {
  if (--lus_ending_ > 0) return;
  const Piu dactpu = session_control(to_pu, request::dactpu, {final_use});
  requests_.start({name_, {dactpu}, [this](bool) { reset(); }});
}

void HostStation::reset() {
  active_ = false;
  requests_.forget(name_);
  reassemblers_.clear();
  for (auto& entry : lus_) entry.second.reset();
  if (deactivated_) std::exchange(deactivated_, {})();
}

void HostStation::lose() {
  for (auto& entry : lus_) entry.second.report_loss();
  reset();
}

void HostStation::take_logoff() {
  const auto in_use = [](const auto& entry) { return entry.second.state_ > HostLu::State::active; };
  if (release_handler_ && std::ranges::none_of(lus_, in_use))
    release_handler_(Release::last_logoff);
}

void HostStation::receive(Piu piu) {
  const Halfword origin = piu.th.origin;
  const std::optional<Piu> whole = reassemblers_[origin].add(std::move(piu));
  if (!whole || requests_.take(*whole)) return;
  if (const auto lu = lus_.find(origin); lu != lus_.end()) {
    return lu->second.receive(*whole);
  }
  if (const auto response = response_if_wanted(*whole, 0)) send_(*response);
  if (release_handler_ && whole->is_request(rh::fmd, request::reqdiscont)) {
    release_handler_(Release::requested);
  }
}

HostLu::HostLu(HostStation& station, Byte address)
    : HostLu(station, {fmt::format("{} LU {}", station.name(), address), address}) {}

HostLu::HostLu(HostStation& station, const LuPlan& plan)
    : station_(station),
      address_(HostStation::address_of_lu(plan.local_address)),
      name_(plan.name),
      window_(plan.window),
      flow_(station.send_) {}

Th HostLu::header_from(Halfword origin) const {
  return {.fid = 2, .destination = address_, .origin = origin};
}

void HostLu::activate() {
  const Piu actlu = session_control(header_from(sscp), request::actlu, from_hex("01 01"));
  state_ = State::changing;
  station_.requests_.start({name_, {actlu}, [this](bool succeeded) {
                              state_ = succeeded ? State::active : State::inactive;
                              if (succeeded) log_on();
                            }});
}

void HostLu::deactivate(const std::function<void()>& done) {
  std::vector<Piu> requests;
  if (in_session()) {
    requests = {session_control(header_from(primary), request::clear),
                session_control(header_from(primary), request::unbind, {unbind_type::normal})};
  }
  if (state_ != State::inactive) {
    requests.push_back(session_control(header_from(sscp), request::dactlu));
  }
  reset();
  station_.requests_.start({name_, std::move(requests), [done](bool) { done(); }, true});
}

void HostLu::reset() {
  station_.requests_.forget(name_);
  state_ = State::inactive;
}

void HostLu::report_loss() {
  if (!in_session()) return;
  state_ = State::inactive;
  const std::size_t unanswered = unanswered_ + (held_ ? 1 : 0);
  std::string text = name_ + ": session lost";
  if (unanswered > 0) {
    text +=
        fmt::format(", with {} {} unanswered", unanswered, unanswered == 1 ? "chain" : "chains");
  }
  station_.events_.failure(text);
  station_.application_.on_loss(*this, unanswered);
}

void HostLu::log_on(bool line_mode) {
  const Bytes second_image = station_.application_.line_mode_bind_image();
  std::function<void()> otherwise;
  if (!line_mode && !second_image.empty()) otherwise = [this] { log_on(true); };
  line_mode_ = line_mode;
  std::optional<Bind> bind =
      Bind::parse(line_mode ? second_image : station_.application_.bind_image());
  if (!bind) throw Error(name_ + ": the application's BIND is too short");
  bind_ = std::move(*bind);
  if (window_) bind_.primary.window = bind_.image[primary_window_at] = *window_;
  Piu bind_request = session_control(header_from(primary), request::bind);
  bind_request.ru = bind_.image;
  state_ = State::changing;
  flow_.reset(header_from(primary), bind_.primary);
  chain_.reset();
  held_.reset();
  unanswered_ = 0;
  in_bracket_ = false;
  may_send_ = true;
  station_.requests_.start({name_,
                            {bind_request, session_control(header_from(primary), request::sdt)},
                            [this](bool succeeded) {
                              state_ = succeeded ? State::in_session : State::active;
                              if (!succeeded) return;
                              station_.events_.progress(name_ + ": in session");
                              station_.application_.on_session(*this);
                            },
                            false,
                            0,
                            otherwise});
}

void HostLu::log_off() {
  end_session(unbind_type::normal, [this] {
    Piu prompt{header_from(sscp), rh::only_in_chain | rh::exception_response,
               to_ebcdic("Logged off. Press Enter to log on.")};
    prompt.th.sequence = ++message_identifier_;
    station_.send_(std::move(prompt));
    station_.take_logoff();
  });
}

void HostLu::pass() {
  end_session(unbind_type::bind_forthcoming, [this] { log_on(); });
}

void HostLu::end_session(Byte type, std::function<void()> next) {
  if (!in_session()) return;
  state_ = State::changing;
  station_.requests_.forget(name_);
  station_.requests_.start({name_,
                            {session_control(header_from(primary), request::clear),
                             session_control(header_from(primary), request::unbind, {type})},
                            [this, next = std::move(next)](bool) {
                              state_ = State::active;
                              station_.events_.progress(name_ + ": session ended");
                              next();
                            },
                            true});
}

void HostLu::send(Bytes data, Rh indicators) {
  if (!in_session()) return;
  const bool signalled = held_.has_value();
  held_ = {std::move(data), indicators};
  if (may_send_) return send_held();
  if (signalled) return;
  Piu signal = session_control(header_from(primary), request::signal, from_hex("00010000"));
  signal.rh = rh::dfc | rh::command;
  station_.requests_.start({name_, {signal}});
}

void HostLu::send_held() {
  if (!held_ || !may_send_ || !in_session()) return;
  auto [data, indicators] = std::move(*held_);
  held_.reset();
  if (bind_.brackets && !in_bracket_) indicators |= rh::begin_bracket;
  in_bracket_ = (indicators & rh::end_bracket) == 0;
  may_send_ = !bind_.flip_flop || (indicators & rh::change_direction) == 0;
  ++unanswered_;
  flow_.send(indicators | rh::definite_response_1, data);
}

void HostLu::receive(const Piu& piu) {
  if (piu.th.destination == sscp) {
    if (!piu.is_response()) take_sscp_request(piu);
  } else if (in_session()) {
    piu.is_response() ? take_response(piu) : take_request(piu);
  }
}

void HostLu::take_sscp_request(const Piu& request) {
  const RequestCode code = request.request_code();
  if (code != 0)
    return respond(request, code == request::notify ? 0 : sense::function_not_supported);
  respond(request);
  const std::string command = upper_case(printable_ebcdic(display::typed_text(request.ru)));
  if (command.starts_with("LOGOFF")) {
    end_session(unbind_type::normal, [this] { log_on(); });
  } else if (state_ == State::active) {
    log_on();
  }
}

void HostLu::take_response(const Piu& response) {
  flow_.take_response(response);
  if (response.is_isolated_pacing()) return;
  if (unanswered_ > 0) --unanswered_;
  // The primary recovers from errors, and so has the direction unless it only lost a race.
  if (response.is_negative())
    may_send_ = response.sense() != sense::bracket_bid_reject || may_send_;
  station_.application_.on_response(*this, response);
  send_held();
}

void HostLu::take_request(const Piu& request) {
  Application& application = station_.application_;
  if (request.th.expedited) {
    respond(request);
    if (request.is_request(rh::dfc, request::signal)) application.on_signal(*this);
    return;
  }
  if (request.has(rh::pacing)) station_.send_(isolated_pacing_response(request));
  if (request.is_request(rh::dfc, request::cancel)) chain_.reset();
  if (chain_.purges(request)) return;
  if (const Sense refusal = chain_.check(request)) {
    chain_.refuse(request);
    return respond(request, refusal);
  }
  const std::optional<Piu> chain = chain_.add(request);
  if (!chain) return;
  respond(*chain);
  if (chain->has(rh::begin_bracket)) in_bracket_ = true;
  if (chain->has(rh::change_direction)) may_send_ = true;
  if (chain->is_request(rh::dfc, request::lustat) && chain->ru.size() > sizeof(Sense)) {
    application.on_lustat(*this, get_fullword(chain->ru, 1));
  } else if (chain->category() == rh::fmd && !chain->ru.empty()) {
    application.on_data(*this, chain->ru);
  }
  send_held();
}

void HostLu::respond(const Piu& request, Sense sense) {
  if (const std::optional<Piu> response = response_if_wanted(request, sense)) {
    station_.send_(*response);
  }
}

}  // namespace emu3745::sna
