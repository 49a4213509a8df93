#include "links/http/server.hpp"

#include <fmt/format.h>

// Boost 1.74's Asio uses std::exchange without including this.
#include <utility>
// clang-format off
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/parser.hpp>
// clang-format on

#include "core/text.hpp"

namespace emu3745::links {
namespace {

namespace http = boost::beast::http;

// More at once than any browser sends.
constexpr int most_pipelined = 16;

std::string response(std::string_view status, const HttpContent& content, bool with_body = true) {
  return fmt::format(
      "HTTP/1.1 {}\r\nContent-Type: {}\r\nContent-Length: {}\r\nAllow: GET, HEAD\r\n"
      "Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nX-Frame-Options: DENY\r\n"
      "Cross-Origin-Resource-Policy: same-origin\r\n\r\n{}",
      status, content.type, content.body.size(), with_body ? content.body : "");
}

std::string refusal(std::string_view status, bool with_body = true) {
  return response(status, {"text/plain", fmt::format("{}\n", status)}, with_body);
}

// Any port will do, so that a tunnel works.
bool names_loopback(const std::string& host) {
  const std::size_t colon = host.rfind(':');
  const bool has_port = colon != std::string::npos &&
                        host.find_first_not_of("0123456789", colon + 1) == std::string::npos;
  const std::string name = lower_case(has_port ? host.substr(0, colon) : host);
  return name == "localhost" || name == "[::1]" ||
         (name.starts_with("127.") && name.find_first_not_of("0123456789.") == std::string::npos);
}

std::string answer(const http::request<http::empty_body>& request, const HttpHandler& handler) {
  const bool with_body = request.method() != http::verb::head;
  if (request.count(http::field::host) != 1 ||
      !names_loopback(std::string(request[http::field::host]))) {
    return refusal("403 Forbidden", with_body);
  }
  if (with_body && request.method() != http::verb::get) return refusal("405 Method Not Allowed");
  const std::string target(request.target());
  const std::optional<HttpContent> content = handler(target.substr(0, target.find('?')));
  return content ? response("200 OK", *content, with_body) : refusal("404 Not Found", with_body);
}

}  // namespace

std::string HttpExchange::receive(ByteView data) {
  std::string answers;
  if (!ended_) received_ += as_text(data);
  for (int count = 0; !ended_ && !received_.empty(); ++count) {
    http::request_parser<http::empty_body> parser;
    parser.header_limit(longest_header);
    boost::system::error_code error;
    const std::size_t used = parser.put(boost::asio::buffer(received_), error);
    if (error == http::error::need_more && received_.size() <= longest_header) break;
    ended_ = true;
    if (error || count == most_pipelined) return answers + refusal("400 Bad Request");
    answers += answer(parser.get(), handler_);
    // Nothing here takes a body, so there is no reading on after one.
    ended_ = !parser.is_done() || !parser.keep_alive();
    received_.erase(0, used);
  }
  return answers;
}

HttpServer::HttpServer(Reactor& reactor, const Endpoint& where, HttpHandler handler)
    : handler_(std::move(handler)),
      listener_(reactor, where,
                [this](std::unique_ptr<TcpConnection> made) { serve(std::move(made)); }) {}

void HttpServer::serve(std::unique_ptr<TcpConnection> connection) {
  if (clients_.size() == most_connections) clients_.pop_front();
  const auto client =
      clients_.insert(clients_.end(), {std::move(connection), HttpExchange(handler_)});
  client->connection->start(
      [this, client](ByteView data) {
        client->connection->send(as_bytes(client->exchange.receive(data)));
        // Closing would lose a backlog. The peer closes when it has had all of the content.
        if (client->exchange.ended() && client->connection->backlog() == 0) clients_.erase(client);
      },
      [this, client](const std::string& /*reason*/) { clients_.erase(client); });
}

}  // namespace emu3745::links
