// Which of several adapters with a level 3 request is served next.
#pragma once

#include "channel_adapter/adapter.hpp"

namespace emu3745::channel_adapter {

/// The place at which each class of priority begins its next search.
using Turns = std::array<Byte, 2>;

/// Each class takes its adapters in turn, so that none starves the others. An empty place is null.
inline std::optional<Byte> next_to_serve(std::span<Adapter* const> places, Turns& turns) {
  for (const bool priority : {true, false}) {
    Byte& turn = turns[priority ? 1 : 0];
    for (std::size_t asked = 0; asked < places.size(); ++asked) {
      const Byte place = (turn + asked) % places.size();
      const Adapter* adapter = places[place];
      if (adapter != nullptr && adapter->in_auto_select_chain() && adapter->requests_level3() &&
          adapter->has_priority() == priority) {
        turn = place + 1;
        return place;
      }
    }
  }
  return std::nullopt;
}

}  // namespace emu3745::channel_adapter
