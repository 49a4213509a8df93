#include "app/attachments/print_folder.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <filesystem>
#include <utility>

#include "core/error.hpp"
#include "sna/piu/codes.hpp"

namespace emu3745::app {
namespace {

constexpr Duration folder_retry_delay = 5s;

/// No earlier file is ever replaced.
const FileKind print_file{"a new print file", "", true,
                          [](const FileKind::Found&) { return false; }};

std::string print_file_prefix(std::string lu_name) {
  const auto is_unsafe = [](unsigned char letter) { return std::isalnum(letter) == 0; };
  std::ranges::replace_if(lu_name, is_unsafe, '_');
  return lu_name + '-';
}

}  // namespace

PrintFolder::PrintFolder(Site& site, std::string folder, sna::PrinterLu& lu)
    : tracer_(site.tracer),
      folder_(std::move(folder)),
      lu_(lu),
      prefix_(print_file_prefix(lu.name())),
      retry_timer_(site.scheduler, [this] { try_again(); }) {
  make_folder();
  std::error_code unreadable;
  for (const auto& entry : std::filesystem::directory_iterator(folder_, unreadable)) {
    const std::string name = entry.path().filename();
    unsigned number = 0;
    if (name.starts_with(prefix_)) {
      std::from_chars(name.data() + prefix_.size(), name.data() + name.size(), number);
    }
    number_ = std::max<unsigned long>(number_, number);
  }
  lu_.connect(*this);
}

std::optional<sna::Sense> PrintFolder::print_chain(Byte lu_type, ByteView data) {
  sna::TextPrinter after = text_;
  if (const sna::Sense sense = after.print(lu_type, data)) return sense;
  const std::string finished = after.take_finished();
  const std::string text = finished + after.open_line();
  try {
    if (!text.empty()) store(text);
  } catch (const Error& error) {
    tracer_.notice("printer " + lu_.name(), fmt::format("intervention required: {}", error.what()));
    take_back();
    refused_ = text;
    retry_timer_.start(folder_retry_delay);
    return sna::sense::intervention_required;
  }
  finished_bytes_ += finished.size();
  text_ = std::move(after);
  return 0;
}

void PrintFolder::end_job() {
  text_.end_job();
  close_file();
}

void PrintFolder::make_folder() const {
  std::error_code error;
  std::filesystem::create_directories(folder_, error);
  if (error || access(folder_.c_str(), W_OK | X_OK) != 0) {
    throw Error(fmt::format("{}: cannot print into this folder: {}", folder_,
                            error ? error.message() : std::strerror(errno)));
  }
}

void PrintFolder::open_file() {
  make_folder();
  const auto path = [this] { return fmt::format("{}/{}{:06}.txt", folder_, prefix_, number_ + 1); };
  struct stat status {};
  while (lstat(path().c_str(), &status) == 0) ++number_;
  file_ = output_.emplace(path(), print_file, Output::Use::growing).open();
  ++number_;
  finished_bytes_ = 0;
}

void PrintFolder::store(const std::string& text) {
  if (file_ < 0) open_file();
  const auto failure = [this] {
    return Error(fmt::format("{}: cannot write: {}", output_->path(), std::strerror(errno)));
  };
  auto end = static_cast<off_t>(finished_bytes_);
  for (std::string_view rest = text; !rest.empty();) {
    const ssize_t written = pwrite(file_, rest.data(), rest.size(), end);
    if (written < 0) throw failure();
    rest.remove_prefix(written);
    end += written;
  }
  if (ftruncate(file_, end) != 0) throw failure();
}

void PrintFolder::take_back() {
  try {
    if (file_ >= 0) store(text_.open_line());
  } catch (const Error& error) {
    tracer_.notice("printer " + lu_.name(), error.what());
  }
}

// A host gives up after a few tries, so it is told nothing until its text would fit.
void PrintFolder::try_again() {
  try {
    store(refused_);
  } catch (const Error&) {
    take_back();
    return retry_timer_.start(folder_retry_delay);
  }
  take_back();
  tracer_.notice("printer " + lu_.name(), "ready again");
  lu_.recover();
}

void PrintFolder::close_file() {
  if (file_ < 0) return;
  const bool is_empty = lseek(file_, 0, SEEK_END) == 0;
  const bool closed = close(std::exchange(file_, -1)) == 0;
  if (is_empty) {
    unlink(output_->path().c_str());
  } else {
    tracer_.notice(
        "printer " + lu_.name(),
        closed ? "printed " + output_->path()
               : fmt::format("{} may be cut short: {}", output_->path(), std::strerror(errno)));
  }
  output_.reset();
}

}  // namespace emu3745::app
