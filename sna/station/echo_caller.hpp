// An echo station on the switched network.
#pragma once

#include "sna/sdlc/exchange.hpp"
#include "sna/station/echo.hpp"

namespace emu3745::sna {

/// It calls with `telephone.call()`, and answers when `number` is dialled.
struct EchoCaller {
  explicit EchoCaller(sdlc::Exchange& exchange, const PuOptions& options = {},
                      std::string_view number = "", Byte address = sdlc::SecondaryOptions{}.address)
      : station(options),
        link({.address = address}, station.pu),
        telephone(exchange, link, "the echo station", number) {
    station.pu.connect(link);
  }

  EchoStation station;
  sdlc::Secondary link;
  sdlc::Telephone telephone;
};

}  // namespace emu3745::sna
