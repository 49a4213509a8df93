// `type: tcp` (docs/lines.md).
#include "app/attachments/line_framing.hpp"
#include "app/attachments/rendezvous.hpp"

namespace emu3745::app {
namespace {

Opener<LinePort> read_tcp_line(const ConfigNode& node, ConfigContext& context) {
  const LinkPlan plan = read_listen_or_call(node, context);
  return [plan, make_line = read_leased_framing(node, context, plan.rendezvous.calls)](
             Site& site, LinePort& port) { return make_line(plan.on(site), port); };
}

const AttachmentKind<LinePort> tcp_kind("tcp", read_tcp_line);

}  // namespace
}  // namespace emu3745::app
