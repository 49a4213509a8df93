// The data traffic of a terminal's LU-LU session.
#include <algorithm>
#include <utility>

#include "sna/cluster/display_lu.hpp"
#include "sna/display/data_stream.hpp"
#include "sna/piu/codes.hpp"

namespace emu3745::sna {
namespace {

constexpr std::size_t most_answers = 64;
constexpr std::size_t most_unseen_bytes = 64 << 10;
/// A 3767's buffer, and what TSO reads at once. Its BIND gives no size.
constexpr std::size_t line_mode_ru_size = 256;

}  // namespace

// --- From the host ---

void DisplayLu::on_request(const Piu& request) {
  if (request.th.expedited) {
    take_expedited(request);
  } else if (request.category() == rh::dfc) {
    answer(request, take_flow_control(request));
  } else {
    take_data(request);
  }
  send_due();
}

void DisplayLu::on_signal() {
  traffic_.direction_wanted =
      flow().control.holds_direction() || (line_mode() && bind().contention);
}

void DisplayLu::take_data(const Piu& request) {
  Flow& now = flow();
  if (now.chain.purges(request)) return;
  const Sense refusal =
      contends_with_typing(request) ? sense::receiver_in_transmit_mode : check_order(request);
  if (refusal != 0) {
    now.chain.refuse(request);
    return answer(request, refusal);
  }
  const std::optional<Piu> chain = now.chain.add(request);
  if (!chain) return answer(request, 0);
  settle_stream(chain->ru);
  if (line_mode()) return print(*chain);
  if (const Sense error = check_write(*chain)) {
    now.control.recover(chain->rh);
    return answer(*chain, error);
  }
  now.control.end_chain(chain->rh);
  write(*chain);
}

/// In contention the operator's first key wins. The host tries again after the line or LUSTAT.
bool DisplayLu::contends_with_typing(const Piu& request) {
  if (!bind().contention || !request.has(rh::begin_chain) || !flow().control.may_send() ||
      !shows_session() || !terminal_->typing()) {
    return false;
  }
  // The host will take the bracket for begun.
  flow().control.recover(0);
  traffic_.output_refused = true;
  return true;
}

void DisplayLu::settle_stream(ByteView first_chain) {
  if (session_.stream != Stream::unknown || first_chain.empty()) return;
  // The codes of a channel-attached 3270's commands are also controls, such as CR.
  const Byte code = first_chain[0];
  const bool is_record =
      display::is_command(code) && (!bind().contention || display::remote_code(code) == code);
  session_.stream = is_record ? Stream::records : Stream::text;
}

Sense DisplayLu::check_write(const Piu& chain) const {
  if (chain.ru.empty()) return 0;
  if (abandoned()) return sense::lu_component_disconnected;
  if (session_.suspended) return sense::lu_busy;
  if (terminal_ == nullptr && session_.screen_lost) return sense::lu_component_disconnected;
  if (!display::is_command(chain.ru[0])) return sense::function_not_supported;
  const bool may_reply = chain.has(rh::change_direction) && !chain.has(rh::end_bracket);
  if (bind().flip_flop && !may_reply && display::asks_for_reply(chain.ru)) {
    return sense::change_direction_required;
  }
  return 0;
}

void DisplayLu::write(const Piu& chain) {
  const Bytes& record = chain.ru;
  std::optional<Terminal::Ticket> ticket;
  if (display::asks_for_reply(record)) {
    traffic_.reply_awaited = true;
    traffic_.input.clear();
  }
  if (!record.empty() && terminal_ != nullptr) {
    ticket = terminal_->write(record, chain.wants_negative_response());
  } else if (!record.empty()) {
    if (display::erases_screen(record)) session_.unseen.clear();
    if (!keep_unseen(record)) {
      session_.unseen.clear();
      session_.screen_lost = true;
      traffic_.reply_awaited = false;
    }
  }
  // The end of a bracket unlocks the keyboard.
  if (shows_session() && chain.has(rh::end_bracket) && !display::restores_keyboard(record)) {
    terminal_->write(display::Screen(display::command::write).record(), false);
  }
  answer(chain, 0, ticket);
}

void DisplayLu::print(const Piu& chain) {
  std::optional<Terminal::Ticket> ticket;
  if (shows_session()) {
    ticket = terminal_->print(chain.ru, chain.wants_negative_response());
  } else if (abandoned() || !keep_unseen(chain.ru)) {
    // As if out of paper: the host keeps its text until LUSTAT.
    session_.screen_lost = true;
    flow().control.recover(chain.rh);
    return answer(chain, sense::intervention_required);
  }
  flow().control.end_chain(chain.rh);
  answer(chain, 0, ticket);
}

bool DisplayLu::keep_unseen(const Bytes& output) {
  std::size_t size = output.size();
  for (const Bytes& each : session_.unseen) size += sizeof(Bytes) + each.size();
  if (size > most_unseen_bytes) return false;
  session_.unseen.push_back(output);
  return true;
}

// --- Responses ---

void DisplayLu::answer(const Piu& request, Sense sense, std::optional<Terminal::Ticket> ticket) {
  traffic_.answers.push_back({for_response(request), sense, ticket});
  // A terminal this far behind is not waited for.
  if (traffic_.answers.size() > most_answers) traffic_.answers.front().ticket.reset();
  send_answers();
}

void DisplayLu::take_outcome(Terminal::Ticket ticket, Sense sense) {
  std::deque<Answer>& answers = traffic_.answers;
  const auto reported = std::ranges::find(answers, std::optional(ticket), &Answer::ticket);
  if (reported == answers.end()) return;
  reported->sense = sense;
  if (sense != 0) {
    flow().control.recover(answers.back().request.rh);
    traffic_.reply_awaited = false;
  }
  std::for_each(answers.begin(), std::next(reported), [](Answer& each) { each.ticket.reset(); });
  send_answers();
  send_due();
}

/// Ends the wait for all output that the terminal has not reported on.
void DisplayLu::settle_answers(Sense sense) {
  for (Answer& each : traffic_.answers) {
    if (!std::exchange(each.ticket, {}) || sense == 0) continue;
    each.sense = sense;
    flow().control.recover(each.request.rh);
  }
  send_answers();
}

void DisplayLu::send_answers() {
  std::deque<Answer>& answers = traffic_.answers;
  for (; !answers.empty() && !answers.front().ticket; answers.pop_front()) {
    respond(answers.front().request, answers.front().sense);
  }
}

// --- To the host ---

void DisplayLu::take_record(Bytes record) {
  if (sscp_has_screen() || !in_traffic() || line_mode()) return;
  // A terminal reports on a read command by its reply alone.
  settle_answers(0);
  traffic_.reply_awaited = false;
  traffic_.input = {std::move(record)};
  send_due();
}

void DisplayLu::attention() {
  if (sscp_has_screen() || !in_traffic()) return;
  if (line_mode()) {
    traffic_.input.clear();
    traffic_.output_refused = false;
  }
  if (flow().signal == Stage::none) flow().signal = Stage::due;
  send_due();
}

void DisplayLu::send_due_to_application() {
  FlowControl& control = flow().control;
  send_signal_if_due();
  if (!traffic_.answers.empty() || normal_flow().waiting() > 0) return;
  if (bind().contention && flow().chain.in_progress()) return;
  send_status_if_due();

  if (!traffic_.input.empty() && control.may_send() && flow().shutdown != Stage::sent) {
    const Bytes input = std::move(traffic_.input.front());
    traffic_.input.pop_front();
    send_input(control.send_chain(), input);
  }
  if (traffic_.reply_awaited || !std::exchange(traffic_.direction_wanted, false)) return;
  if (control.holds_direction() || (bind().contention && control.may_send())) {
    traffic_.output_refused = false;
    send_input(control.give_direction(), shows_session() ? terminal_->interrupt_typing() : Bytes{});
  }
}

void DisplayLu::send_input(Rh indicators, ByteView data) {
  if (line_mode() && bind().secondary.longest_ru == 0) normal_flow().limit_ru(line_mode_ru_size);
  send_chain(indicators, data);
}

}  // namespace emu3745::sna
