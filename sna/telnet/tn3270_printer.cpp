// A client as a printer: RFC 2355, sections 10.1 and 10.2, and RFC 1646.
#include <algorithm>

#include "sna/piu/codes.hpp"
#include "sna/telnet/tn3270.hpp"

namespace emu3745::sna::telnet {
namespace {

// RFC 1646, section 5.
constexpr std::array<Byte, 3> status_heading{0x01, 0x6C, 0xD9};
constexpr Byte unit_specify = bit(5);
constexpr std::array<std::pair<Byte, Sense>, 5> status_senses{{
    {bit(2), sense::function_not_supported},
    {bit(3), sense::intervention_required},
    {bit(4), sense::intervention_required},
    {bit(5), sense::ru_data_error},
    {bit(7), sense::parameter_error},
}};
constexpr Byte character_string_mark = 0;

}  // namespace

void Tn3270Session::take_printer_record(ByteView record) {
  if (record.size() != status_heading.size() + 2 ||
      !std::ranges::equal(record.first(status_heading.size()), status_heading)) {
    return printer_->take_record(to_bytes(record));
  }
  if ((record[status_heading.size()] & unit_specify) == 0) {
    // Device end is for the data, or else for the end of a fault.
    if (std::exchange(printing_, {})) return printer_->take_outcome(0);
    return printer_->recover();
  }
  const auto cause = std::ranges::find_if(
      status_senses, [record](const auto& each) { return (record.back() & each.first) != 0; });
  printing_.reset();
  printer_->take_outcome(cause != status_senses.end() ? cause->second
                                                      : sense::request_not_executable);
}

bool Tn3270Session::takes(Byte type) const {
  if (!extended()) return true;
  return type == lu_type::character_string ? functions_.print_strings : functions_.print_records;
}

std::optional<Sense> Tn3270Session::print_chain(Byte type, ByteView data) {
  const bool is_string = type == lu_type::character_string;
  if (extended()) {
    printing_ = send_output(is_string ? DataType::character_string : DataType::record, data, true);
    return printing_ ? std::nullopt : std::optional<Sense>(0);
  }
  Bytes record(is_string ? 1 : 0, character_string_mark);
  append(record, data);
  send_record(record);
  printing_ = 0;
  return std::nullopt;
}

void Tn3270Session::end_job() {
  extended() ? send_message(DataType::end_of_job, {}) : send_command(command::abort_output);
}

}  // namespace emu3745::sna::telnet
