// The MOSS's disk as a folder, which is made when it is first written.
#pragma once

#include "app/file_kinds.hpp"
#include "moss/settings.hpp"

namespace emu3745::app {

class FolderDisk final : public moss::Disk {
 public:
  /// No dump is ever overwritten, so a disk with this many is full.
  static constexpr int most_dumps = 16;

  explicit FolderDisk(std::string folder) : folder_(std::move(folder)) {}

  moss::Program read_program() override;
  void write_program(const moss::Program& program) override;
  std::string write_dump(ByteView dump) override;

 private:
  /// False if the folder has no mark. Throws Error if its mark is not ours.
  bool check_format() const;
  void write(const std::string& path, const FileKind& kind, ByteView contents) const;
  std::string format_path() const { return folder_ + "/format"; }
  std::string program_path() const { return folder_ + "/program.img"; }

  std::string folder_;
};

/// An image as a loader takes it, from address 0. Throws Error unless it is for the 3745.
moss::Program read_3745_program(const std::string& path);

}  // namespace emu3745::app
