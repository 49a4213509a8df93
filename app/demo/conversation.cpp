#include <fmt/format.h>

#include "app/demo/medium.hpp"
#include "core/ebcdic.hpp"
#include "core/error.hpp"
#include "sna/host/applications.hpp"
#include "sna/piu/codes.hpp"

namespace emu3745::app::demo {
namespace {

namespace relay = sna::relay;
using sna::Piu;

std::string quoted(ByteView text) { return fmt::format("\"{}\"", printable_ebcdic(text)); }

}  // namespace

std::string content(const Piu& piu) {
  const bool user_data = !piu.is_response() && piu.request_code() == 0;
  return user_data ? quoted(piu.ru) : sna::summary(piu);
}

void converse_in_sna(RelaySession& session, const Narrator& say) {
  std::string failure;
  const sna::HostEvents events{.failure = [&](const std::string& text) { failure = text; }};
  sna::EchoCheck echo({to_ebcdic(greeting)}, events);
  sna::HostStation station(session.scheduler(), "PU", 1, echo, events, [&](const Piu& piu) {
    say("Host writes " + content(piu));
    session.host().write({relay::Type::data, port, piu.encode()});
  });

  station.activate();
  while (echo.completed() == 0 && failure.empty()) {
    const Bytes bytes = session.read(relay::Type::data).data;
    const std::optional<Piu> piu = Piu::parse(bytes);
    if (!piu) throw Error(fmt::format("the station sent X'{}', which is no PIU", to_hex(bytes)));
    say("Host reads " + content(*piu));
    station.receive(*piu);
  }
  if (!failure.empty()) throw Error(failure);
}

void converse_in_text(RelaySession& session, const Narrator& say) {
  const Bytes text = to_ebcdic(greeting);
  say("Host writes " + quoted(text));
  session.write({relay::Type::data, port, text});
  const Bytes echo = session.read(relay::Type::data).data;
  say("Host reads " + quoted(echo));
  if (echo != text) throw Error("the data came back changed");
}

}  // namespace emu3745::app::demo
