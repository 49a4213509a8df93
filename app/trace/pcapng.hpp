// Frames as a pcapng capture, with an interface for each line or LAN port.
#pragma once

#include <map>
#include <tuple>

#include "app/trace/output_file.hpp"
#include "core/trace.hpp"

namespace emu3745::trace {

class PcapngWriter {
 public:
  explicit PcapngWriter(const std::string& path, Rotation rotation = {}, Pace pace = Pace::batch);
  /// `time` is real time, since 1970.
  void write(Duration time, const Wire& wire);
  bool flush() { return file_.flush(); }

 private:
  Fullword interface_of(const Wire& wire);

  OutputFile file_;
  std::map<std::tuple<AdapterKind, Byte, Halfword, Medium>, Fullword> interfaces_;
};

}  // namespace emu3745::trace
