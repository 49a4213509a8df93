#include "machine/machine.hpp"

#include <fmt/format.h>

#include "ccu/ccu3745.hpp"
#include "core/error.hpp"
#include "machine/cabinet.hpp"
#include "machine/models.hpp"

namespace emu3745::machine {
namespace {

constexpr Address megabyte = 1 << 20;

Address checked_storage_size(const Description& description) {
  if (description.ccu_speed < 1 || description.ccu_speed > fastest_ccu_speed) {
    throw Error(fmt::format("the CCU's speed is 1 to {} times the real one", fastest_ccu_speed));
  }
  const Address size = description.storage_size;
  if (description.model == Model::ibm3745 && size != 4 * megabyte && size != 8 * megabyte) {
    throw Error(fmt::format("a 3745 has 4M or 8M of storage, not {}K", size / 1024));
  }
  return size;
}

}  // namespace

Cabinet::~Cabinet() {
  while (!parts_.empty()) parts_.pop_back();
}

void Cabinet::describe(Fields& fields) {
  fields("clock", scheduler)("storage", storage);
  for (Part& part : parts_) fields(part.name, part);
}

Machine::Machine(const Description& description)
    : description_(description),
      cabinet_(std::make_unique<Cabinet>(checked_storage_size(description))) {
  Cabinet& cabinet = *cabinet_;
  if (description.model == Model::ibm3705) {
    install_3705(cabinet, description);
    return;
  }
  check_model_limits(description);
  auto& ccu =
      cabinet.install<ccu::Ccu3745>("CCU", cabinet.scheduler, cabinet.tracer, cabinet.storage,
                                    ccu::Ccu3745::real_cycle_time / description.ccu_speed);
  cabinet.ccu = &ccu;
  install_line_adapters(cabinet, ccu, description);
  install_token_ring(cabinet, ccu, description);
  install_ethernet(cabinet, ccu, description);
  install_channel_side(cabinet, ccu, description);
}

Machine::~Machine() = default;

void Machine::power_on() {
  if (cabinet_->power_on) cabinet_->power_on();
}

void Machine::step(Time until, std::uint64_t instruction_limit) {
  Scheduler& events = scheduler();
  const bool hardstopped = ccu().hardstopped();
  ccu().run(until, instruction_limit);
  // A debugger must be able to look before the MOSS begins an IPL.
  if (ccu().hardstopped() && !hardstopped) return;
  if (events.next_due() <= now()) return events.run_until(now());
  // The CCU has nothing to do, so the clock may jump.
  if (ccu().activity() != ccu::Ccu::Activity::running) {
    events.run_until(std::min(until, events.next_due()));
  }
}

void Machine::run_until(Time until) {
  while (now() < until || scheduler().next_due() <= now()) step(until);
}

bool Machine::run_until(const std::function<bool()>& done, Duration limit) {
  const Time until = now() + limit;
  while (!done()) {
    if (now() >= until && scheduler().next_due() > now()) return false;
    step(until);
  }
  return true;
}

Time Machine::next_activity() const {
  const bool running = cabinet_->ccu->activity() == ccu::Ccu::Activity::running;
  return running ? now() : cabinet_->scheduler.next_due();
}

Time Machine::now() const { return cabinet_->scheduler.now(); }
Scheduler& Machine::scheduler() { return cabinet_->scheduler; }
Tracer& Machine::tracer() { return cabinet_->tracer; }
Storage& Machine::storage() { return cabinet_->storage; }
ccu::Ccu& Machine::ccu() { return *cabinet_->ccu; }

moss::Moss& Machine::moss() {
  if (cabinet_->moss == nullptr) throw Error("a 3705 has no MOSS");
  return *cabinet_->moss;
}

HostPort& Machine::host_port(int adapter, int interface) {
  const auto found = cabinet_->host_ports.find({adapter, interface});
  if (found == cabinet_->host_ports.end()) {
    throw Error(fmt::format("there is no channel adapter {} with an interface {:c}", adapter,
                            'A' + interface));
  }
  return *found->second;
}

LinePort& Machine::line_port(int line) {
  const auto found = cabinet_->line_ports.find(line);
  if (found == cabinet_->line_ports.end()) throw Error(fmt::format("there is no line {}", line));
  return *found->second;
}

LanPort& Machine::lan_port(LanMedium medium, int number) {
  const auto found = cabinet_->lan_ports.find({medium, number});
  if (found == cabinet_->lan_ports.end()) {
    throw Error(fmt::format("there is no {} {}",
                            medium == LanMedium::token_ring ? "TIC" : "Ethernet line", number));
  }
  return *found->second;
}

tokenring::Trm& Machine::trm(int number) {
  if (!cabinet_->trms.contains(number)) throw Error(fmt::format("there is no TRM {}", number));
  return *cabinet_->trms[number];
}

tokenring::Tic& Machine::tic(int number) {
  if (!cabinet_->tics.contains(number)) throw Error(fmt::format("there is no TIC {}", number));
  return *cabinet_->tics[number];
}

ethernet::Line& Machine::ethernet_line(int number) {
  const auto found = cabinet_->ethernet_lines.find(number);
  if (found != cabinet_->ethernet_lines.end()) return *found->second;
  throw Error(fmt::format("there is no Ethernet line {}", number));
}

const Ports& Machine::ports() const { return *cabinet_; }

void Machine::describe(Fields& fields) { cabinet_->describe(fields); }

}  // namespace emu3745::machine
