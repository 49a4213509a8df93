#include "tests/peers/running_controller.hpp"

#include "core/file.hpp"

namespace emu3745::test {
namespace {

std::string move_ports(std::string text, const std::string& key,
                       const std::function<std::uint16_t(int)>& moved) {
  for (std::size_t at = 0; (at = text.find(key, at)) != std::string::npos;) {
    at += key.size();
    std::size_t digits = 0;
    const int named = std::stoi(text.substr(at), &digits);
    text.replace(at, digits, std::to_string(moved(named)));
  }
  return text;
}

}  // namespace

RunningController::RunningController(std::string text) {
  folder_.write("controller.yaml", move_ports(std::move(text), "listen: ", [this](int named) {
                  return ports_[named] = free_port();
                }));
  start();
}

std::string RunningController::for_hercules(std::string statements) const {
  return move_ports(std::move(statements), "port=", [this](int named) { return port(named); });
}

void RunningController::start() {
  process_.emplace(std::vector<std::string>{emu3745_path(), "run", config_path()});
  for (std::size_t i = 0; i < ports_.size(); ++i) process_->wait_for("listening on 127.0.0.1:");
}

std::string shipped_config(const std::string& name) {
  return read_text_file(source_path("configs/" + name));
}

std::string with_host_type(std::string config, const std::string& type) {
  const std::string key = "host: {type: ";
  const std::size_t at = config.find(key) + key.size();
  return config.replace(at, config.find(',', at) - at, type);
}

}  // namespace emu3745::test
