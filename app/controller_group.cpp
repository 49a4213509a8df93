#include "app/controller_group.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstring>
#include <iostream>
#include <list>
#include <optional>
#include <utility>

#include "app/live_text.hpp"
#include "core/error.hpp"

namespace emu3745::app {
namespace {

int checked_call(int result) {
  if (result < 0) throw Error(fmt::format("cannot start a controller: {}", std::strerror(errno)));
  return result;
}

struct MemberProcess {
  std::string name;
  pid_t id = 0;
  int lifeline = -1;
  int output = -1;  ///< Both of its streams. -1 once it has ended
  std::string unfinished_line;
  bool started = false;
};

class GroupRun {
 public:
  explicit GroupRun(const std::vector<GroupMember>& members) {
    sigset_t stopping;
    sigemptyset(&stopping);
    sigaddset(&stopping, SIGINT);
    sigaddset(&stopping, SIGTERM);
    // Under nohup, a hangup is to go on being ignored.
    if (struct sigaction old{};
        sigaction(SIGHUP, nullptr, &old) == 0 && old.sa_handler != SIG_IGN) {
      sigaddset(&stopping, SIGHUP);
    }
    std::signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_BLOCK, &stopping, &usual_mask_);
    signals_ = checked_call(signalfd(-1, &stopping, SFD_CLOEXEC));
    // All are made now, and wait for their turn, because the text's writer is a thread.
    std::fflush(nullptr);
    for (const GroupMember& member : members) make_process(member);
  }

  void run() {
    text_.emplace(STDOUT_FILENO);
    for (MemberProcess& process : processes_) {
      if (!deadline_) send_byte(process.lifeline);
      while (!process.started && !deadline_) serve();
    }
    if (!deadline_) print(fmt::format("all {} controllers have started", processes_.size()));
    while (std::ranges::any_of(processes_, is_running)) serve();
    text_.reset();
    if (!failures_.empty()) throw Error(failures_);
  }

  static void send_byte(int descriptor) { send(descriptor, "", 1, MSG_NOSIGNAL); }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::seconds stopping_limit{10};
  static constexpr std::size_t longest_line = 1 << 16;

  static bool is_running(const MemberProcess& process) { return process.output >= 0; }

  void make_process(const GroupMember& member) {
    std::array<int, 2> lifeline{};
    std::array<int, 2> output{};
    checked_call(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, lifeline.data()));
    checked_call(pipe2(output.data(), O_CLOEXEC));
    processes_.push_back({member.name, checked_call(fork()), lifeline[0], output[0]});
    if (processes_.back().id == 0) be_member(member, lifeline[1], output[1]);
    close(lifeline[1]);
    close(output[1]);
  }

  [[noreturn]] void be_member(const GroupMember& member, int lifeline, int output) {
    close(signals_);
    for (const MemberProcess& process : processes_) {
      close(process.lifeline);
      close(process.output);
    }
    for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) dup2(output, stream);
    close(output);
    sigprocmask(SIG_SETMASK, &usual_mask_, nullptr);
    int status = 0;
    try {
      if (char turn = 0; read(lifeline, &turn, 1) == 1) status = member.run(Lifeline(lifeline));
    } catch (const std::exception& error) {
      std::cout << error.what() << '\n';
      status = 1;
    }
    std::cout.flush();
    std::fflush(nullptr);
    _exit(status);
  }

  /// Waits for something to happen, and deals with it.
  void serve() {
    std::vector<pollfd> watched{{signals_, POLLIN, 0}};
    for (const MemberProcess& process : processes_) {
      watched.push_back({process.output, POLLIN, 0});
      watched.push_back({process.started ? -1 : process.lifeline, POLLIN, 0});
    }
    constexpr int glance_ms = 100;
    poll(watched.data(), watched.size(), deadline_ ? glance_ms : -1);
    auto next = watched.begin();
    if (signalfd_siginfo caught{};
        next++->revents != 0 && read(signals_, &caught, sizeof caught) > 0) {
      stop_all();
    }
    for (MemberProcess& process : processes_) {
      const bool has_printed = next++->revents != 0;
      if (next++->revents != 0) take_report(process);
      if (has_printed) take_output(process);
      if (is_running(process) && deadline_ && Clock::now() > *deadline_) kill(process.id, SIGKILL);
    }
  }

  static void take_report(MemberProcess& process) {
    if (process.lifeline < 0) return;
    char report = 0;
    process.started = read(process.lifeline, &report, 1) == 1;
    if (!process.started) close(std::exchange(process.lifeline, -1));
  }

  void take_output(MemberProcess& process) {
    std::array<char, 4096> piece{};
    const ssize_t size = read(process.output, piece.data(), piece.size());
    std::string& text = process.unfinished_line;
    if (size > 0) text.append(piece.data(), size);
    if (!text.empty() && (size <= 0 || text.size() > longest_line)) text += '\n';
    for (std::size_t end = 0; (end = text.find('\n')) != std::string::npos;
         text.erase(0, end + 1)) {
      print(fmt::format("{}: {}", process.name, text.substr(0, end)));
    }
    if (size <= 0) take_ending(process);
  }

  void take_ending(MemberProcess& process) {
    close(std::exchange(process.output, -1));
    int status = 0;
    waitpid(process.id, &status, 0);
    const bool killed = WIFSIGNALED(status);
    const std::string how = killed        ? fmt::format("was ended by signal {}", WTERMSIG(status))
                            : status != 0 ? "has failed"
                                          : "has stopped";
    if (!process.started) {
      if (!deadline_) fail(process.name + " cannot start, so no controller runs");
      return stop_all();
    }
    if (status != 0) fail(process.name + " " + how);
    if (!deadline_) print(process.name + " " + how);
  }

  void stop_all() {
    if (!deadline_) deadline_ = Clock::now() + stopping_limit;
    for (MemberProcess& process : processes_) {
      if (process.lifeline >= 0) close(std::exchange(process.lifeline, -1));
    }
  }

  void fail(const std::string& what) { failures_ += (failures_.empty() ? "" : "; ") + what; }
  void print(const std::string& line) { std::ostream(&*text_) << line << '\n' << std::flush; }

  sigset_t usual_mask_{};
  int signals_ = -1;
  std::list<MemberProcess> processes_;
  std::optional<LiveText> text_;
  std::optional<Clock::time_point> deadline_;  ///< For stopping, once that has begun
  std::string failures_;
};

}  // namespace

void Lifeline::report_started() const { GroupRun::send_byte(descriptor_); }

void run_group(const std::vector<GroupMember>& members, const std::function<void()>& before_start) {
  GroupRun group(members);
  before_start();
  group.run();
}

}  // namespace emu3745::app
