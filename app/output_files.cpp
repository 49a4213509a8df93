#include "app/output_files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <filesystem>
#include <mutex>
#include <optional>
#include <set>
#include <utility>

#include "core/error.hpp"

namespace emu3745::app {
namespace {

namespace fs = std::filesystem;

constexpr mode_t owner_only = S_IRUSR | S_IWUSR;
constexpr mode_t for_everyone = owner_only | S_IRGRP | S_IWGRP | S_IROTH | S_IWOTH;
constexpr std::string_view used_twice = ": this command already reads or writes that file";

struct Claims {
  std::mutex mutex;
  std::set<const Output*> outputs;
};

Claims& claims() {
  static Claims all;
  return all;
}

class OwnedDescriptor {
 public:
  explicit OwnedDescriptor(int number) : number_(number) {}
  ~OwnedDescriptor() {
    if (number_ >= 0) close(number_);
  }
  OwnedDescriptor(const OwnedDescriptor&) = delete;
  OwnedDescriptor& operator=(const OwnedDescriptor&) = delete;
  int get() const { return number_; }
  int release() { return std::exchange(number_, -1); }

 private:
  int number_;
};

[[noreturn]] void cannot(std::string_view action, const std::string& path, int cause = errno) {
  throw Error(fmt::format("{}: cannot {}: {}", path, action, std::strerror(cause)));
}

/// With no links left in it, even if the last one leads to nothing yet.
std::string resolve_links(const std::string& path) {
  constexpr int most_links = 40;
  std::error_code absent;
  fs::path place = fs::absolute(path, absent);
  for (int links = 0; links < most_links && fs::is_symlink(place, absent); ++links) {
    place = place.parent_path() / fs::read_symlink(place, absent);
  }
  const fs::path resolved = fs::weakly_canonical(place, absent);
  return absent ? place : resolved;
}

bool is_same_file(const std::string& one, const std::string& other) {
  std::error_code absent;
  return one == other || fs::equivalent(one, other, absent);
}

std::optional<struct stat> status_of(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) == 0) return status;
  if (errno != ENOENT) cannot("create", path);
  return std::nullopt;
}

bool gets_printed_text(const struct stat& file) {
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat text {};
    if (fstat(stream, &text) == 0 && text.st_dev == file.st_dev && text.st_ino == file.st_ino) {
      return true;
    }
  }
  return false;
}

/// A device or a pipe, or /dev/stdout wherever that leads. It is added to, and never replaced.
bool is_stream(const std::string& path) {
  const std::optional<struct stat> status = status_of(path);
  if (!status) return false;
  if (S_ISDIR(status->st_mode)) cannot("create", path, EISDIR);
  std::error_code ignored;
  return !S_ISREG(status->st_mode) ||
         (gets_printed_text(*status) && fs::is_symlink(path, ignored) &&
          (path.starts_with("/dev/") || path.starts_with("/proc/")));
}

// Where the file system has no locks, nothing can be told.
void lock_file(const OwnedDescriptor& file, int how, const std::string& path) {
  if (flock(file.get(), how | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw Error(path + ": it is being written by another process");
  }
}

/// What a file keeps of its permissions. Access for a group is taken to be meant.
mode_t kept_mode(const struct stat& old, const FileKind& kind) {
  return kind.confidential && (old.st_mode & S_IRWXO) != 0 ? owner_only : old.st_mode & ACCESSPERMS;
}

int open_to_write(const std::string& path, int flags, const FileKind& kind) {
  return ::open(path.c_str(), O_WRONLY | O_CLOEXEC | O_NOCTTY | flags,
                kind.confidential ? owner_only : for_everyone);
}

bool write_all(const OwnedDescriptor& file, ByteView rest) {
  while (!rest.empty()) {
    const ssize_t written = ::write(file.get(), rest.data(), rest.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) rest = rest.subspan(written);
  }
  return true;
}

/// Zero if files can be made beside this one, or else the reason.
int folder_refusal(const std::string& resolved) {
  const fs::path folder = fs::path(resolved).parent_path();
  return faccessat(AT_FDCWD, folder.c_str(), W_OK | X_OK, AT_EACCESS) == 0 ? 0 : errno;
}

}  // namespace

Output::Output(std::string path, const FileKind& kind, Use use)
    : path_(std::move(path)), kind_(kind), use_(use) {
  if (path_.empty() || is_stream(path_)) return;
  resolved_ = resolve_links(path_);
  const std::lock_guard lock(claims().mutex);
  for (const Output* other : claims().outputs) {
    const bool may_share =
        use_ == Use::whole && other->use_ == Use::whole && kind_.name == other->kind_.name;
    if (may_share || !is_same_file(resolved_, other->resolved_)) continue;
    throw Error(fmt::format("{}: it is being written as {}; outputs need a file of their own",
                            path_, other->kind_.name));
  }
  check();
  claims().outputs.insert(this);
}

Output::~Output() {
  const std::lock_guard lock(claims().mutex);
  claims().outputs.erase(this);
}

void Output::check() const {
  if (path_.empty() || is_stream(path_)) return;
  const std::optional<struct stat> status = status_of(path_);
  if (!status) {
    if (const int cause = folder_refusal(resolve_links(path_))) cannot("create", path_, cause);
    return;
  }
  if (gets_printed_text(*status)) throw Error(path_ + std::string(used_twice));
  if (faccessat(AT_FDCWD, path_.c_str(), W_OK, AT_EACCESS) != 0) cannot("write", path_);
  const OwnedDescriptor file(::open(path_.c_str(), O_RDONLY | O_CLOEXEC));
  if (file.get() < 0) cannot("read", path_);
  lock_file(file, LOCK_SH, path_);
  std::array<char, 4096> start{};
  const ssize_t got = read(file.get(), start.data(), start.size());
  if (got < 0) cannot("read", path_);
  const std::string resolved = resolve_links(path_);
  if (got > 0 && !kind_.matches({resolved, std::string_view(start.data(), got)})) {
    throw Error(fmt::format("{}: it is not {}, so it is not replaced; remove it or name another",
                            path_, kind_.name));
  }
}

void Output::write(ByteView contents) const {
  if (path_.empty()) return;
  check();
  const std::string target = resolve_links(path_);
  const bool stream = is_stream(path_);
  const std::optional<struct stat> old = status_of(path_);
  const bool in_place =
      stream || (old && (folder_refusal(target) != 0 || !is_same_file(path_, target)));
  const std::string draft = fmt::format("{}.{}.new", target, getpid());
  const OwnedDescriptor file(in_place ? open_to_write(path_, stream ? O_APPEND : O_TRUNC, kind_)
                                      : open_to_write(draft, O_CREAT | O_EXCL, kind_));
  if (file.get() < 0) cannot("create", path_);
  if (old && !stream) fchmod(file.get(), kept_mode(*old, kind_));
  if (write_all(file, contents) &&
      (in_place || (fsync(file.get()) == 0 && rename(draft.c_str(), target.c_str()) == 0))) {
    return;
  }
  const int cause = errno;
  if (!in_place) unlink(draft.c_str());
  cannot("write", path_, cause);
}

int Output::open() const {
  check();
  const bool stream = is_stream(path_);
  OwnedDescriptor file(open_to_write(path_, stream ? O_APPEND : O_CREAT, kind_));
  if (file.get() < 0) cannot("create", path_);
  if (struct stat status{}; !stream && fstat(file.get(), &status) == 0) {
    lock_file(file, LOCK_EX, path_);
    fchmod(file.get(), kept_mode(status, kind_));
  }
  return file.release();
}

void require_distinct_files(std::vector<std::string> inputs,
                            const std::vector<std::string>& outputs) {
  for (const std::string& output : outputs) {
    if (output.empty() || is_stream(output)) continue;
    for (const std::string& other : inputs) {
      if (!other.empty() && is_same_file(resolve_links(output), resolve_links(other))) {
        throw Error(output + std::string(used_twice));
      }
    }
    inputs.push_back(output);
  }
}

}  // namespace emu3745::app
