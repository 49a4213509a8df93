#include "sna/station/bsc_cluster.hpp"

#include <algorithm>
#include <utility>

#include "core/bsc_code.hpp"
#include "sna/display/data_stream.hpp"

namespace emu3745::sna {
namespace {

constexpr Byte command_escape = 0x27;
constexpr Byte all_devices = 0x7F;
constexpr Byte selection_bit = 0x20;
constexpr Byte low_six_bits = 0x3F;
/// The unit's address twice, the device's twice, and ENQ.
constexpr std::size_t addressing_length = 5;
constexpr std::size_t longest_command = 0x10000;
/// SOH % R
const Bytes status_heading{bsc_code::soh, 0x6C, 0xD9};

bool is_reply(ByteView transmission, Byte second) {
  return transmission.size() == 2 && transmission[0] == bsc_code::dle && transmission[1] == second;
}

bool is_block(ByteView transmission) {
  return transmission[0] == bsc_code::stx || transmission[0] == bsc_code::soh ||
         (transmission.size() > 1 && transmission[0] == bsc_code::dle &&
          transmission[1] == bsc_code::stx);
}

/// The answer to a structured field's query is not one: it waits for a poll.
bool is_read_command(ByteView command) {
  return command[0] != display::command::write_structured_field && display::asks_for_reply(command);
}

bool controls_line(Byte character) {
  using namespace bsc_code;
  constexpr std::array controls{soh, stx, etx, dle, itb, etb, enq, syn, eot, nak};
  return std::ranges::find(controls, character) != controls.end();
}

/// How much of `text` goes in a block that has room for `room` characters. An address stays with
/// its order.
std::size_t block_share(ByteView text, std::size_t room) {
  if (text.size() <= room) return text.size();
  for (std::size_t cut = room - 2; cut < room; ++cut) {
    if (text[cut] == display::order::set_buffer_address) return cut;
  }
  return room;
}

}  // namespace

BscCluster::BscCluster(Scheduler& scheduler, Byte number,
                       const std::vector<std::string>& device_names, Transmit transmit)
    : number_(number),
      transmit_(std::move(transmit)),
      timer_(scheduler, [this] { on_time_out(); }) {
  for (const std::string& name : device_names) displays_.emplace_back(name);
  while (displays_.size() < most_devices) displays_.emplace_back("");
}

void BscCluster::receive(ByteView transmission) {
  if (transmission.empty()) return;
  const bool enquires = transmission.back() == bsc_code::enq;
  if (is_block(transmission)) {
    take_block(transmission);
  } else if (transmission.back() == bsc_code::eot) {
    if (state_ == State::selected) execute();
    reset();
  } else if (enquires && transmission.size() > 1) {
    take_addressing(transmission);
  } else if (state_ == State::sending) {
    enquires ? send_block() : take_reply(transmission);
  } else if (state_ == State::selected && enquires) {
    transmit_(last_reply_);
  }
}

// --- Control mode ---

void BscCluster::reset() {
  if (state_ == State::reading) addressed().abandon_read();
  state_ = State::control;
  odd_ = false;
  unpolled_ = 0;
  command_.clear();
  blocks_.clear();
  timer_.cancel();
}

void BscCluster::end_transmission() {
  reset();
  transmit_({bsc_code::eot});
}

// A sequence that is damaged, or is for another unit, gets no answer.
void BscCluster::take_addressing(ByteView sequence) {
  reset();
  if (sequence.size() != addressing_length || sequence[0] != sequence[1] ||
      sequence[2] != sequence[3]) {
    return;
  }
  const bool polls = sequence[0] == display::address_code(number_);
  if (!polls && sequence[0] != display::address_code(number_ | selection_bit)) return;
  if (polls && sequence[2] == all_devices) {
    unpolled_ = most_devices;
    return poll_on();
  }
  const Byte wanted = sequence[2] & low_six_bits;
  if (wanted >= most_devices || sequence[2] != display::address_code(wanted)) return;
  device_ = wanted;
  if (!polls) return select();
  addressed().note_addressed();
  if (!send_pending()) end_transmission();
}

void BscCluster::select() {
  switch (addressed().select()) {
    case BscDisplay::Readiness::has_status: return transmit_({bsc_code::dle, bsc_code::rvi});
    case BscDisplay::Readiness::busy: return transmit_({bsc_code::dle, bsc_code::wack});
    case BscDisplay::Readiness::ready: break;
  }
  state_ = State::selected;
  acknowledge();
}

// One round, from after the device that was last addressed, so that none can shut the others out.
void BscCluster::poll_on() {
  while (unpolled_ > 0) {
    --unpolled_;
    device_ = (device_ + 1) % most_devices;
    if (send_pending()) return;
  }
  end_transmission();
}

Bytes BscCluster::addresses() const {
  return {display::address_code(number_), display::address_code(low_byte(device_))};
}

bool BscCluster::send_pending() {
  Bytes text = addresses();
  if ((status_sent_ = addressed().status()) != 0) {
    append(text, Bytes{display::address_code(high_byte(status_sent_)),
                       display::address_code(low_byte(status_sent_))});
    send_message(Message::status, status_heading, text);
    return true;
  }
  const Bytes* const input = addressed().offer_input();
  if (input == nullptr) return false;
  const ByteView record(*input);
  if (display::is_test_request(record)) {
    // Its own heading ends in STX, and it does not say where it is from.
    const std::size_t heading = display::test_request.size();
    send_message(Message::input, to_bytes(record.first(heading - 1)), record.subspan(heading));
  } else {
    append(text, record);
    send_message(Message::input, {}, text);
  }
  return true;
}

// --- Receiving ---

void BscCluster::take_block(ByteView block) {
  const bool damaged = block.back() == bsc_code::enq;
  if (state_ == State::sending && blocks_.size() == 1) {
    // A command may take the place of a message's last acknowledgement.
    settle_message();
    reset();
    state_ = State::selected;
  }
  if (state_ != State::selected) return;
  if (damaged) return transmit_(last_reply_ = {bsc_code::nak});

  const Bytes text = bsc_text(block);
  const bool begins = !text.empty() && text[0] == command_escape;
  if (!begins && command_.empty()) return refuse(bsc_status::operation_check);
  if (begins) {
    execute();
    if (state_ != State::selected) return;
    if (text.size() < 2) return refuse(bsc_status::operation_check);
    if (!display::is_command(text[1]) || display::remote_code(text[1]) != text[1]) {
      return refuse(bsc_status::command_reject);
    }
  }
  append(command_, ByteView(text).subspan(begins ? 1 : 0));
  if (command_.size() > longest_command) return refuse(bsc_status::operation_check);
  if (!addressed().connected()) return refuse(bsc_status::intervention_required);

  odd_ = !odd_;
  if (block.back() == bsc_code::etb) return acknowledge();
  if (!is_read_command(command_)) {
    execute();
    return acknowledge();
  }
  state_ = State::reading;
  timer_.start(read_time);
  addressed().read(std::exchange(command_, {}),
                   [this](const Bytes& reply) { take_read_reply(reply); });
}

// A read that more blocks were to follow has nobody waiting for its answer.
void BscCluster::execute() {
  const Bytes command = std::exchange(command_, {});
  if (!command.empty() && !is_read_command(command)) addressed().write(command);
}

void BscCluster::refuse(Halfword status) {
  addressed().add_status(status);
  end_transmission();
}

void BscCluster::acknowledge() {
  last_reply_ = {bsc_code::dle, odd_ ? bsc_code::ack1 : bsc_code::ack0};
  transmit_(last_reply_);
}

void BscCluster::take_read_reply(const Bytes& record) {
  odd_ = false;
  Bytes text = addresses();
  append(text, record);
  send_message(Message::reply, {}, text);
}

// --- Sending ---

// Text that holds a line control character can only go as transparent text.
void BscCluster::send_message(Message message, Bytes heading, ByteView text) {
  const bool transparent = std::ranges::any_of(text, controls_line);
  const std::size_t framing = transparent ? 4 : 2;
  do {
    const std::size_t share = block_share(text, longest_block - framing - heading.size());
    const Byte ending = share == text.size() ? bsc_code::etx : bsc_code::etb;
    append(blocks_.emplace_back(std::exchange(heading, {})),
           bsc_block(text.first(share), transparent, ending));
    text = text.subspan(share);
  } while (!text.empty());
  message_ = message;
  state_ = State::sending;
  odd_ = !odd_;
  send_block();
}

void BscCluster::send_block() {
  enquiries_ = 0;
  timer_.start(reply_time);
  transmit_(blocks_.front());
}

void BscCluster::take_reply(ByteView reply) {
  const bool interrupts = is_reply(reply, bsc_code::rvi);
  if (interrupts || is_reply(reply, odd_ ? bsc_code::ack1 : bsc_code::ack0)) {
    return take_acknowledgement(interrupts);
  }
  if (is_reply(reply, bsc_code::wack)) enquiries_ = 0;
  // To an enquiry, the acknowledgement of the block before says that this one never came.
  const bool missed = enquiries_ > 0 && is_reply(reply, odd_ ? bsc_code::ack0 : bsc_code::ack1);
  reply.back() == bsc_code::nak || missed ? send_block() : enquire();
}

// RVI lets a message finish, and then ends a general poll.
void BscCluster::take_acknowledgement(bool interrupts) {
  if (interrupts) unpolled_ = 0;
  blocks_.pop_front();
  if (!blocks_.empty()) {
    odd_ = !odd_;
    return send_block();
  }
  settle_message();
  poll_on();
}

// Until now, a message that is cut short is sent again at the next poll.
void BscCluster::settle_message() {
  if (message_ == Message::status) addressed().clear_status(status_sent_);
  if (message_ == Message::input) addressed().drop_offered_input();
}

void BscCluster::enquire() {
  if (++enquiries_ > most_enquiries) return end_transmission();
  timer_.start(reply_time);
  transmit_({bsc_code::enq});
}

void BscCluster::on_time_out() {
  if (state_ == State::sending) return enquire();
  refuse(addressed().connected() ? bsc_status::equipment_check : bsc_status::intervention_required);
}

// --- The line ---

BscClusterLine::BscClusterLine(Scheduler& scheduler, LinePort& port)
    : LeasedLine(port), scheduler_(scheduler) {
  set_carrier(true);
}

BscCluster& BscClusterLine::add(Byte number, const std::vector<std::string>& device_names) {
  return units_.emplace_back(scheduler_, number, device_names, [this](const Bytes& bare) {
    for (Bytes& wire : BscFramer().add(bare)) {
      wire.insert(wire.begin(), bsc_code::leading_pad);
      post(Characters{std::move(wire)});
    }
  });
}

void BscClusterLine::on_characters(ByteView characters) {
  for (const Bytes& bare : stripper_.add(characters)) {
    for (BscCluster& unit : units_) unit.receive(bare);
  }
}

void BscClusterLine::on_leads(DteLeads leads) {
  if (!leads.rts) stripper_ = {};
}

}  // namespace emu3745::sna
