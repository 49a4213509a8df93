#include "app/trace/timeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "app/trace/decode_channel.hpp"
#include "app/trace/decode_frames.hpp"
#include "app/trace/words.hpp"

namespace emu3745::trace {
namespace {

using Step = Entry::Step;
using Sequence = ChannelSequence::Kind;
using Type = Entry::Type;

constexpr std::size_t most_outstanding = 8;
constexpr std::size_t most_raised = 1024;

void join(Entry& entry, const std::shared_ptr<Flow>& flow) {
  entry.flow = flow;
  if (flow) entry.step = Step::within;
}

// The last element that passes the test, or the end.
template <class List, class Test>
auto newest(List& list, Test test) {
  const auto found = std::find_if(list.rbegin(), list.rend(), test);
  return found == list.rend() ? list.end() : std::prev(found.base());
}

bool ends_channel_command(const ChannelSequence& sequence) {
  switch (sequence.kind) {
    case Sequence::initial_status: return sequence.code != 0;
    case Sequence::status: return sequence.reply != StatusReply::stacked;
    case Sequence::not_operational:
    case Sequence::selective_reset: return true;
    default: return false;
  }
}

Description describe_leads(const Leads& now, const Leads& before) {
  struct Lead {
    std::string_view name;
    bool on, was;
  };
  Description words;
  for (const Lead& lead :
       {Lead{"DTR", now.dte.dtr, before.dte.dtr}, Lead{"RTS", now.dte.rts, before.dte.rts},
        Lead{"DSR", now.dce.dsr, before.dce.dsr}, Lead{"CTS", now.dce.cts, before.dce.cts},
        Lead{"DCD", now.dce.dcd, before.dce.dcd}, Lead{"RI", now.dce.ri, before.dce.ri},
        Lead{"TC", now.dte.tc, before.dte.tc}, Lead{"TI", now.dce.ti, before.dce.ti}}) {
    const char* state = lead.on ? "on" : "off";
    words.add(lead.name, state);
    if (lead.on != lead.was) extend(words.title, fmt::format("{} {}", lead.name, state));
  }
  words.minor = words.title.empty();
  if (words.minor) words.title = "no change";
  words.news = now.dce.dsr != before.dce.dsr || now.dce.ri != before.dce.ri;
  words.error = now.dte.dtr && before.dce.dsr && !now.dce.dsr;
  return words;
}

}  // namespace

bool is_hardstop(const Notice& notice) { return notice.text.starts_with("hardstop"); }

void Timeline::add(const Record& record) {
  now_ = record.time;
  std::visit([this](const auto& event) { add(event); }, record.event);
}

Entry Timeline::make(Type type, Description description) const {
  Entry entry;
  static_cast<Description&>(entry) = std::move(description);
  entry.time = now_;
  entry.type = type;
  return entry;
}

Entry Timeline::make(Type type, Description description, const Unit& unit) const {
  Entry entry = make(type, std::move(description));
  entry.unit = unit;
  entry.place = line_name(unit);
  entry.adapter = adapter_name(unit);
  return entry;
}

void Timeline::set_issuer(Entry& entry, Issuer issuer) const {
  entry.issuer = issuer;
  if (issuer.level != 0) entry.symbol = printable(symbol_at(symbols_, issuer.address));
}

std::shared_ptr<Flow> Timeline::begin(Entry& entry, std::string_view name) {
  entry.flow = std::make_shared<Flow>();
  entry.flow->number = ++flows_;
  entry.flow->name = name;
  entry.flow->start = now_;
  entry.step = Step::begin;
  return entry.flow;
}

void Timeline::end(Entry& entry, std::shared_ptr<Flow> flow) const {
  entry.duration = now_ - flow->start;
  entry.flow = std::move(flow);
  entry.step = Step::end;
}

void Timeline::end_oldest(Line& line, Description why) {
  Entry entry = make(Type::status, std::move(why), line.outstanding.front().command.unit);
  end(entry, line.outstanding.front().flow);
  line.outstanding.erase(line.outstanding.begin());
  next_(std::move(entry));
}

void Timeline::add(const ChannelSequence& sequence) {
  Entry entry = make(Type::channel, describe_sequence(sequence));
  entry.adapter = fmt::format("ca{}", sequence.adapter);
  entry.place = fmt::format("{}{}", entry.adapter, sequence.interface == 0 ? "" : "b");
  if (sequence.kind != Sequence::system_reset)
    entry.place += fmt::format(" {:02X}", sequence.address);
  const bool status =
      sequence.kind == Sequence::initial_status || sequence.kind == Sequence::status;
  const bool to_host = status || sequence.kind == Sequence::data_to_host ||
                       sequence.kind == Sequence::not_operational ||
                       sequence.kind == Sequence::disconnect_in;
  entry.direction = to_host ? Direction::outbound : Direction::inbound;
  if (status || sequence.kind == Sequence::command) entry.code = sequence.code;
  entry.bytes = sequence.data;

  std::shared_ptr<Flow>& flow = subchannels_[{sequence.adapter, sequence.address}];
  if (sequence.kind == Sequence::command) {
    flow = begin(entry, entry.title);
  } else if (flow && ends_channel_command(sequence)) {
    end(entry, std::move(flow));
  } else {
    join(entry, flow);
  }
  next_(std::move(entry));
}

void Timeline::add(const Ioh& ioh) {
  Entry entry = make(Type::ioh, describe_ioh(ioh));
  entry.place = "CCU";
  entry.direction = ioh.input ? Direction::inbound : Direction::outbound;
  set_issuer(entry, ioh.issuer);
  next_(std::move(entry));
}

void Timeline::add(const Interrupt& interrupt) {
  Description words{.title = fmt::format("level {} interrupt", interrupt.level),
                    .brief = printable(interrupt.causes),
                    .error = interrupt.level == 1 && interrupt.causes != "IPL"};
  if (const Issuer& from = interrupt.interrupted; from.level != 0) {
    std::string place = fmt::format("level {} at {:06X}", from.level, from.address);
    extend(place, printable(symbol_at(symbols_, from.address)), " ");
    words.add("interrupted", place);
  }
  const auto raised = std::ranges::find(raised_, interrupt.level, &Raised::level);
  if (raised == raised_.end()) {
    words.minor = !words.error;
    Entry entry = make(Type::interrupt, std::move(words));
    entry.place = "CCU";
    return next_(std::move(entry));
  }
  Entry entry = make(Type::interrupt, std::move(words), raised->unit);
  entry.flow = raised->flow;
  entry.step = Step::after;
  entry.duration = now_ - raised->time;
  raised_.erase(raised);
  next_(std::move(entry));
}

void Timeline::add(const Command& command) {
  const AdapterDecoder& decoder = decoder_for(command.unit.kind);
  Line& line = line_of(command.unit);
  Entry entry = make(Type::command, decoder.command(command, line.facts), command.unit);
  entry.direction = Direction::outbound;
  entry.code = command.code;
  entry.bytes = command.parameters;
  append(entry.bytes, command.data);
  set_issuer(entry, command.issuer);
  // The program has seen the last status, perhaps along with another line's.
  std::erase_if(raised_, [&](const Raised& raised) { return raised.unit == command.unit; });

  const Role role = decoder.role(command.code);
  if (role == Role::halts || role == Role::cancels) {
    const auto halted = newest(line.outstanding, [&](const Outstanding& outstanding) {
      return outstanding.command.unit == command.unit;
    });
    if (halted != line.outstanding.end() && role == Role::cancels) {
      end(entry, halted->flow);
      line.outstanding.erase(halted);
    } else if (halted != line.outstanding.end()) {
      join(entry, halted->flow);
    }
  } else {
    if (line.outstanding.size() == most_outstanding) end_oldest(line, {.title = "no status"});
    line.outstanding.push_back({begin(entry, entry.title), command, role});
  }
  next_(std::move(entry));
}

void Timeline::add(const Status& status) {
  Line& line = line_of(status.unit);
  const auto ended = newest(line.outstanding, [&](const Outstanding& outstanding) {
    return outstanding.command.unit == status.unit && outstanding.command.code == status.code;
  });
  const bool known = ended != line.outstanding.end();
  const AdapterDecoder& decoder = decoder_for(status.unit.kind);
  Entry entry =
      make(Type::status, decoder.status(status, known ? &ended->command : nullptr, line.facts),
           status.unit);
  entry.direction = Direction::inbound;
  entry.code = status.code;
  entry.level = status.level;
  entry.bytes = status.status;
  // The status says all that there is to say of a poll that went unanswered.
  if (entry.error) line.polled = false;
  if (known && decoder.goes_on != nullptr && decoder.goes_on(status)) {
    join(entry, ended->flow);
  } else if (known) {
    const bool resets = ended->role == Role::resets && !entry.error;
    end(entry, ended->flow);
    line.outstanding.erase(ended);
    while (resets && !line.outstanding.empty()) end_oldest(line, {.title = "no status"});
    if (raised_.size() == most_raised) raised_.pop_front();
    if (status.level != 0) raised_.push_back({entry.flow, status.unit, status.level, now_});
  }
  next_(std::move(entry));
}

// The 3705 has no status for a missing answer: its program just starts something else.
void Timeline::end_exchange(Line& line) {
  if (line.outstanding.empty()) return;
  const bool unanswered = std::exchange(line.polled, false);
  end_oldest(line,
             {.title = unanswered ? "no answer" : "left by the program", .error = unanswered});
}

void Timeline::add(const Icw& icw) {
  Line& line = line_of(icw.unit);
  const Icw* before = line.icw ? &*line.icw : nullptr;
  Entry entry = make(Type::icw, describe_icw(icw, before, line.facts), icw.unit);
  entry.direction = icw.issuer.level == 0 ? Direction::inbound : Direction::outbound;
  set_issuer(entry, icw.issuer);
  if (const std::string_view name = exchange_started(icw, before); !name.empty()) {
    end_exchange(line);
    line.outstanding.push_back({begin(entry, name), {.unit = icw.unit}});
  } else if (!line.outstanding.empty() && !line.polled && exchange_ended(icw, before)) {
    end(entry, line.outstanding.back().flow);
    line.outstanding.pop_back();
  } else if (!line.outstanding.empty()) {
    join(entry, line.outstanding.back().flow);
  }
  line.icw = icw;
  next_(std::move(entry));
}

void Timeline::add(const Wire& wire) {
  Line& line = line_of(wire.unit);
  Entry entry = make(Type::frame, describe_frame(wire, line.facts), wire.unit);
  entry.direction = wire.direction;
  entry.bytes = wire.frame.bytes;
  entry.medium = wire.medium;
  entry.end = wire.frame.end;

  const bool inbound = wire.direction == Direction::inbound;
  const bool last = poll_or_final(wire, line.facts);
  if (!inbound && last && line.polled) {
    entry.error = true;
    entry.mention("the poll before had no answer");
  }
  if (inbound || last) line.polled = !inbound;

  const auto with_role = [&line](Role role) {
    return newest(line.outstanding, [role](const Outstanding& each) { return each.role == role; });
  };
  auto owner = inbound ? with_role(Role::receives) : line.outstanding.end();
  if (owner == line.outstanding.end()) owner = with_role(Role::ordinary);
  if (owner == line.outstanding.end()) return next_(std::move(entry));
  if (wire.unit.kind == AdapterKind::scanner_3705 && inbound &&
      (last || wire.medium != Medium::sdlc)) {
    end(entry, owner->flow);
    line.outstanding.erase(owner);
  } else {
    join(entry, owner->flow);
  }
  next_(std::move(entry));
}

void Timeline::add(const Leads& leads) {
  Line& line = line_of(leads.unit);
  Entry entry = make(Type::leads, describe_leads(leads, line.leads), leads.unit);
  entry.direction = leads.dte == line.leads.dte ? Direction::inbound : Direction::outbound;
  line.leads = leads;
  const auto owner = newest(line.outstanding, [](const Outstanding& each) {
    return each.role == Role::ordinary || each.role == Role::resets;
  });
  if (owner != line.outstanding.end()) join(entry, owner->flow);
  next_(std::move(entry));
}

void Timeline::add(const Panel& panel) {
  Entry entry = make(
      Type::panel, {.title = fmt::format("{:03X}", panel.code), .brief = printable(panel.message)});
  entry.place = "panel";
  next_(std::move(entry));
}

void Timeline::add(const Notice& notice) {
  Entry entry = make(Type::notice, {.title = printable(notice.text), .error = is_hardstop(notice)});
  entry.place = printable(notice.source);
  next_(std::move(entry));
}

}  // namespace emu3745::trace
