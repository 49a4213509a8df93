// What crosses an interface in one of the test's own namespaces, as tshark reads it.
#pragma once

#include <string>
#include <vector>

#include "core/bytes.hpp"

namespace emu3745::test {

/// One line for each frame of a capture that passes the display filter: its `fields`, between tabs.
/// A flag is 0 or 1 with any version of tshark.
std::vector<std::string> decode_capture(const std::string& path, const std::string& filter,
                                        const std::vector<std::string>& fields);

/// The kernel keeps the frames until they are asked for, so none is missed and nothing is awaited.
class WireCapture {
 public:
  /// Both directions of an interface in the namespace that the test is in.
  explicit WireCapture(const std::string& interface);
  ~WireCapture();
  WireCapture(const WireCapture&) = delete;
  WireCapture& operator=(const WireCapture&) = delete;

  /// decode_capture() of the frames so far.
  std::vector<std::string> decode(const std::string& filter,
                                  const std::vector<std::string>& fields);

 private:
  int socket_;
  Bytes file_;
};

}  // namespace emu3745::test
