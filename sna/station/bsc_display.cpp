#include "sna/station/bsc_display.hpp"

#include <utility>

#include "sna/display/data_stream.hpp"
#include "sna/piu/codes.hpp"

namespace emu3745::sna {

// As a display that is switched on: a clear screen, a free keyboard, and device end.
void BscDisplay::connect(Terminal& terminal) {
  terminal_ = &terminal;
  status_ = bsc_status::device_end;
  terminal.write(display::Screen().record(), false);
}

void BscDisplay::disconnect() {
  terminal_ = nullptr;
  status_ = found_busy_ ? bsc_status::device_end | bsc_status::intervention_required : 0;
  input_.clear();
  offered_ = found_busy_ = false;
  unconfirmed_ = 0;
  on_reply_ = {};
}

void BscDisplay::take_record(Bytes record) {
  if (on_reply_) return std::exchange(on_reply_, {})(record);
  // No key has been pressed, so this answers a read that has been given up.
  constexpr Byte no_aid = 0x60;
  if (record.empty() || record[0] == no_aid) return;
  // A keyboard locks at its first record, so only a client that ignores that can fill the queue.
  if (input_.size() == most_waiting_records) return dropped_.count();
  input_.push_back(std::move(record));
}

void BscDisplay::take_outcome(Terminal::Ticket /*ticket*/, Sense sense) {
  if (unconfirmed_ == 0) return;
  --unconfirmed_;
  if (sense != 0) {
    status_ |= sense == sense::function_not_supported ? bsc_status::command_reject
                                                      : bsc_status::operation_check;
  }
  if (std::exchange(found_busy_, false)) {
    status_ = (status_ & ~bsc_status::device_busy) | bsc_status::device_end;
  }
}

void BscDisplay::note_addressed() {
  if (!connected()) status_ |= bsc_status::intervention_required;
  if (busy()) status_ |= bsc_status::device_busy;
  found_busy_ = found_busy_ || busy();
}

// Device end alone is no reason to refuse, and the selection tells the host as much as it would.
BscDisplay::Readiness BscDisplay::select() {
  if (!connected()) status_ |= bsc_status::intervention_required;
  if ((status_ & ~(bsc_status::device_end | bsc_status::device_busy)) != 0) {
    return Readiness::has_status;
  }
  status_ = 0;
  found_busy_ = busy();
  return found_busy_ ? Readiness::busy : Readiness::ready;
}

const Bytes* BscDisplay::offer_input() {
  offered_ = !input_.empty();
  return offered_ ? &input_.front() : nullptr;
}

void BscDisplay::drop_offered_input() {
  if (std::exchange(offered_, false)) input_.pop_front();
}

// Restoring the keyboard resets the attention that no poll has yet taken.
void BscDisplay::write(ByteView record) {
  if (!connected()) return;
  if (display::restores_keyboard(record)) input_.clear();
  offered_ = false;
  if (terminal_->write(record, true)) ++unconfirmed_;
}

// Its reply takes the place of what a poll would have had.
void BscDisplay::read(ByteView command, std::function<void(const Bytes&)> on_reply) {
  input_.clear();
  offered_ = false;
  on_reply_ = std::move(on_reply);
  terminal_->write(command, false);
}

}  // namespace emu3745::sna
