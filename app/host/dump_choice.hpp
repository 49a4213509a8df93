// The dump that `emu3745 host --dump` takes of a 3705 (docs/built-in-host.md).
#pragma once

#include "app/command.hpp"
#include "app/output_files.hpp"
#include "sna/host/supervisor.hpp"

namespace emu3745::app {

/// The contents of a dump file, for what a host has read.
Bytes dump_file_of(const Bytes& storage, const std::map<Byte, Fullword>& registers = {});

class DumpChoice {
 public:
  void declare(Options& options);
  bool wanted() const { return !path_.empty(); }
  /// Claims the file and reads IBM's dump program, or throws Error. `say` tells of the outcome.
  void prepare(const std::string& volume_path, int adapter_type,
               std::function<void(const std::string&)> say);

  /// Null unless a dump is still to be taken.
  sna::DumpOrder* order() { return output_ && !order_.served ? &order_ : nullptr; }
  /// Why the dump is not in its file, if it has been tried and is not.
  const std::string& failure() const { return failure_; }

 private:
  void write(const sna::DumpResult& result);

  std::string path_;
  std::optional<Output> output_;
  sna::DumpOrder order_;
  std::string failure_;
};

}  // namespace emu3745::app
