#include "app/console/access.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "app/console/counters.hpp"
#include "app/console/panel_page.hpp"
#include "app/console/protocol.hpp"
#include "core/error.hpp"
#include "links/http/server.hpp"

namespace emu3745::app {

void AccessOptions::declare(Options& options) {
  options.add("--console", console, "SOCKET", "Where the console's socket is, or 'off'");
  options.add("--panel", panel, "PORT", "Serve the live panel on this loopback port");
  options.flag("--stopped", stopped, "Do nothing until the console's 'start' or 'step'");
}

struct OperatorAccess::Impl {
  Impl(Controller& controller, TraceOutputs& outputs) : console(controller, outputs) {
    console.on_event = [this](const std::string& event) {
      console.outputs.print(event);
      if (server) server->announce(event);
    };
  }

  void open_console(const std::string& path, const std::string& name, bool needed) {
    try {
      const std::string stem = std::filesystem::path(name).stem();
      server.emplace(console.controller().site().reactor,
                     path.empty() ? usual_console_socket(stem) : path, console);
    } catch (const Error& error) {
      if (needed) throw Error(fmt::format("the console: {}", error.what()));
      console.machine.tracer().notice("console", fmt::format("there is none: {}", error.what()));
    }
  }

  void open_panel(links::Endpoint where) {
    if (!where.is_loopback()) throw Error("--panel: the panel listens on loopback only");
    panel.emplace(console.controller().site().reactor, where,
                  [this](std::string_view path) -> std::optional<links::HttpContent> {
                    if (path == "/") return {{"text/html; charset=utf-8", std::string(panel_page)}};
                    if (path == "/counters.json")
                      return {{"application/json", counters_json(console)}};
                    return std::nullopt;
                  });
    where.port = panel->port();
    console.machine.tracer().notice("panel", fmt::format("http://{}/", where.text()));
  }

  Console console;
  std::optional<ConsoleServer> server;
  std::optional<links::HttpServer> panel;
};

OperatorAccess::OperatorAccess(Controller& controller, TraceOutputs& outputs,
                               const AccessOptions& options, const std::string& name)
    : impl_(std::make_unique<Impl>(controller, outputs)) {
  std::optional<std::string> socket = controller.config().console;
  if (!options.console.empty()) socket = options.console;
  if (options.console == "off") socket.reset();
  if (socket) {
    impl_->open_console(*socket, name, !socket->empty() || options.stopped);
  } else if (options.stopped) {
    throw Error("--stopped needs the console, which is off");
  }
  std::optional<links::Endpoint> panel = controller.config().panel;
  if (!options.panel.empty()) panel = links::Endpoint::parse(options.panel);
  if (panel) impl_->open_panel(*panel);
  if (options.stopped) impl_->console.debugger.stop("--stopped");
}

OperatorAccess::~OperatorAccess() = default;

}  // namespace emu3745::app
