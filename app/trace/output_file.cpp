#include "app/trace/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <utility>

#include "core/error.hpp"

namespace emu3745::trace {
namespace {

constexpr std::size_t buffer_size = 64 << 10;
// How far the reader of a pipe may fall behind, and how long it may stall at the end.
constexpr std::size_t longest_backlog = 64 << 20;
constexpr int stall_milliseconds = 1000;

}  // namespace

bool same_file(const std::string& one, const std::string& other) {
  struct stat first {};
  struct stat second {};
  return stat(one.c_str(), &first) == 0 && stat(other.c_str(), &second) == 0 &&
         S_ISREG(first.st_mode) && first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

OutputFile::OutputFile(const std::string& path, const app::FileKind& kind, Rotation rotation,
                       Pace pace)
    : output_(path, kind, app::Output::Use::growing),
      rotation_(rotation),
      pace_(pace),
      flush_at_(buffer_size) {
  std::error_code ignored;
  const std::filesystem::file_status old = std::filesystem::symlink_status(path, ignored);
  created_ = !exists(old);
  // Renaming a pipe, a device or a link would take it away.
  if (rotation_.size == 0 || !(created_ || is_regular_file(old))) rotation_ = {};
  for (std::uint64_t age = 1; age <= rotation_.keep; ++age) {
    rotated_.emplace_back(fmt::format("{}.{}", path, age), kind, app::Output::Use::growing);
  }
  open();
}

OutputFile::~OutputFile() {
  drain();
  if (created_ && !begun_) unlink(output_.path().c_str());
  close(descriptor_);
}

void OutputFile::open() {
  descriptor_ = output_.open();
  const int flags = fcntl(descriptor_, F_GETFL);
  replaces_ = (flags & O_APPEND) == 0;
  flushed_ = 0;
  if (replaces_) return;
  // A reader that leaves must fail the write, not end the process.
  std::signal(SIGPIPE, SIG_IGN);
  if (pace_ == Pace::live) fcntl(descriptor_, F_SETFL, flags | O_NONBLOCK);
}

void OutputFile::write_heading(ByteView piece) {
  write(piece);
  append(heading_, piece);
}

void OutputFile::write(ByteView piece) {
  const bool held = pace_ == Pace::live && !begun_;
  const std::uint64_t size = flushed_ + buffer_.size();
  if (!held && rotation_.size != 0 && size > heading_.size() &&
      size + piece.size() > rotation_.size) {
    rotate();
  }
  append(buffer_, piece);
  if (!held && buffer_.size() >= flush_at_) flush();
}

bool OutputFile::flush() {
  begun_ = true;
  if (std::exchange(replaces_, false) && ftruncate(descriptor_, 0) != 0) fail("write");
  behind_ = false;
  while (sent_ < buffer_.size() && !behind_) {
    const ssize_t written = ::write(descriptor_, &buffer_[sent_], buffer_.size() - sent_);
    if (written < 0 && errno != EINTR && errno != EAGAIN) fail("write");
    behind_ = written < 0 && errno == EAGAIN;
    if (written > 0) sent_ += written;
  }
  if (sent_ >= buffer_.size() / 2) {
    buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(sent_));
    flushed_ += std::exchange(sent_, 0);
  }
  flush_at_ = buffer_.size() + buffer_size;
  if (buffer_.size() - sent_ > longest_backlog) {
    behind_ = false;
    throw Error(
        fmt::format("{}: its reader is {} MB behind", output_.path(), longest_backlog >> 20));
  }
  return !behind_;
}

void OutputFile::drain() noexcept {
  pollfd room{descriptor_, POLLOUT, 0};
  try {
    while (behind_ && poll(&room, 1, stall_milliseconds) > 0) flush();
  } catch (const Error&) {
    return;  // The reader has gone.
  }
}

void OutputFile::rotate() {
  flush();
  for (const app::Output& older : rotated_) older.check();
  for (std::size_t age = rotated_.size(); age > 0; --age) {
    const std::string& from = (age == 1 ? output_ : rotated_[age - 2]).path();
    const std::string& to = rotated_[age - 1].path();
    if (std::rename(from.c_str(), to.c_str()) != 0 && errno != ENOENT) fail("rotate");
  }
  close(std::exchange(descriptor_, -1));
  open();
  buffer_ = heading_;
}

void OutputFile::fail(std::string_view action) const {
  throw Error(fmt::format("{}: cannot {}: {}", output_.path(), action, std::strerror(errno)));
}

}  // namespace emu3745::trace
