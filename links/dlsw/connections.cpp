#include "links/dlsw/connections.hpp"

#include "links/dlsw/address.hpp"

namespace emu3745::links {
namespace {

using sna::dlsw::single_session_port;

constexpr std::size_t most_delayed = 1024;

}  // namespace

DlswConnections::DlswConnections(sna::dlsw::Switch& owner, Reactor& reactor,
                                 const DlswOptions& options, const Endpoint& address)
    : switch_(owner),
      reactor_(reactor),
      options_(options),
      address_(address),
      peer_(owner, address.host, [this](ByteView bytes) { send(bytes); }),
      retry_timer_(owner.scheduler(), [this] { call(); }),
      call_back_timer_(owner.scheduler(), [this] { serve_caller(); }),
      spare_timer_(owner.scheduler(), [this] { settle_spare(); }),
      watchdog_(owner.scheduler(), [this] { check_progress(); }),
      gap_timer_(owner.scheduler(), [this] { send_delayed(); }) {
  retry_timer_.start({});
}

void DlswConnections::adopt(std::unique_ptr<TcpConnection> connection) {
  if (inbound_.connection || peer_.ready()) fail("it has connected again");
  const bool single_session =
      options_.one_connection && options_.listen.port == single_session_port;
  if (single_session) {
    // Of two such calls that cross, that of the higher address stays (RFC 2166, 6.2.1.3).
    const bool crossed = address_.port == single_session_port && (call_ || outbound_.connection);
    if (crossed && is_higher(*connection)) return;
    close_all();
  }
  inbound_.connection = std::move(connection);
  retry_timer_.cancel();
  watchdog_.start(options_.timeout);
  if (single_session) return serve_caller();
  if (outbound_.connection) return read(inbound_);
  if (options_.one_connection) call_back_timer_.start(call_back_limit);
  if (!call_) call();
}

void DlswConnections::call() {
  if (!inbound_.connection) watchdog_.start(options_.timeout);
  // The peer knows us by the address that we listen on.
  std::string from = canonical_address(options_.listen.host);
  if (from == "0.0.0.0" || from == "::") from.clear();
  call_ = std::make_unique<TcpCall>(
      reactor_, address_,
      [this](std::unique_ptr<TcpConnection> connection) { take_answer(std::move(connection)); },
      [this](const std::string& cause) { take_no_answer(cause); }, from);
}

void DlswConnections::take_answer(std::unique_ptr<TcpConnection> connection) {
  outbound_.connection = std::move(connection);
  call_.reset();
  call_back_timer_.cancel();
  offered_one_ = options_.one_connection && may_close_spare_;
  peer_.open(offered_one_);
  read(outbound_);
  // Until now there was no way to answer it.
  if (inbound_.connection) read(inbound_);
}

void DlswConnections::take_no_answer(const std::string& cause) {
  if (!inbound_.connection || !options_.one_connection) return fail(cause);
  call_.reset();
  // The peer may want two after all, and not be listening yet.
  retry_timer_.start(options_.retry);
  serve_caller();
}

void DlswConnections::serve_caller() {
  if (inbound_.reading) return;
  offered_one_ = true;
  peer_.open(offered_one_);
  read(inbound_);
}

void DlswConnections::read(Stream& stream) {
  stream.reading = true;
  stream.connection->start(
      [this, &stream](ByteView bytes) { take_data(stream, bytes); },
      [this, &stream](const std::string& cause) { take_close(stream, cause); });
}

void DlswConnections::take_data(Stream& stream, ByteView bytes) {
  if (const auto failure = peer_.receive(stream.reader, bytes)) return fail(*failure);
  if (!peer_.ready()) return;
  call_.reset();
  retry_timer_.cancel();
  if (has_spare() && !settled_) {
    spare_timer_.start_unless_running(awaits_close() ? closing_limit : closing_pause);
  }
}

void DlswConnections::take_close(Stream& stream, const std::string& cause) {
  // The close of the spare connection may overtake the capabilities on the other.
  const bool spare = &stream == &outbound_ && inbound_.connection && offered_one_ &&
                     (!settled_ || is_lower(*inbound_.connection)) &&
                     (peer_.takes_one_connection() || peer_.window() == 0);
  if (spare) {
    outbound_ = {};
    stuck_at_.reset();
    spare_timer_.cancel();
    if (!peer_.ready()) retry_timer_.start(options_.retry);
    return send_delayed();
  }
  // Across NAT, each end can take its own address for the higher.
  if (spare_closed_at_ && switch_.scheduler().now() - *spare_closed_at_ < closing_limit) {
    may_close_spare_ = false;
  }
  fail(cause);
}

bool DlswConnections::is_lower(const TcpConnection& connection) const {
  return is_lower_address(connection.local().host, address_.host);
}

bool DlswConnections::is_higher(const TcpConnection& connection) const {
  return is_lower_address(address_.host, connection.local().host);
}

bool DlswConnections::has_spare() const {
  return inbound_.connection && outbound_.connection && peer_.ready() && offered_one_ &&
         peer_.takes_one_connection();
}

// What the lower address sent to a port that is closing would be lost.
bool DlswConnections::awaits_close() const {
  return !settled_ && has_spare() && is_lower(*inbound_.connection);
}

// If the higher address has not closed it by now, both connections stay.
void DlswConnections::settle_spare() {
  settled_ = true;
  if (has_spare() && is_higher(*inbound_.connection)) {
    inbound_ = {};
    spare_closed_at_ = switch_.scheduler().now();
  }
  send_delayed();
}

DlswConnections::Stream& DlswConnections::sender() {
  return outbound_.connection ? outbound_ : inbound_;
}

void DlswConnections::send(ByteView bytes) {
  if (!sender().connection) return;
  if (delayed_.empty() && !gap_timer_.running() && !awaits_close()) return write(sender(), bytes);
  if (delayed_.size() > most_delayed) return;
  delayed_.push_back({awaits_close() ? nullptr : &sender(), to_bytes(bytes)});
}

void DlswConnections::send_delayed() {
  if (delayed_.size() > most_delayed) return fail("too many messages wait to be sent");
  for (; !delayed_.empty() && !gap_timer_.running(); delayed_.pop_front()) {
    const Delayed& next = delayed_.front();
    if (next.stream == nullptr && awaits_close()) return;
    write(next.stream != nullptr && next.stream->connection ? *next.stream : sender(),
          next.message);
  }
}

void DlswConnections::write(Stream& stream, ByteView bytes) {
  if (options_.gap > Duration{}) gap_timer_.start(options_.gap);
  stream.connection->send(bytes);
  sent_ += bytes.size();
  watchdog_.start_unless_running(options_.timeout);
}

// TCP's keep-alive finds a dead peer only while nothing is waiting to be sent.
void DlswConnections::check_progress() {
  if (!peer_.ready()) {
    if (outbound_.connection) {
      return fail(inbound_.connection ? "it does not exchange capabilities"
                                      : "it does not call back");
    }
    return fail(inbound_.reading ? "it cannot be called, and does not answer on its own connection"
                                 : "no answer");
  }
  const std::size_t waiting = sender().connection->unacknowledged();
  if (sent_ - waiting == stuck_at_) return fail("it takes no more data");
  stuck_at_.reset();
  if (waiting == 0) return;
  stuck_at_ = sent_ - waiting;
  watchdog_.start(options_.timeout);
}

void DlswConnections::close_all() {
  call_.reset();
  inbound_ = {};
  outbound_ = {};
  delayed_.clear();
  settled_ = false;
  spare_timer_.cancel();
  sent_ = 0;
  stuck_at_.reset();
  spare_closed_at_.reset();
  watchdog_.cancel();
  call_back_timer_.cancel();
}

void DlswConnections::fail(const std::string& cause) {
  close_all();
  retry_timer_.start(options_.retry);
  peer_.close(cause);
}

}  // namespace emu3745::links
