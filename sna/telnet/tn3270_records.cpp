// The messages of a TN3270E client, and the records of a TN3270 one.
#include <utility>

#include "sna/piu/codes.hpp"
#include "sna/telnet/tn3270.hpp"

namespace emu3745::sna::telnet {
namespace {

// The TN3270E header: RFC 2355, section 8.1.
constexpr std::size_t header_size = 5;
constexpr std::size_t request_flag_at = 1;
constexpr std::size_t response_flag_at = 2;
constexpr std::size_t sequence_at = 3;
constexpr Halfword sequence_modulus = 0x8000;

constexpr Byte error_condition_cleared = 0;
constexpr Byte no_response = 0;
constexpr Byte always_response = 2;
constexpr Byte positive = 0;
constexpr Byte negative = 1;
/// The data of either response: device end, or command reject.
constexpr Byte plain_outcome = 0;

/// By the code of a negative response: section 10.4.1.
constexpr std::array client_senses{sense::function_not_supported, sense::intervention_required,
                                   sense::parameter_error, sense::lu_component_disconnected};

constexpr std::size_t most_deferred_keys = 16;

}  // namespace

// --- From the client ---

void Tn3270Session::on_data(Byte data) {
  if (record_.size() <= longest_record) record_.push_back(data);
}

void Tn3270Session::on_command(Byte code) {
  if (code != command::end_of_record) {
    // Section 8: a key inside a message takes effect after it.
    if (record_.empty() || !extended()) return take_key(code);
    if (deferred_keys_.size() < most_deferred_keys) deferred_keys_.push_back(code);
    return;
  }
  const Bytes record = std::exchange(record_, {});
  if (!connected_ || record.size() > longest_record) {
    malformed().count();
  } else if (extended()) {
    take_message(record);
  } else if (printer_ != nullptr) {
    take_printer_record(record);
  } else {
    take_record(record);
  }
  for (const Byte key : std::exchange(deferred_keys_, {})) take_key(key);
}

void Tn3270Session::take_key(Byte code) {
  if (!connected_ || display_ == nullptr) return;
  // Interrupt Process is Attn in TN3270E, but SysReq in TN3270.
  const bool interrupt = code == command::interrupt_process;
  if (code == command::line_break || (interrupt && extended())) {
    attention();
  } else if (interrupt || (code == command::abort_output && functions_.system_request)) {
    display_->system_request();
  }
}

void Tn3270Session::take_message(ByteView message) {
  if (message.size() < header_size) return malformed().count();
  const ByteView data = message.subspan(header_size);
  const Byte flag = message[response_flag_at];
  const Halfword sequence = get_halfword(message, sequence_at);
  switch (static_cast<DataType>(message[0])) {
    case DataType::record: {
      if (printer_ != nullptr) printer_->take_record(to_bytes(data));
      const bool taken = printer_ != nullptr || take_record(data);
      if (functions_.responses && (taken ? flag == always_response : flag != no_response)) {
        send_message(DataType::response, Bytes{plain_outcome}, taken ? positive : negative,
                     sequence);
      }
      return;
    }
    case DataType::response: {
      const bool known = !data.empty() && data[0] < client_senses.size();
      const Sense error = known ? client_senses[data[0]] : sense::request_not_executable;
      return take_response(sequence, flag == positive ? 0 : error);
    }
    case DataType::sscp_lu:
      if (display_ != nullptr) return take_sscp_text(data);
      // pr3287 gives its requests this type.
      [[fallthrough]];
    case DataType::request:
      if (printer_ != nullptr && message[request_flag_at] == error_condition_cleared) {
        printer_->recover();
      }
      return;
    case DataType::nvt:
      if (display_ != nullptr) take_nvt_text(data);
      return;
    default: return malformed().count();
  }
}

void Tn3270Session::take_response(Halfword sequence, Sense sense) {
  if (display_ != nullptr) return display_->take_outcome(sequence, sense);
  if (printing_ != sequence) return;
  printing_.reset();
  printer_->take_outcome(sense);
}

// --- To the client ---

void Tn3270Session::send_message(DataType type, ByteView data, Byte response_flag,
                                 Halfword sequence) {
  Bytes message{static_cast<Byte>(type), 0, response_flag};
  append_halfword(message, sequence);
  append(message, data);
  send_record(message);
}

std::optional<Halfword> Tn3270Session::send_output(DataType type, ByteView data, bool confirm) {
  if (!functions_.responses) {
    extended() ? send_message(type, data) : send_record(data);
    return std::nullopt;
  }
  const Halfword sequence = std::exchange(sequence_, (sequence_ + 1) % sequence_modulus);
  // Even where the host wants only a negative response, later responses must wait for this one.
  send_message(type, data, confirm ? always_response : no_response, sequence);
  return confirm ? std::optional(sequence) : std::nullopt;
}

void Tn3270Session::begin_session(ByteView bind) {
  in_session_ = true;
  shown_ = {.sizes = bind.empty() ? std::nullopt : display::BoundSizes::parse(bind)};
  if (functions_.bind_image) send_message(DataType::bind_image, bind);
}

void Tn3270Session::end_session(Byte unbind_type) {
  shown_ = {};
  if (std::exchange(in_session_, false) && functions_.bind_image) {
    send_message(DataType::unbind, Bytes{unbind_type});
  }
}

}  // namespace emu3745::sna::telnet
