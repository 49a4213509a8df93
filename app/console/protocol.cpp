#include "app/console/protocol.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <utility>

#include "app/trace/words.hpp"
#include "core/error.hpp"

namespace emu3745::app {
namespace {

using nlohmann::ordered_json;

constexpr int protocol_version = 1;

template <class Value>
std::string message(const char* key, const Value& value, const std::string& folder = "") {
  ordered_json object;
  object[key] = value;
  if (!folder.empty()) object["folder"] = folder;
  return object.dump(-1, ' ', false, ordered_json::error_handler_t::replace);
}

/// Anything but an object comes back as an empty one.
ordered_json parse_message(const std::string& line) {
  const auto shallow = [](int depth, ordered_json::parse_event_t, ordered_json&) {
    return depth < 3;
  };
  ordered_json parsed = ordered_json::parse(line, shallow, false);
  return parsed.is_object() ? parsed : ordered_json::object();
}

std::optional<std::string> text_in(const ordered_json& object, const char* key) {
  const auto found = object.find(key);
  if (found == object.end() || !found->is_string()) return std::nullopt;
  return found->get<std::string>();
}

std::string usual_folder() {
  const char* runtime = std::getenv("XDG_RUNTIME_DIR");
  std::string folder = runtime != nullptr && *runtime == '/'
                           ? fmt::format("{}/emu3745", runtime)
                           : fmt::format("/tmp/emu3745-{}", geteuid());
  struct stat found {};
  if ((mkdir(folder.c_str(), S_IRWXU) != 0 && errno != EEXIST) ||
      lstat(folder.c_str(), &found) != 0) {
    throw Error(fmt::format("{}: {}", folder, std::strerror(errno)));
  }
  if (!S_ISDIR(found.st_mode) || found.st_uid != geteuid() ||
      (found.st_mode & (S_IRWXG | S_IRWXO)) != 0) {
    throw Error(folder + ": it is not a folder of this user's alone");
  }
  return folder;
}

std::unique_ptr<links::LocalConnection> find_controller(const std::string& name) {
  std::error_code ignored;
  if (name.find('/') != std::string::npos || std::filesystem::is_socket(name, ignored)) {
    if (auto connection = links::LocalConnection::connect(name)) return connection;
    throw Error(name + ": no controller listens there");
  }
  const std::string folder = usual_folder();
  const std::string stem = name.ends_with(".yaml") ? name.substr(0, name.rfind('.')) : name;
  std::unique_ptr<links::LocalConnection> chosen;
  std::string names;
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    const std::string found = entry.path().stem();
    if (!entry.is_socket(ignored) || !(found + '-').starts_with(stem.empty() ? "" : stem + '-'))
      continue;
    auto connection = links::LocalConnection::connect(entry.path());
    if (!connection) continue;
    chosen = std::move(connection);
    trace::extend(names, found);
    ++count;
  }
  if (count > 1) throw Error("more than one controller is running; name one of " + names);
  if (count == 0) {
    throw Error(fmt::format("no controller{} has its socket in {}",
                            name.empty() ? "" : " called " + name, folder));
  }
  return chosen;
}

}  // namespace

std::string usual_console_socket(const std::string& name) {
  constexpr std::size_t longest_name = 40;
  return fmt::format("{}/{}-{}.sock", usual_folder(), name.substr(0, longest_name), getpid());
}

ConsoleServer::ConsoleServer(links::Reactor& reactor, const std::string& path, Console& console)
    : reactor_(reactor),
      console_(console),
      listener_(reactor, path,
                [this](std::unique_ptr<links::LocalConnection> made) { admit(std::move(made)); }) {}

void ConsoleServer::admit(std::unique_ptr<links::LocalConnection> connection) {
  if (clients_.size() == most_clients) {
    connection->send_line(message("error", fmt::format("{} consoles are attached", most_clients)));
    return;
  }
  if (!connection->send_line(message("protocol", protocol_version))) return;
  const auto client = clients_.emplace(clients_.end());
  client->connection = std::move(connection);
  client->watch.emplace(reactor_, client->connection->descriptor(), [this, client] {
    if (!serve(*client)) clients_.erase(client);
  });
}

bool ConsoleServer::serve(Client& client) {
  const bool open = client.connection->receive();
  while (const std::optional<std::string> line = client.connection->next_line()) {
    if (std::exchange(client.waits, false)) {
      client.connection->send_line(message("error", "wait: ended by the next request"));
    }
    const ordered_json request = parse_message(*line);
    std::string answer = message("error", "expected an object with 'command' or 'complete'");
    if (const auto command = text_in(request, "command")) {
      const Console::Reply reply =
          console_.execute(*command, text_in(request, "folder").value_or(""));
      client.waits = reply.waits;
      answer = message(reply.failed ? "error" : "output", reply.text);
    } else if (const auto typed = text_in(request, "complete")) {
      answer = message("candidates", console_.complete(*typed));
    }
    if (!client.waits && !client.connection->send_line(answer)) return false;
  }
  return open;
}

void ConsoleServer::announce(const std::string& event) {
  for (Client& client : clients_) {
    const bool waited = std::exchange(client.waits, false);
    // Its own handler then drops a client that has stopped reading.
    if (!client.connection->send_line(message(waited ? "output" : "event", event))) {
      shutdown(client.connection->descriptor(), SHUT_RDWR);
    }
  }
}

ConsoleClient::ConsoleClient(const std::string& controller, std::optional<Duration> limit)
    : connection_(find_controller(controller)), limit_(limit) {
  const ordered_json greeting = parse_message(next_answer());
  if (const auto refusal = text_in(greeting, "error")) throw Error(*refusal);
  if (!greeting.contains("protocol") || greeting["protocol"] != protocol_version) {
    throw Error(
        fmt::format("what listens there does not speak version {} of the console's protocol",
                    protocol_version));
  }
}

std::string ConsoleClient::next_answer() {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point began = Clock::now();
  for (bool open = true;; open = connection_->receive()) {
    while (std::optional<std::string> line = connection_->next_line()) {
      const std::optional<std::string> event = text_in(parse_message(*line), "event");
      if (!event) return *line;
      events_ += *event;
    }
    if (!open) throw Error("the controller has gone");
    const Duration left = limit_ ? *limit_ - (Clock::now() - began) : 1h;
    if (left <= Duration{}) throw Error("no answer within " + trace::duration_text(*limit_));
    pollfd watched{.fd = descriptor(), .events = POLLIN};
    poll(&watched, 1, static_cast<int>(std::min<Duration>(left, 1h) / 1ms) + 1);
  }
}

std::string ConsoleClient::take_events() {
  const bool open = connection_->receive();
  while (const std::optional<std::string> line = connection_->next_line()) {
    events_ += text_in(parse_message(*line), "event").value_or("");
  }
  if (!open && events_.empty()) throw Error("the controller has gone");
  return std::exchange(events_, "");
}

Console::Reply ConsoleClient::execute(const std::string& line) {
  std::error_code ignored;
  if (!connection_->send_line(message("command", line, std::filesystem::current_path(ignored)))) {
    throw Error("the command could not be sent: the controller has gone, or it is too long");
  }
  const ordered_json answer = parse_message(next_answer());
  if (const auto error = text_in(answer, "error")) return {*error, true};
  const std::string output = text_in(answer, "output").value_or("");
  // A stop that came just before a wait for it is told once.
  const std::string before = std::exchange(events_, "");
  return {before.ends_with(output) ? before : before + output};
}

std::vector<std::string> ConsoleClient::complete(const std::string& line) {
  connection_->send_line(message("complete", line));
  std::vector<std::string> candidates;
  ordered_json answer = parse_message(next_answer());
  for (const ordered_json& item : answer["candidates"]) {
    if (item.is_string()) candidates.push_back(item.get<std::string>());
  }
  return candidates;
}

}  // namespace emu3745::app
