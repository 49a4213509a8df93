#include "links/host/bustag_link.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "links/host/local_reader.hpp"

namespace emu3745::links {
namespace {

using bustag::device_number_size;

constexpr Duration caller_patience = 10s;
// The host names its device only when both connections are made.
constexpr Duration tag_patience = 2s;
constexpr Duration first_reader_delay = 100us;
constexpr Duration longest_reader_delay = 10ms;

}  // namespace

BusTagLink::BusTagLink(const LinkSetup& setup, HostPort& port, const Options& options)
    : Link(setup),
      options_(options),
      cable_(setup.scheduler, port,
             [this](HostOutput&& output, Halfword /*tag*/) { take_output(std::move(output)); }),
      reader_timer_(setup.scheduler, [this] { await_reader(); }),
      status_timer_(setup.scheduler, [this] { send_status(); }) {}

// --- Two connections make a host ---

void BusTagLink::on_arrival(Peer& peer) {
  set_deadline(peer, caller_patience);
  pair_callers();
}

void BusTagLink::on_input(Peer& peer) {
  if (&peer == tag_) throw ProtocolError("it sent data on the tag connection");
  // The host sends a CCW and its data apart, and Nagle's rule holds the data for our ACK.
  peer.connection->acknowledge_now();
  if (&peer == bus_) return take_commands();
  if (peer.input.size() > device_number_size) {
    // Rubbish is refused before it can displace a host.
    bustag::first_command(ByteView(peer.input).subspan(device_number_size), options_.sense_id);
  }
  if (peer.deadline > now() + tag_patience) set_deadline(peer, tag_patience);
  pair_callers();
}

void BusTagLink::pair_callers() {
  for (auto bus = peers().begin(); bus != peers().end(); ++bus) {
    if (&*bus == bus_ || bus->input.size() < device_number_size) continue;
    const auto tag = std::find_if(bus, peers().end(), [&](const Peer& other) {
      return &other != tag_ && other.input.empty() && &other != bus_ &&
             other.connection->peer().host == bus->connection->peer().host;
    });
    if (tag == peers().end()) continue;

    // Nothing in the protocol can ask whether the old host is still there.
    if (bus_ != nullptr) drop(*bus_, "another host has called");
    bus_ = &*bus;
    tag_ = &*tag;
    bus->deadline = tag->deadline = never;
    sent_on_bus_ = 0;
    notice(fmt::format("connected to {}, device {:04X}", bus->connection->peer().text(),
                       get_halfword(bus->input, 0)));
    bus->consume(device_number_size);
    cable_.set_presence(true);
    return take_input(*bus);
  }
}

void BusTagLink::on_deadline(Peer& peer) {
  drop(peer, "a bus/tag host makes two connections and sends its device number on the first");
}

void BusTagLink::on_departure(Peer& peer, const std::string& reason) {
  if (&peer != bus_ && &peer != tag_) {
    // The second of a pair has been told of with the first.
    if (!reason.empty()) notice_refusal(*peer.connection, reason);
    return;
  }
  notice(fmt::format("lost {}: {}", bus_->connection->peer().text(), reason));
  Peer& other = &peer == bus_ ? *tag_ : *bus_;
  bus_ = tag_ = nullptr;
  command_.reset();
  reader_timer_.cancel();
  status_timer_.cancel();
  cable_.set_presence(false);
  drop(other, "");
}

// --- Commands ---

void BusTagLink::take_commands() {
  while (!command_) {
    std::optional<bustag::Command> next = bustag::first_command(bus_->input, options_.sense_id);
    if (!next) return;
    bus_->consume(next->size);
    if (next->exchange == bustag::Exchange::nothing) {
      // The host has rejected it already, and would take a status for that of its next command.
      notice(fmt::format("bus/tag does not carry command {:02X}", next->ccw.command));
      continue;
    }
    command_ = next->ccw.command;
    awaits_data_ = next->exchange == bustag::Exchange::data_in;
    next->ccw.address = options_.address;
    cable_.post(std::move(next->ccw));
  }
}

void BusTagLink::take_output(HostOutput&& output) {
  if (bus_ == nullptr) return;
  if (const auto* alone = std::get_if<UnsolicitedStatus>(&output)) {
    // The host makes attention of any byte on the tag. That will do for a unit check too: the
    // command that answers it gets the unit check again, and the host then senses why.
    if (asks_for_command(*alone)) tag_->connection->send({&unit_status::attention, 1});
    return;
  }
  if (!command_) return;
  auto& end = std::get<CcwEnd>(output);
  // Hercules goes on to a data-chained CCW on channel end and device end.
  const bool testing = *command_ == channel_command::test_io;
  status_ = end.status != 0 || testing ? end.status : unit_status::ended;
  if (!end.operational) status_ = unit_status::ended | unit_status::unit_check;
  if (!awaits_data_) return send_status();

  // The host takes data with one recv() and status with the next. So there must be some data, and
  // the status must not arrive until the host has taken it.
  if (end.data.empty()) end.data.push_back(0);
  send_on_bus(end.data);
  reader_delay_ = first_reader_delay;
  reader_timer_.start(reader_delay_);
}

void BusTagLink::send_on_bus(ByteView bytes) {
  bus_->connection->send(bytes);
  sent_on_bus_ += bytes.size();
}

bool BusTagLink::host_has_data() const {
  const TcpConnection& bus = *bus_->connection;
  // An acknowledgement may be 40 ms late, and does not show that the program has had its turn.
  if (const auto taken = bytes_read_by(bus.peer(), bus.local())) return *taken >= sent_on_bus_;
  return bus.unacknowledged() == 0;
}

void BusTagLink::await_reader() {
  if (host_has_data()) return status_timer_.start(options_.gap);
  reader_delay_ = std::min(2 * reader_delay_, longest_reader_delay);
  reader_timer_.start(reader_delay_);
}

void BusTagLink::send_status() {
  send_on_bus({&status_, 1});
  command_.reset();
  take_input(*bus_);
}

}  // namespace emu3745::links
