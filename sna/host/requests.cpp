#include "sna/host/requests.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sna/piu/codes.hpp"

namespace emu3745::sna {

Requests::Requests(Scheduler& scheduler, std::function<void(Piu)> send, const HostEvents& events)
    : scheduler_(scheduler), send_(std::move(send)), events_(events), timer_(scheduler, [this] {
        const Running& late = running_.front();
        const std::string cause = fmt::format("no response to {} within {} s",
                                              summary(late.request()), late.series.wait / 1s);
        end_wait(running_.begin(), cause);
      }) {}

bool Requests::take(const Piu& response) {
  if (!response.is_response() || response.is_isolated_pacing()) return false;
  const auto waiting = std::find_if(running_.begin(), running_.end(), [&](const Running& running) {
    const Th& th = running.request().th;
    return th.destination == response.th.origin && th.origin == response.th.destination &&
           th.expedited == response.th.expedited && th.sequence == response.th.sequence;
  });
  if (waiting == running_.end()) return false;
  if (waiting->series.otherwise &&
      response.sense() >> 16 == sense::invalid_session_parameters >> 16) {
    waiting->series.done = [otherwise = waiting->series.otherwise](bool) { otherwise(); };
    waiting->succeeded = false;
    end_wait(waiting, "");
    return true;
  }
  const Sense accepted = waiting->series.accepted;
  const bool refused =
      response.is_negative() && (accepted == 0 || response.sense() >> 16 != accepted >> 16);
  if (waiting->series.answer && !response.is_negative()) waiting->series.answer(response);
  end_wait(waiting, refused ? summary(response) : "");
  return true;
}

void Requests::forget(const std::string& resource) {
  running_.remove_if([&](const Running& running) { return running.series.resource == resource; });
  set_timer();
}

void Requests::forget_all() {
  running_.clear();
  set_timer();
}

void Requests::advance(Running running) {
  Series& series = running.series;
  if (running.sent == series.requests.size() || !(running.succeeded || series.persist)) {
    if (series.done) series.done(running.succeeded);
    return;
  }
  Piu& next = series.requests[running.sent++];
  Halfword& identifier = identifiers_[{next.th.destination, next.th.origin, next.th.expedited}];
  for (const RequestCode activation : {request::actpu, request::actlu, request::bind}) {
    if (!next.is_request(rh::sc, activation)) continue;
    identifier = 0;
    identifiers_[{next.th.destination, next.th.origin, false}] = 0;
  }
  next.th.sequence = ++identifier;
  running.due = scheduler_.now() + series.wait;
  Piu copy = next;
  const auto earlier = std::find_if(running_.rbegin(), running_.rend(),
                                    [&](const Running& other) { return other.due <= running.due; });
  running_.insert(earlier.base(), std::move(running));
  set_timer();
  send_(std::move(copy));
}

void Requests::end_wait(std::list<Running>::iterator waiting, const std::string& failure) {
  Running running = std::move(*waiting);
  running_.erase(waiting);
  set_timer();
  if (!failure.empty()) {
    running.succeeded = false;
    if (!running.series.quiet) events_.failure(running.series.resource + ": " + failure);
  }
  advance(std::move(running));
}

void Requests::set_timer() {
  if (running_.empty()) return timer_.cancel();
  timer_.start_at(running_.front().due);
}

Piu session_control(Th th, RequestCode code, const Bytes& more) {
  th.expedited = true;
  return {th, rh::sc | rh::command, request_unit(code, more)};
}

}  // namespace emu3745::sna
