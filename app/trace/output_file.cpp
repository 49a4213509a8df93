#include "app/trace/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>

#include "core/error.hpp"

namespace emu3745::trace {
namespace {

constexpr std::size_t buffer_size = 64 << 10;

}  // namespace

bool same_file(const std::string& one, const std::string& other) {
  struct stat first {};
  struct stat second {};
  return stat(one.c_str(), &first) == 0 && stat(other.c_str(), &second) == 0 &&
         S_ISREG(first.st_mode) && first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

OutputFile::OutputFile(std::string path, Rotation rotation)
    : path_(std::move(path)), rotation_(rotation) {
  open();
  // Renaming a pipe, a device or a link would take it away.
  struct stat status {};
  if (lstat(path_.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) rotation_ = {};
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
}

void OutputFile::open() {
  // Line data has passwords in it.
  descriptor_ = ::open(path_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (descriptor_ < 0) fail("create");
  struct stat status {};
  regular_ = fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode);
  // A reader that leaves must fail the write, not end the process.
  if (S_ISFIFO(status.st_mode)) std::signal(SIGPIPE, SIG_IGN);
  flushed_ = 0;
}

void OutputFile::write_heading(ByteView piece) {
  write(piece);
  append(heading_, piece);
}

void OutputFile::write(ByteView piece) {
  const std::uint64_t size = flushed_ + buffer_.size();
  if (rotation_.size != 0 && size > heading_.size() && size + piece.size() > rotation_.size) {
    rotate();
  }
  append(buffer_, piece);
  if (buffer_.size() >= buffer_size) flush();
}

void OutputFile::flush() {
  if (flushed_ == 0 && regular_ && ftruncate(descriptor_, 0) != 0) fail("write");
  for (ByteView rest = buffer_; !rest.empty();) {
    const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) fail("write");
    rest = rest.subspan(written);
    flushed_ += written;
  }
  buffer_.clear();
}

void OutputFile::rotate() {
  flush();
  for (std::uint64_t age = rotation_.keep; age > 0; --age) {
    const std::string from = age == 1 ? path_ : fmt::format("{}.{}", path_, age - 1);
    const std::string to = fmt::format("{}.{}", path_, age);
    if (std::rename(from.c_str(), to.c_str()) != 0 && errno != ENOENT) fail("rotate");
  }
  close(descriptor_);
  open();
  buffer_ = heading_;
}

void OutputFile::fail(std::string_view action) const {
  throw Error(fmt::format("{}: cannot {}: {}", path_, action, std::strerror(errno)));
}

}  // namespace emu3745::trace
