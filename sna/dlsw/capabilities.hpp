// The data of CAP_EXCHANGE: a request made of control vectors, and the two responses to it.
#pragma once

#include <optional>

#include "core/bytes.hpp"

namespace emu3745::sna::dlsw {

struct Capabilities {
  enum class Kind : Byte { request, accepted, refused };
  Kind kind = Kind::request;
  /// The initial pacing window of the switch that sent the request, if it gave one.
  std::optional<Halfword> window;
  /// What is wrong with a request, or why ours was refused: an offset and a reason code.
  Halfword error_offset = 0;
  Halfword error = 0;
  /// The switch that sent the request can do with one TCP connection.
  bool one_connection = false;

  /// The first request on a connection must have the four required vectors; a later one need not.
  static Capabilities parse(ByteView data, bool first);
  /// The answer to this request.
  Bytes response() const;
};

Bytes capabilities_request(Halfword window, bool one_connection = false);

}  // namespace emu3745::sna::dlsw
