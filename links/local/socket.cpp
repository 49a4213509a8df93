#include "links/local/socket.hpp"

#include <fmt/format.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <array>
#include <cstring>

#include "core/error.hpp"

namespace emu3745::links {
namespace {

constexpr int waiting_callers = 16;

[[noreturn]] void fail_on(const std::string& path) {
  throw Error(fmt::format("{}: {}", path, std::strerror(errno)));
}

int open_socket(const std::string& path) {
  const int descriptor = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (descriptor < 0) fail_on(path);
  return descriptor;
}

/// Calls bind() or connect().
bool with_address(int (*call)(int, const sockaddr*, socklen_t), int descriptor,
                  const std::string& path) {
  sockaddr_un address{.sun_family = AF_UNIX};
  if (path.size() >= sizeof address.sun_path) {
    throw Error(
        fmt::format("{}: a socket's path has at most {} bytes", path, sizeof address.sun_path - 1));
  }
  path.copy(address.sun_path, path.size());
  return call(descriptor, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
}

}  // namespace

std::unique_ptr<LocalConnection> LocalConnection::connect(const std::string& path) {
  auto connection = std::make_unique<LocalConnection>(open_socket(path));
  if (with_address(::connect, connection->descriptor(), path)) return connection;
  if (errno != ECONNREFUSED && errno != ENOENT) fail_on(path);
  return nullptr;
}

LocalConnection::~LocalConnection() { close(descriptor_); }

bool LocalConnection::send_line(const std::string& line) const {
  const std::string text = line + '\n';
  return send(descriptor_, text.data(), text.size(), MSG_NOSIGNAL | MSG_DONTWAIT) ==
         static_cast<ssize_t>(text.size());
}

bool LocalConnection::receive() {
  std::array<char, 16384> buffer{};
  while (received_.size() <= longest_line) {
    const ssize_t got = recv(descriptor_, buffer.data(), buffer.size(), MSG_DONTWAIT);
    if (got <= 0) return got < 0 && (errno == EAGAIN || errno == EINTR);
    received_.append(buffer.data(), got);
  }
  return false;
}

std::optional<std::string> LocalConnection::next_line() {
  const std::size_t end = received_.find('\n');
  if (end == std::string::npos) return std::nullopt;
  std::string line = received_.substr(0, end);
  received_.erase(0, end + 1);
  return line;
}

LocalListener::LocalListener(Reactor& reactor, std::string path, Handler on_connection)
    : path_(std::move(path)),
      owner_(geteuid()),
      on_connection_(std::move(on_connection)),
      socket_(open_socket(path_)) {
  if (struct stat found{}; lstat(path_.c_str(), &found) == 0) {
    if (!S_ISSOCK(found.st_mode)) throw Error(path_ + ": it exists, and is not a socket");
    if (LocalConnection::connect(path_)) throw Error(path_ + ": another program listens there");
    unlink(path_.c_str());
  }
  // Linux gives the path the mode that the socket has, so it is never open to others.
  const int descriptor = socket_.descriptor();
  if (fchmod(descriptor, S_IRUSR | S_IWUSR) != 0 || !with_address(bind, descriptor, path_) ||
      listen(descriptor, waiting_callers) != 0) {
    fail_on(path_);
  }
  watch_.emplace(reactor, descriptor, [this] { accept(); });
}

LocalListener::~LocalListener() { unlink(path_.c_str()); }

void LocalListener::accept() {
  for (int taken = 0;
       (taken = accept4(socket_.descriptor(), nullptr, nullptr, SOCK_CLOEXEC)) >= 0;) {
    auto connection = std::make_unique<LocalConnection>(taken);
    ucred caller{};
    socklen_t size = sizeof caller;
    if (getsockopt(taken, SOL_SOCKET, SO_PEERCRED, &caller, &size) != 0) continue;
    if (caller.uid == owner_ || caller.uid == 0) on_connection_(std::move(connection));
  }
}

}  // namespace emu3745::links
