#include "app/moss_disk.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "app/output_files.hpp"
#include "core/error.hpp"
#include "core/file.hpp"
#include "toolchain/image.hpp"

namespace emu3745::app {
namespace {

constexpr std::string_view disk_format = "emu3745-disk 1";

}  // namespace

moss::Program read_3745_program(const std::string& path) {
  const toolchain::Image image = toolchain::read_image(path);
  if (image.model != Model::ibm3745) throw Error(path + ": this is not a 3745 program");
  moss::Program program{Bytes(image.origin), image.entry};
  append(program.text, image.bytes);
  return program;
}

moss::Program FolderDisk::read_program() {
  check_format();
  return read_3745_program(program_path());
}

void FolderDisk::write_program(const moss::Program& program) {
  write(program_path(), file_kind::image,
        toolchain::encode_image({.entry = program.entry, .bytes = program.text}));
}

std::string FolderDisk::write_dump(ByteView dump) {
  for (int number = 1; number <= most_dumps; ++number) {
    std::string path = fmt::format("{}/{:02}.dump", folder_, number);
    std::error_code ignored;
    if (std::filesystem::exists(path, ignored)) continue;
    write(path, file_kind::dump, dump);
    return path;
  }
  throw Error(fmt::format("{} holds {} dumps already: remove some", folder_, most_dumps));
}

// A folder that a user has filled by hand has no mark yet.
bool FolderDisk::check_format() const {
  std::error_code ignored;
  if (!std::filesystem::exists(format_path(), ignored)) return false;
  const std::string text = read_text_file(format_path());
  if (text.substr(0, text.find('\n')) != disk_format) {
    throw Error(fmt::format("{}: this release uses only '{}'", format_path(), disk_format));
  }
  return true;
}

void FolderDisk::write(const std::string& path, const FileKind& kind, ByteView contents) const {
  std::error_code failure;
  std::filesystem::create_directories(folder_, failure);
  if (failure) throw Error(fmt::format("{}: {}", folder_, failure.message()));
  if (!check_format()) {
    Output(format_path(), file_kind::disk_mark).write(as_bytes(fmt::format("{}\n", disk_format)));
  }
  Output(path, kind).write(contents);
}

}  // namespace emu3745::app
