#include "sna/cluster/printer_lu.hpp"

#include <algorithm>
#include <utility>

#include "sna/piu/codes.hpp"

namespace emu3745::sna {
namespace {

/// A longer character string is printed in parts.
constexpr std::size_t longest_print_chain = ChainReceiver::longest_chain;
/// A longer 3270 record is refused.
constexpr std::size_t longest_print_record = 64 << 10;
// More than either of these behind a busy printer counts as a stall.
constexpr std::size_t most_work = 1024;
constexpr std::size_t most_work_bytes = 4 << 20;
/// Some clients say that they are ready as soon as they have failed.
constexpr Duration print_retry_delay = 1s;

bool needs_attention(Sense sense) {
  return sense == sense::intervention_required || sense == sense::lu_component_disconnected;
}

}  // namespace

PrinterLu::PrinterLu(Scheduler& scheduler, PhysicalUnit& pu, Byte address, std::string name,
                     PrinterOptions options, bool notify)
    : DeviceLu(pu, address, notify),
      Port(std::move(name)),
      options_(std::move(options)),
      stall_timer_(scheduler,
                   [this] {
                     stall();
                     advance();
                   }),
      retry_timer_(scheduler,
                   [this] {
                     fault_ = 0;
                     advance();
                   }),
      job_timer_(scheduler, [this] {
        if (work_.empty()) end_job();
      }) {}

// --- The printer ---

bool PrinterLu::suits(const Printer& printer) const {
  const auto takes = [&printer](const Work& work) {
    return work.data.empty() || printer.takes(work.session->lu_type);
  };
  return (!bound() || printer.takes(bind().lu_type)) && std::ranges::all_of(work_, takes);
}

void PrinterLu::connect(Printer& printer) {
  printer_ = &printer;
  advance();
}

void PrinterLu::disconnect() {
  printer_ = nullptr;
  fault_ = 0;
  printing_ = stalled_ = job_open_ = reply_awaited_ = false;
  announced_.reset();
  stall_timer_.cancel();
  retry_timer_.cancel();
  advance();
}

void PrinterLu::take_outcome(Sense sense) {
  if (printing_) {
    finish(sense);
  } else if (needs_attention(sense)) {
    fault_ = sense;
  }
  advance();
}

void PrinterLu::take_record(Bytes record) {
  if (!std::exchange(reply_awaited_, false)) return;
  reply_ = std::move(record);
  take_outcome(0);
}

void PrinterLu::recover() {
  if (fault_ == 0) return;
  if (!work_.empty()) return retry_timer_.start_unless_running(print_retry_delay);
  fault_ = 0;
  advance();
}

// --- From the host ---

bool PrinterLu::can_serve(const Bind& bind) const {
  return (bind.lu_type == lu_type::character_string || bind.lu_type == lu_type::buffered_printer) &&
         !bind.compressed && !bind.alternate_code &&
         (printer_ == nullptr || printer_->takes(bind.lu_type));
}

void PrinterLu::on_traffic_reset() {
  flow() = {.control = FlowControl(bind())};
  collected_.clear();
  refused_for_ = 0;
  reply_awaited_ = false;
  reply_.reset();
  // The host takes a chain for printed if it asked only for a negative response and got none.
  for (Work& work : work_) {
    const bool with_printer = printing_ && &work == &work_.front();
    if (work.request && work.request->wants_positive_response() && !with_printer) work.data.clear();
    work.request.reset();
  }
}

void PrinterLu::on_traffic_started() {
  if (!session_) session_ = std::make_shared<const Bind>(bind());
  advance();
}

void PrinterLu::on_unbound(Byte type) {
  session_.reset();
  unbind_type_ = type;
  advance();
}

void PrinterLu::on_sscp_request(const Piu& request) {
  // Nobody could act on the SSCP's messages, so they are not printed.
  respond(request, request.request_code() != 0 ? sense::function_not_supported : 0);
}

void PrinterLu::on_request(const Piu& request) {
  if (request.th.expedited) {
    take_expedited(request);
  } else if (request.category() == rh::dfc) {
    if (request.request_code() == request::cancel) collected_.clear();
    add_work(request, take_flow_control(request));
  } else {
    take_data(request);
  }
  advance();
}

void PrinterLu::take_data(const Piu& request) {
  ChainReceiver& chain = flow().chain;
  if (chain.purges(request)) return;
  if (const Sense refusal = check_data(request)) {
    chain.refuse(request);
    collected_.clear();
    return add_work(request, refusal);
  }
  append(collected_, request.ru);
  // The data is kept here, so that a long chain can leave in parts.
  if (std::optional<Piu> whole = chain.add({request.th, request.rh, {}})) {
    flow().control.end_chain(whole->rh);
    whole->ru = request.ru;
    reply_awaited_ = bind().lu_type == lu_type::buffered_printer &&
                     whole->has(rh::change_direction) && display::asks_for_reply(collected_);
    return add_work(*whole, 0, std::exchange(collected_, {}));
  }
  Piu middle = request;
  middle.rh &= ~rh::end_bracket;
  add_work(middle, 0,
           collected_.size() > longest_print_chain ? std::exchange(collected_, {}) : Bytes{});
}

Sense PrinterLu::check_data(const Piu& request) {
  if (const Sense refusal = check_order(request)) return refusal;
  Sense refusal = 0;
  if (request.has(rh::formatted)) {
    refusal = sense::invalid_fm_header;
  } else if (bind().lu_type == lu_type::buffered_printer &&
             collected_.size() + request.ru.size() > longest_print_record) {
    refusal = sense::ru_length_error;
  } else if (!request.ru.empty() || !collected_.empty()) {
    // Nothing may overtake a chain that the host has yet to repeat.
    refusal = refused_for_ != 0 ? refused_for_ : obstacle();
    if (refusal != 0) note_refusal(refusal);
  }
  if (refusal != 0) flow().control.recover(request.rh);
  return refusal;
}

void PrinterLu::add_work(const Piu& request, Sense sense, Bytes data) {
  const bool ends_job =
      sense == 0 && request.has(rh::end_bracket) && options_.job_pause == Duration{};
  if (sense == 0 && data.empty() && !ends_job && !request.wants_positive_response()) return;
  work_.push_back({for_response(request), sense, session_, std::move(data), ends_job});
  std::size_t bytes = 0;
  for (const Work& work : work_) bytes += work.data.size();
  if (printing_ && (work_.size() > most_work || bytes > most_work_bytes)) stall();
}

// --- To the printer ---

Sense PrinterLu::obstacle() const {
  return printer_ == nullptr || stalled_ ? sense::intervention_required : fault_;
}

void PrinterLu::advance() {
  for (;;) {
    if (const Sense sense = obstacle()) refuse_waiting(sense);
    if (printing_ || work_.empty()) break;
    if (work_.front().data.empty()) {
      finish(0);
    } else if (obstacle() == 0) {
      hand_over();
    } else {
      break;
    }
  }
  if (work_.empty() && printer_ != nullptr) announce(session_);
  send_due();
}

void PrinterLu::hand_over() {
  const Work& work = work_.front();
  announce(work.session);
  printing_ = job_open_ = true;
  stall_timer_.start(options_.stall);
  if (const auto outcome = printer_->print_chain(work.session->lu_type, work.data))
    finish(*outcome);
}

void PrinterLu::finish(Sense sense) {
  printing_ = stalled_ = false;
  stall_timer_.cancel();
  if (sense != 0) reply_awaited_ = false;
  if (needs_attention(sense)) {
    fault_ = sense;
    return;
  }
  const Work work = std::move(work_.front());
  work_.pop_front();
  if (work.ends_job) end_job();
  if (options_.job_pause != Duration{}) job_timer_.start(options_.job_pause);
  if (!work.request) return;
  if (sense != 0) flow().control.recover(work.request->rh);
  respond(*work.request, sense != 0 ? sense : work.sense);
}

// The printer has the chain and may yet print it, so the host must not repeat it. It is kept for
// the next printer in case this one never does.
void PrinterLu::stall() {
  stalled_ = true;
  if (const auto request = std::exchange(work_.front().request, {})) respond(*request);
}

/// Answers everything, and leaves only the data that the host will not repeat.
void PrinterLu::refuse_waiting(Sense sense) {
  std::deque<Work> kept;
  std::vector<std::pair<Piu, Sense>> responses;
  for (Work& work : std::exchange(work_, {})) {
    const std::optional<Piu> request = std::exchange(work.request, {});
    if (request && !work.data.empty()) {
      note_refusal(sense);
      flow().control.recover(request->rh);
      if (!request->has(rh::end_chain) && flow().chain.in_progress()) {
        flow().chain.refuse(*request);
        collected_.clear();
      }
      responses.emplace_back(*request, sense);
      continue;
    }
    if (request) responses.emplace_back(*request, work.sense);
    if (!work.data.empty()) {
      kept.push_back(std::move(work));
    } else if (work.ends_job && !kept.empty()) {
      kept.back().ends_job = true;
    } else if (work.ends_job) {
      end_job();
    }
  }
  work_ = std::move(kept);
  // Only now, since a link may call back from inside its send().
  for (const auto& [request, outcome] : responses) respond(request, outcome);
}

void PrinterLu::note_refusal(Sense sense) {
  refused_for_ = sense;
  reply_awaited_ = false;
}

void PrinterLu::announce(const Session& session) {
  if (announced_ == session) return;
  end_job();
  if (announced_) printer_->end_session(unbind_type_);
  announced_ = session;
  if (session) printer_->begin_session(session->image);
}

void PrinterLu::end_job() {
  if (std::exchange(job_open_, false)) printer_->end_job();
}

// --- To the host ---

void PrinterLu::send_due() {
  // Pacing holds the host back while the printer works.
  if (std::ranges::any_of(work_, [](const Work& work) { return work.request.has_value(); })) return;
  open_window();
  if (!active() || request_under_way()) return;
  send_notify_if_due();
  if (!in_traffic() || flow().chain.in_progress() || normal_flow().waiting() > 0) return;
  FlowControl& control = flow().control;
  if (const std::optional<Bytes> reply = std::exchange(reply_, {}); reply && control.may_send()) {
    send_chain(control.send_chain(), *reply);
  }
  if (refused_for_ != 0 && obstacle() == 0) {
    flow().status = std::exchange(refused_for_, 0) == sense::intervention_required
                        ? lu_status::component_available
                        : sense::presentation_space_integrity_lost;
  } else if (control.holds_direction() && !reply_awaited_) {
    flow().status = lu_status::nothing_to_send;
  }
  send_status_if_due();
}

}  // namespace emu3745::sna
