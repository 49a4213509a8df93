#include "tests/support/process.hpp"

#include <fmt/format.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <sstream>
#include <utility>

#include "core/error.hpp"
#include "tests/support/paths.hpp"

namespace emu3745::test {
namespace {

bool becomes_true(const std::function<bool()>& done, Limit limit) {
  const auto deadline = std::chrono::steady_clock::now() + limit;
  while (!done()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    poll(nullptr, 0, 2);
  }
  return true;
}

bool has_input(int descriptor, Limit limit) {
  pollfd wanted{.fd = descriptor, .events = POLLIN};
  return poll(&wanted, 1, static_cast<int>(limit.count())) > 0;
}

void switch_on(int socket, int level, int option) {
  const int on = 1;
  setsockopt(socket, level, option, &on, sizeof on);
}

/// A socket on which `join`, which is bind or connect, succeeded; else -1.
int loopback_socket(std::uint16_t port, decltype(connect)* join) {
  const int made = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  switch_on(made, SOL_SOCKET, SO_REUSEADDR);
  switch_on(made, IPPROTO_TCP, TCP_NODELAY);
  const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
  if (join(made, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0) return made;
  close(made);
  return -1;
}

/// Takes an abstract socket name for the life of the process.
bool reserve(const std::string& name) {
  sockaddr_un address{.sun_family = AF_UNIX};
  name.copy(&address.sun_path[1], name.size());
  const int held = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  if (bind(held, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0) return true;
  close(held);
  return false;
}

std::vector<char*> c_strings(std::vector<std::string>& strings) {
  std::vector<char*> pointers(strings.size() + 1);
  for (std::size_t i = 0; i < strings.size(); ++i) pointers[i] = strings[i].data();
  return pointers;
}

}  // namespace

std::string emu3745_path() { return build_path("emu3745"); }

std::optional<std::string> find_program(const std::string& name) {
  const char* path = std::getenv("PATH");
  std::istringstream folders(path ? path : "");
  for (std::string folder; std::getline(folders, folder, ':');) {
    std::string candidate = fmt::format("{}/{}", folder, name);
    if (access(candidate.c_str(), X_OK) == 0) return candidate;
  }
  return std::nullopt;
}

void wait_until(const std::function<bool()>& done, const std::string& what, Limit limit) {
  if (!becomes_true(done, limit)) throw Error("gave up waiting for " + what);
}

std::string Process::Stream::text() const {
  std::string all;
  std::array<char, 65536> block{};
  for (ssize_t got = 0; (got = pread(file, block.data(), block.size(), all.size())) > 0;) {
    all.append(block.data(), got);
  }
  return all;
}

Process::Process(const std::vector<std::string>& command, const ProcessOptions& options)
    : name_(command.at(0)),
      limit_(options.limit),
      out_{memfd_create("out", MFD_CLOEXEC)},
      err_{memfd_create("err", MFD_CLOEXEC)} {
  const int input = memfd_create("in", MFD_CLOEXEC);
  if (pwrite(input, options.input.data(), options.input.size(), 0) < 0) {
    throw Error("cannot make the input of " + name_);
  }
  std::vector<std::string> words = command;
  std::vector<std::string> settings = options.environment;
  for (char** inherited = environ; *inherited != nullptr; ++inherited) {
    const std::string_view setting = *inherited;
    const std::string_view name = setting.substr(0, setting.find('=') + 1);
    bool replaced = false;
    for (const std::string& added : options.environment) replaced |= added.starts_with(name);
    if (!replaced) settings.emplace_back(setting);
  }
  const std::vector<char*> arguments = c_strings(words);
  const std::vector<char*> environment = c_strings(settings);

  id_ = fork();
  if (id_ == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(input, STDIN_FILENO);
    dup2(out_.file, STDOUT_FILENO);
    dup2(err_.file, STDERR_FILENO);
    if (options.directory.empty() || chdir(options.directory.c_str()) == 0) {
      execvpe(arguments[0], arguments.data(), environment.data());
    }
    perror(arguments[0]);
    _exit(127);
  }
  close(input);
  if (id_ < 0) throw Error("cannot start " + name_);
}

Process::~Process() {
  if (running()) {
    kill(id_, SIGKILL);
    waitpid(id_, nullptr, 0);
  }
  close(out_.file);
  close(err_.file);
}

std::string Process::wait_for(const std::string& text) {
  std::optional<std::string> line;
  const auto search = [&](Stream& stream) {
    const std::string all = stream.text();
    const std::size_t at = all.find(text, stream.matched);
    if (at == std::string::npos) return false;
    stream.matched = at + text.size();
    const std::size_t start = at == 0 ? 0 : all.rfind('\n', at - 1) + 1;
    line = all.substr(start, all.find('\n', at) - start);
    return true;
  };
  becomes_true(
      [&] {
        const bool ended = !running();
        return search(out_) || search(err_) || ended;
      },
      limit_);
  if (!line) throw Error(fmt::format("{} never printed \"{}\":\n{}", name_, text, output()));
  return *line;
}

std::string Process::output() const { return out_.text() + err_.text(); }

bool Process::running() {
  int raw = 0;
  if (!status_ && waitpid(id_, &raw, WNOHANG) == id_) {
    status_ = WIFEXITED(raw) ? WEXITSTATUS(raw) : 128 + WTERMSIG(raw);
  }
  return !status_;
}

void Process::signal(int number) {
  if (running()) kill(id_, number);
}

Outcome Process::wait() {
  becomes_true([this] { return !running(); }, limit_);
  if (!status_) throw Error(fmt::format("{} did not end:\n{}", name_, output()));
  return {*status_, out_.text(), err_.text()};
}

Outcome Process::stop(int number) {
  signal(number);
  return wait();
}

Outcome run(const std::vector<std::string>& command, const ProcessOptions& options) {
  return Process(command, options).wait();
}

Outcome run_emu3745(std::vector<std::string> arguments, const ProcessOptions& options) {
  arguments.insert(arguments.begin(), emu3745_path());
  return run(arguments, options);
}

std::uint16_t free_port() {
  // Below the kernel's range for callers, which starts at 32768.
  constexpr int first = 20000;
  constexpr int count = 12000;
  static int next = getpid() * 16 % count;
  for (int tries = 0; tries < count; ++tries) {
    const auto port = static_cast<std::uint16_t>(first + next++ % count);
    if (!reserve(fmt::format("emu3745-test-port-{}", port))) continue;
    if (const int probe = loopback_socket(port, bind); probe >= 0) {
      close(probe);
      return port;
    }
  }
  throw Error("no free port");
}

TcpClient::TcpClient(std::uint16_t port, Limit limit) : limit_(limit) {
  wait_until([&] { return (socket_ = loopback_socket(port, connect)) >= 0; },
             fmt::format("a listener on port {}", port), limit);
}

TcpClient::TcpClient(TcpClient&& other) noexcept
    : socket_(std::exchange(other.socket_, -1)), limit_(other.limit_) {}

TcpClient& TcpClient::operator=(TcpClient&& other) noexcept {
  std::swap(socket_, other.socket_);
  limit_ = other.limit_;
  other.close();
  return *this;
}

bool TcpClient::send(ByteView data) const {
  while (!data.empty()) {
    pollfd wanted{.fd = socket_, .events = POLLOUT};
    if (poll(&wanted, 1, static_cast<int>(limit_.count())) == 0) {
      throw Error("gave up waiting for the peer to read");
    }
    const ssize_t sent = ::send(socket_, data.data(), data.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
    if (sent < 0 && errno != EAGAIN) return false;
    if (sent > 0) data = data.subspan(sent);
  }
  return true;
}

Bytes TcpClient::receive(std::size_t count) const {
  Bytes all;
  while (all.size() < count) {
    const Bytes more = receive_some(count - all.size());
    if (more.empty()) throw Error(fmt::format("closed after {} of {} bytes", all.size(), count));
    append(all, more);
  }
  return all;
}

Bytes TcpClient::receive_some(std::size_t most) const {
  if (!readable(limit_)) throw Error("gave up waiting for data");
  Bytes data(most);
  data.resize(std::max<ssize_t>(recv(socket_, data.data(), data.size(), 0), 0));
  return data;
}

bool TcpClient::readable(Limit limit) const { return has_input(socket_, limit); }

Bytes TcpClient::receive_to_end() const {
  Bytes all;
  const auto deadline = std::chrono::steady_clock::now() + limit_;
  for (Bytes more; !(more = receive_some()).empty(); append(all, more)) {
    if (std::chrono::steady_clock::now() > deadline) throw Error("the peer did not close");
  }
  return all;
}

void TcpClient::close() {
  if (socket_ >= 0) ::close(std::exchange(socket_, -1));
}

void TcpClient::abort() {
  const linger at_once{1, 0};
  setsockopt(socket_, SOL_SOCKET, SO_LINGER, &at_once, sizeof at_once);
  close();
}

TcpServer::TcpServer(std::uint16_t port) : port_(port), socket_(loopback_socket(port, bind)) {
  if (listen(socket_, SOMAXCONN) != 0) throw Error(fmt::format("cannot listen on {}", port));
}

TcpServer::~TcpServer() { close(socket_); }

TcpClient TcpServer::accept() const {
  if (!has_input(socket_, default_limit)) throw Error("gave up waiting for a caller");
  TcpClient accepted;
  accepted.socket_ = accept4(socket_, nullptr, nullptr, SOCK_CLOEXEC);
  return accepted;
}

}  // namespace emu3745::test
