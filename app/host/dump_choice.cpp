#include "app/host/dump_choice.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "moss/dump.hpp"
#include "toolchain/volume/ssp.hpp"

namespace emu3745::app {

Bytes dump_file_of(const Bytes& storage, const std::map<Byte, Fullword>& registers) {
  moss::DumpHeader header{.cause = moss::IplCause::operator_request,
                          .storage_size = static_cast<Address>(storage.size())};
  for (const auto& [address, value] : registers) header.registers.at(address) = value;
  Bytes dump = header.encode();
  append(dump, storage);
  return dump;
}

void DumpChoice::declare(Options& options) {
  options.add("--dump", path_, "FILE",
              "Dump the 3705 with IBM's dump program: before its first reload, or else at the end");
}

void DumpChoice::prepare(const std::string& volume_path, int adapter_type,
                         std::function<void(const std::string&)> say) {
  output_.emplace(path_, file_kind::dump);
  toolchain::SspLoader program =
      read_ssp_dump_program(toolchain::Volume(volume_path), adapter_type);
  order_.program = {std::move(program.phase1), std::move(program.phase2)};
  order_.take = [this, say = std::move(say)](const sna::DumpResult& result) {
    write(result);
    say(failure_.empty() ? fmt::format("dumped {} bytes to {}", result.storage.size(), path_)
                         : failure_);
  };
}

void DumpChoice::write(const sna::DumpResult& result) {
  try {
    if (!result.failure.empty()) throw Error(result.failure);
    if (output_) output_->write(dump_file_of(result.storage, result.registers));
  } catch (const Error& error) {
    failure_ = std::string("the dump failed: ") + error.what();
  }
}

}  // namespace emu3745::app
