#include "sna/host/trunk.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sna/piu/codes.hpp"

namespace emu3745::sna {
namespace {

constexpr Byte subarea_vector = 0x02;
constexpr std::size_t ns_header = 3;
constexpr std::size_t ipl_text_size = 512;  ///< VTAM fills up the last one too
constexpr std::size_t largest_dump_block = 2048;
constexpr std::size_t largest_remote_storage = 8 << 20;

}  // namespace

Trunk::Trunk(NcpNode& ncp, const LinePlan& line, const StationPlan& station, NcpNode& remote,
             const RemotePlan& plan, std::size_t longest_ru)
    : ncp_(ncp),
      line_(line),
      station_(station),
      remote_(remote),
      plan_(plan),
      dump_block_(std::clamp(longest_ru, ns_header + 1, ns_header + largest_dump_block) -
                  ns_header) {}

// VTAM names the station by the remote's own address, whatever its resource table says.
Piu Trunk::service(RequestCode code, ByteView more) const {
  return ncp_.service(code, plan_.ncp.address - ncp_.plan().address, more);
}

void Trunk::report(const std::string& cause) const {
  ncp_.sscp().events.failure(plan_.ncp.name + ": " + cause);
}

void Trunk::resume() {
  if (state_ != State::due) return;
  loaded_ = false;
  contact({ncp_.service(request::setcv, line_.element, Bytes{subarea_vector, station_.subarea})});
}

void Trunk::contact(std::vector<Piu> before) {
  state_ = State::contacting;
  before.push_back(service(request::contact));
  ncp_.requests().start({.resource = station_.name,
                         .requests = std::move(before),
                         .done =
                             [this](bool succeeded) {
                               if (!succeeded) start_over();
                             },
                         .quiet = refused_});
}

void Trunk::on_contacted(Contact status) {
  if (state_ != State::contacting) return;
  needs_load_ = status == Contact::load_required;
  if (needs_load_ || status == Contact::loaded) return go_on();
  if (!refused_) report(fmt::format("CONTACTED with status {:02X}", static_cast<Byte>(status)));
  start_over();
}

void Trunk::go_on() {
  if (wanted_dump_) return begin_dump();
  if (wanted_load_) return send_program(*std::exchange(wanted_load_, std::nullopt));
  if (needs_load_ && plan_.program && !std::exchange(loaded_, true)) {
    if (!refused_) ncp_.sscp().events.progress(plan_.ncp.name + ": it asks to be loaded");
    return send_program(*plan_.program);
  }
  if (needs_load_) {
    if (!refused_) {
      report(plan_.program ? "it asks for a load after being given one"
                           : "it asks to be loaded, and the host has no program for it");
    }
    return start_over();
  }
  state_ = State::up;
  remote_.activate(was_active_ ? Activation::erp : Activation::cold, {}, [this](bool succeeded) {
    if (!succeeded) return start_over();
    was_active_ = true;
    refused_ = false;
  });
}

void Trunk::load(RemoteProgram program, std::function<void()> loaded) {
  load_handler_ = std::move(loaded);
  wanted_load_ = std::move(program);
  if (state_ == State::up) on_restart();
}

void Trunk::dump(DumpHandler handler) {
  wanted_dump_ = std::move(handler);
  if (state_ == State::up) on_restart();
}

void Trunk::on_restart() {
  remote_.lose();
  go_on();
}

void Trunk::send_program(const RemoteProgram& program) {
  state_ = State::loading;
  was_active_ = false;
  ncp_.sscp().events.progress(fmt::format("{}: loading {} bytes through {}", plan_.ncp.name,
                                          program.text.size(), ncp_.plan().name));
  Bytes text = program.text;
  text.resize((text.size() + ipl_text_size - 1) / ipl_text_size * ipl_text_size);
  std::vector<Piu> requests{service(request::iplinit)};
  for (std::size_t at = 0; at < text.size(); at += ipl_text_size) {
    requests.push_back(service(request::ipltext, ByteView(text).subspan(at, ipl_text_size)));
  }
  Bytes entry;
  append_fullword(entry, program.entry);
  requests.push_back(service(request::iplfinal, entry));
  ncp_.requests().start({station_.name, std::move(requests), [this](bool succeeded) {
                           if (!succeeded) return start_over();
                           ncp_.sscp().events.progress(plan_.ncp.name + ": loaded");
                           if (load_handler_ && !wanted_load_) std::exchange(load_handler_, {})();
                           contact({});
                         }});
}

void Trunk::begin_dump() {
  state_ = State::dumping;
  dump_handler_ = std::exchange(wanted_dump_, {});
  storage_.clear();
  const auto done = [this](bool succeeded) {
    storage_size_ = answer_.size() < sizeof(Fullword) ? 0 : get_fullword(answer_, 0);
    if (!succeeded || storage_size_ == 0 || storage_size_ > largest_remote_storage) {
      return start_over();
    }
    ncp_.sscp().events.progress(fmt::format("{}: dumping {} bytes through {}", plan_.ncp.name,
                                            storage_size_, ncp_.plan().name));
    read_dump();
  };
  ask(service(request::dumpinit), done);
}

void Trunk::read_dump() {
  const std::size_t length = std::min(dump_block_, storage_size_ - storage_.size());
  if (length == 0) return end_dump();
  Bytes range;
  append_fullword(range, storage_.size());
  append_halfword(range, length);
  ask(service(request::dumptext, range), [this, length](bool succeeded) {
    if (!succeeded || answer_.empty() || answer_.size() > length) return start_over();
    append(storage_, answer_);
    read_dump();
  });
}

void Trunk::end_dump() {
  std::exchange(dump_handler_, {})(std::exchange(storage_, {}));
  ask(service(request::dumpfinal), [this](bool succeeded) {
    if (!succeeded) return start_over();
    if (wanted_load_ || needs_load_) return go_on();
    // Only a new contact tells whether the remote's program has outlived the dump.
    contact({service(request::discontact)});
  });
}

void Trunk::ask(Piu request, std::function<void(bool)> done) {
  answer_.clear();
  const auto keep = [this](const Piu& response) {
    answer_ = to_bytes(ByteView(response.ru).subspan(std::min(ns_header, response.ru.size())));
  };
  ncp_.requests().start({.resource = station_.name,
                         .requests = {std::move(request)},
                         .done = std::move(done),
                         .answer = keep});
}

void Trunk::start_over() {
  on_loss(Loss::station);
  refused_ = true;
  ncp_.requests().start(
      {.resource = station_.name, .requests = {service(request::discontact)}, .quiet = true});
  ncp_.resume_later();
}

void Trunk::on_loss(Loss /*loss*/) {
  if (state_ == State::loading) report("the load has failed");
  if (std::exchange(dump_handler_, {})) {
    report(fmt::format("the dump has failed after {} bytes", storage_.size()));
  }
  state_ = State::due;
  ncp_.requests().forget(station_.name);
  remote_.lose();
}

std::vector<Piu> Trunk::release() {
  if (std::exchange(state_, State::due) == State::due) return {};
  return {service(request::discontact)};
}

}  // namespace emu3745::sna
