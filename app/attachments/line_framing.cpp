#include "app/attachments/line_framing.hpp"

#include "links/bsc/bare_line.hpp"
#include "links/bsc/i3271_line.hpp"
#include "links/line/framed_line.hpp"
#include "links/start_stop/telnet_line.hpp"

namespace emu3745::app {
namespace {

enum class Framing : Byte { emu3745, i3274, i3271, ibm2703, telnet };

template <class Line, class... Options>
links::LineMaker maker_of(Options... options) {
  return [options...](const links::LinkSetup& setup, LinePort& port) {
    return std::make_shared<Line>(setup, port, options...);
  };
}

/// A listener sees for itself which release has called.
bool read_calls_for_leads(const ConfigNode& node, bool calls) {
  const std::optional<ConfigNode> release = calls ? node.find("release") : std::nullopt;
  return release && release->decimal(4, 5) == 4;
}

sna::CodeSet read_code_set(const std::optional<ConfigNode>& node) {
  sna::CodeSet set;
  if (!node) return set;
  node->blame([&set, digits = node->text()] {
    for (const Byte code : from_hex(digits)) set.set(code);
  });
  return set;
}

Framing read_framing_name(const ConfigNode& node) {
  const std::optional<ConfigNode> name = node.find("framing");
  if (!name) return Framing::emu3745;
  return static_cast<Framing>(name->one_of({"emu3745", "i3274", "i3271", "2703", "telnet"}));
}

}  // namespace

links::LineMaker read_leased_framing(const ConfigNode& node, ConfigContext& context, bool calls) {
  if (const auto wrong = node.find(calls ? "fdx_listen" : "fdx_call")) {
    wrong->fail("'fdx_listen' goes with 'listen', and 'fdx_call' with 'call'");
  }
  const std::optional<ConfigNode> second = node.find(calls ? "fdx_call" : "fdx_listen");
  if (!second) return read_framing(node, calls);
  if (read_framing_name(node) != Framing::i3274 || read_calls_for_leads(node, calls)) {
    second->fail("only 'framing: i3274' of release 5 has a second port");
  }
  if (!calls) return maker_of<links::I3274Line>(context.claim_listener(*second));
  if (second->endpoint().port == 0) second->fail("port 0 cannot be called");
  return maker_of<links::I3274Line>(second->endpoint());
}

links::LineMaker read_framing(const ConfigNode& node, bool calls) {
  switch (read_framing_name(node)) {
    case Framing::emu3745: return maker_of<links::FramedLine>();
    case Framing::i3274: return maker_of<links::I3274Line>(read_calls_for_leads(node, calls));
    case Framing::i3271: return maker_of<links::I3271Line>(read_calls_for_leads(node, calls));
    case Framing::ibm2703: return maker_of<links::BareBscLine>();
    case Framing::telnet: break;
  }
  const std::optional<ConfigNode> echo = node.find("local_echo");
  return maker_of<links::TelnetLine>(read_start_stop(node), !echo || echo->boolean());
}

links::StartStopOptions read_start_stop(const ConfigNode& node) {
  using Options = links::StartStopOptions;
  Options options;
  if (const auto terminal = node.find("terminal")) {
    options.terminal =
        static_cast<Options::Terminal>(terminal->one_of({"plain", "teletype", "2741"}));
  }
  const bool is_plain = options.terminal == Options::Terminal::plain;
  const bool is_2741 = options.terminal == Options::Terminal::ibm2741;
  if (const auto code = node.find("code")) {
    if (!is_2741) code->fail("this is only for 'terminal: 2741'");
    options.code = static_cast<sna::ibm2741::Code>(code->one_of({"ebcd", "correspondence"}));
  }
  if (const auto backspace = node.find("backspace")) {
    if (is_plain) backspace->fail("this needs 'terminal: teletype' or 'terminal: 2741'");
    options.erases = backspace->one_of({"erase", "send"}) == 0;
  }
  if (options.terminal == Options::Terminal::teletype) options.parity = Options::Parity::even;
  if (const auto parity = node.find("parity")) {
    if (is_2741) parity->fail("a 2741's code has its own parity");
    options.parity =
        static_cast<Options::Parity>(parity->one_of({"none", "even", "odd", "mark", "space"}));
  }
  if (const auto upper_case = node.find("upper_case")) options.upper_case = upper_case->boolean();
  // A plain line may carry any code, such as a 2741's, in which these values are no controls.
  const auto controls = node.find("pass_controls");
  options.pass_controls = controls ? controls->boolean() : is_plain;
  options.skip = read_code_set(node.find("skip"));
  options.input_skip = read_code_set(node.find("input_skip"));
  return options;
}

}  // namespace emu3745::app
