// `type: exchange` (docs/modem.md).
#include "app/config/switched_station.hpp"

namespace emu3745::app {
namespace {

struct ExchangeLine {
  ExchangeLine(std::shared_ptr<sna::sdlc::Exchange> its_exchange, LinePort& port, bool takes_calls)
      : exchange(std::move(its_exchange)), modem(*exchange, port, takes_calls) {}
  std::shared_ptr<sna::sdlc::Exchange> exchange;
  sna::sdlc::SwitchedLine modem;
};

Opener<LinePort> read_exchange_line(const ConfigNode& node, ConfigContext& context) {
  const auto plan = PlannedExchange::read(node.at("name"), context);
  plan->has_lines = true;
  const std::optional<ConfigNode> answers = node.find("takes_calls");
  return [plan, takes_calls = !answers || answers->boolean(), name = context.port_name](
             Site& site, LinePort& port) {
    auto line = std::make_shared<ExchangeLine>(plan->open(site), port, takes_calls);
    line->modem.on_event = [&tracer = site.tracer, name](const std::string& event) {
      tracer.notice(name, event);
    };
    return line;
  };
}

const AttachmentKind<LinePort> exchange_kind("exchange", read_exchange_line);

}  // namespace
}  // namespace emu3745::app
