#include "core/file.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "core/error.hpp"

namespace emu3745 {
namespace {

constexpr std::size_t text_limit = 16 << 20;

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

[[noreturn]] void fail(const std::string& path, std::string_view action, int cause) {
  throw Error(fmt::format("{}: cannot {}: {}", path, action, std::strerror(cause)));
}

// Text that we read starts with an ASCII character, so a zero byte beside it also means UTF-16.
const char* utf16_encoding(std::string_view raw) {
  if (raw.size() < 2) return nullptr;
  if (raw.starts_with("\xFF\xFE") || (raw[0] != 0 && raw[1] == 0)) return "UTF-16LE";
  if (raw.starts_with("\xFE\xFF") || (raw[0] == 0 && raw[1] != 0)) return "UTF-16BE";
  return nullptr;
}

std::string to_utf8(const std::string& path, std::string raw, const char* encoding) {
  std::string text(2 * raw.size(), '\0');
  char* in = raw.data();
  char* out = text.data();
  std::size_t in_left = raw.size();
  std::size_t out_left = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) fail(path, "convert UTF-16", errno);
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0) {
    throw Error(fmt::format("{}: byte {}: not valid {}", path, raw.size() - in_left, encoding));
  }
  text.resize(text.size() - out_left);
  return text;
}

}  // namespace

Bytes read_file(const std::string& path, std::size_t limit) {
  const File file(std::fopen(path.c_str(), "rb"));
  if (!file) fail(path, "open", errno);
  Bytes contents;
  std::array<Byte, 65536> block{};
  while (const std::size_t got = std::fread(block.data(), 1, block.size(), file.get())) {
    if (contents.size() + got > limit) {
      throw Error(fmt::format("{}: larger than the limit of {} bytes", path, limit));
    }
    append(contents, ByteView(block).first(got));
  }
  if (std::ferror(file.get()) != 0) fail(path, "read", errno);
  return contents;
}

std::string read_text_file(const std::string& path) {
  std::string raw(as_text(read_file(path, text_limit)));
  if (const char* encoding = utf16_encoding(raw)) raw = to_utf8(path, raw, encoding);
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  constexpr char dos_end_of_file = '\x1A';
  if (raw.starts_with(byte_order_mark)) raw.erase(0, byte_order_mark.size());
  if (raw.ends_with(dos_end_of_file)) raw.pop_back();

  std::string text;
  for (std::size_t i = 0; i < raw.size(); ++i) {
    if (raw[i] == '\0') throw Error(fmt::format("{}: not a text file: it has a zero byte", path));
    if (raw[i] == '\r' && raw[i + 1] == '\n') continue;
    text += raw[i] == '\r' ? '\n' : raw[i];
  }
  return text;
}

void write_file(const std::string& path, ByteView contents) {
  // Renaming over a device, a pipe or a link would replace it.
  struct stat existing {};
  const bool in_place = lstat(path.c_str(), &existing) == 0 && !S_ISREG(existing.st_mode);
  const std::string target = in_place ? path : fmt::format("{}.{}.new", path, getpid());
  const File file(std::fopen(target.c_str(), "wb"));
  if (!file) fail(path, "create", errno);
  const bool written =
      (contents.empty() || std::fwrite(contents.data(), contents.size(), 1, file.get()) == 1) &&
      std::fflush(file.get()) == 0 &&
      (in_place ||
       (fsync(fileno(file.get())) == 0 && std::rename(target.c_str(), path.c_str()) == 0));
  if (written) return;
  const int cause = errno;
  if (!in_place) std::remove(target.c_str());
  fail(path, "write", cause);
}

}  // namespace emu3745
