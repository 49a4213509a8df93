#include "tests/s370/hercules.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <utility>

#include "core/channel_codes.hpp"
#include "core/error.hpp"

namespace emu3745::test {
namespace {

constexpr Fullword storage_size = 2 << 20;
constexpr std::size_t ccw_size = 8;
constexpr int busy_code = 2;

std::string setting(const char* name, const std::string& otherwise) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : otherwise;
}

Bytes io_instruction(Halfword operation, Halfword device) {
  return from_hex(fmt::format("{:04X} {:04X}", operation, device));
}

}  // namespace

Hercules::Pipe::Pipe(std::string name) : path(std::move(name)) {
  mkfifo(path.c_str(), S_IRUSR | S_IWUSR);
  descriptor = open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC);
  if (descriptor < 0) throw Error("cannot make " + path);
}

Hercules::Pipe::~Pipe() { close(descriptor); }

Hercules::Hercules(const std::string& statements) {
  const std::string module = setting("EMU3745_HERCULES_MODULE", build_path("hercules/hdt3745.so"));
  if (!std::filesystem::exists(module)) {
    throw Error(module + " is not built; scripts/test prepares Hercules' headers for it");
  }
  const bool finds_module = statements.starts_with("MODPATH");
  folder_.write("monitor", as_text(s370::monitor_image()));
  folder_.write("hercules.cnf",
                fmt::format(R"(ARCHMODE S/370
MAINSIZE 2
NUMCPU 1
CPUPRIO 0
DEVPRIO 0
TODPRIO 0
TIMERINT 20000
CNSLPORT 127.0.0.1:{}
{}
{}
{:04X} 3505 {} ebcdic
{:04X} 3525 {} ebcdic
)",
                            free_port(), finds_module ? "" : "LDMOD " + module, statements,
                            s370::reader_device, reader_.path, s370::punch_device, punch_.path));
  process_.emplace(
      std::vector<std::string>{setting("EMU3745_HERCULES", "hercules"), "-d", "-f", "hercules.cnf"},
      ProcessOptions{.directory = folder_.path(), .environment = {"HERCULES_RC=" + script_.path}});
  command("loadcore monitor 0");
  command("restart");
}

// --- The pipes ---

void Hercules::await(const Pipe& pipe, short events, const std::string& what) {
  constexpr Limit step(100);
  pollfd watched{pipe.descriptor, events, 0};
  for (Limit waited{}; waited < default_limit && process_->running(); waited += step) {
    if (poll(&watched, 1, step.count()) > 0) return;
  }
  throw Error(fmt::format("waited in vain for {}; Hercules said:\n{}", what, process_->output()));
}

void Hercules::write(const Pipe& pipe, ByteView data) {
  while (!data.empty()) {
    await(pipe, POLLOUT, "Hercules to read");
    data = data.subspan(std::max<ssize_t>(0, ::write(pipe.descriptor, data.data(), data.size())));
  }
}

Bytes Hercules::next_card(const std::string& what) {
  await(punch_, POLLIN, what);
  Bytes card(s370::card_size);
  if (read(punch_.descriptor, card.data(), card.size()) != s370::card_size) {
    throw Error("Hercules punched part of a card");
  }
  return card;
}

s370::Report Hercules::next_report(const std::string& what) {
  const s370::Report report(next_card(what));
  if (!report.is_interruption) return report;
  const auto running = running_.find(report.device);
  if (report.next_ccw != 0 && running != running_.end() && !running->second.ending) {
    running->second.ending = report;
  } else {
    unsolicited_[report.device] |= report.status;
  }
  return report;
}

s370::Report Hercules::order(ByteView deck) {
  write(reader_, deck);
  for (;;) {
    const s370::Report report = next_report("the monitor's report");
    if (!report.is_interruption) return report;
  }
}

// --- The CPU and storage ---

int Hercules::execute(ByteView code) { return order(s370::deck_to_execute(code)).condition_code; }

void Hercules::store(Fullword address, ByteView data) {
  write(reader_, s370::deck_to_store(address, data));
}

Bytes Hercules::fetch(Fullword address, std::size_t length) {
  order(s370::deck_to_execute({}, address, length));
  Bytes data;
  while (data.size() < length) append(data, next_card("storage"));
  data.resize(length);
  return data;
}

Bytes Hercules::cpu_id() {
  execute(from_hex(fmt::format("B202 {:04X}", s370::scratch_address)));
  return fetch(s370::scratch_address, 8);
}

// --- Channel programs ---

Fullword Hercules::allocate(std::size_t size) const {
  std::map<Fullword, Fullword> taken;
  for (const auto& entry : running_) taken[entry.second.begin] = entry.second.end;
  Fullword at = s370::first_free_address;
  for (const auto& [begin, end] : taken) {
    if (at + size <= begin) break;
    at = (end + ccw_size - 1) / ccw_size * ccw_size;
  }
  if (at + size > storage_size) throw Error("the channel programs do not fit storage");
  return at;
}

void Hercules::start(Halfword device, const s370::Program& program) {
  if (running_.contains(device)) throw Error(fmt::format("{:04X} is not finished", device));
  std::size_t size = program.size() * ccw_size;
  for (const s370::Word& word : program) size += word.count;
  Running running{.program = program, .begin = allocate(size)};
  running.end = running.begin + size;

  Bytes words;
  Bytes areas;
  for (const s370::Word& word : program) {
    running.areas.push_back(running.begin + program.size() * ccw_size + areas.size());
    Fullword address = word.has_area ? running.areas.back() : 0;
    if (word.command == s370::transfer_in_channel) address = running.begin + word.target * ccw_size;
    append(words, s370::ccw(word.command, address, word.flags, word.count));
    append(areas, word.data);
    areas.resize(areas.size() + word.count - word.data.size());
  }
  append(words, areas);
  store(running.begin, words);
  store(s370::scratch_address, from_hex(fmt::format("{:08X}", running.begin)));

  // MVC CAW,SCRATCH and SIO
  Bytes code =
      from_hex(fmt::format("D203 {:04X} {:04X}", s370::caw_address, s370::scratch_address));
  append(code, io_instruction(0x9C00, device));
  wait_until(
      [&] {
        const s370::Report report = order(s370::deck_to_execute(code));
        // Status that was pending refuses the program.
        if (report.condition_code == 1) unsolicited_[device] |= report.status;
        if (report.condition_code > busy_code) {
          throw Error(fmt::format("{:04X} is not operational:\n{}", device, process_->output()));
        }
        return report.condition_code == 0;
      },
      "Start I/O to be accepted");
  running_[device] = std::move(running);
}

bool Hercules::ended(Halfword device) {
  execute({});
  return running_.at(device).ending.has_value();
}

s370::Completion Hercules::finish(Halfword device) {
  const Running& running = running_.at(device);
  while (!running.ending) next_report(fmt::format("the end of the program on {:04X}", device));
  const s370::Report ending = *running.ending;
  // Status modifier on a chained last CCW leaves the address beyond the program.
  const std::size_t last =
      std::min((ending.next_ccw - running.begin) / ccw_size, running.program.size()) - 1;
  s370::Completion done{ending.status, ending.channel_status, ending.residual, last};
  for (std::size_t i = 0; i <= last; ++i) {
    const s370::Word& word = running.program[i];
    if (!word.has_area || channel_command::is_output(word.command)) continue;
    append(done.data, fetch(running.areas[i], word.count - (i == last ? ending.residual : 0)));
  }
  running_.erase(device);
  return done;
}

s370::Completion Hercules::run(Halfword device, const s370::Program& program) {
  start(device, program);
  return finish(device);
}

int Hercules::halt(Halfword device) { return execute(io_instruction(0x9E00, device)); }

Byte Hercules::await_status(Halfword device, Byte bits) {
  while ((unsolicited_[device] & bits) != bits) {
    next_report(fmt::format("status {:02X} on {:04X}", bits, device));
  }
  return std::exchange(unsolicited_[device], 0);
}

Byte Hercules::await_any_status(Halfword device) {
  while (unsolicited_[device] == 0) next_report(fmt::format("status on {:04X}", device));
  return std::exchange(unsolicited_[device], 0);
}

Byte Hercules::take_status(Halfword device) {
  execute({});
  return std::exchange(unsolicited_[device], 0);
}

// --- The operator ---

std::string Hercules::command(const std::string& text) {
  const std::size_t before = process_->output().size();
  const std::string mark = fmt::format("* command {} is done", ++commands_);
  write(script_, as_bytes(fmt::format("{}\n{}\n", text, mark)));
  std::string log;
  wait_until(
      [&] {
        return (log = process_->output()).find(mark) != std::string::npos || !process_->running();
      },
      "Hercules' command " + text);
  if (!process_->running()) throw Error("Hercules has ended:\n" + process_->output());
  return log.substr(before);
}

int Hercules::quit() {
  write(reader_, s370::deck_to_stop());
  write(script_, as_bytes("quit\n"));
  return process_->wait().status;
}

void Hercules::system_reset() {
  write(reader_, s370::deck_to_stop());
  wait_until(
      [&] {
        return command("psw").find("00020000") != std::string::npos &&
               command("sysreset").find("stopped") == std::string::npos;
      },
      "the CPU to stop");
  running_.clear();
  command("restart");
}

}  // namespace emu3745::test
