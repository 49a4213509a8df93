#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/text.hpp"
#include "sna/telnet/tn3270.hpp"

namespace emu3745::sna::telnet {
namespace {

// RFC 2355, section 3.
namespace word {
constexpr Byte associate = 0;
constexpr Byte connect = 1;
constexpr Byte device_type = 2;
constexpr Byte functions = 3;
constexpr Byte is = 4;
constexpr Byte reason = 5;
constexpr Byte reject = 6;
constexpr Byte request = 7;
constexpr Byte send = 8;
}  // namespace word

namespace reason {
constexpr Byte connect_partner = 0;
constexpr Byte device_in_use = 1;
constexpr Byte invalid_associate = 2;
constexpr Byte invalid_name = 3;
constexpr Byte invalid_device_type = 4;
constexpr Byte type_name_error = 5;
constexpr Byte unsupported_request = 7;
}  // namespace reason

namespace function {
constexpr Byte bind_image = 0;
constexpr Byte data_stream_control = 1;
constexpr Byte responses = 2;
constexpr Byte scs_control_codes = 3;
constexpr Byte system_request = 4;
}  // namespace function

// RFC 1091.
constexpr Byte type_is = 0;
constexpr Byte send_type = 1;
constexpr int most_types = 8;

constexpr std::array plain_options{option::end_of_record, option::binary};

constexpr std::string_view dynamic_type = "IBM-DYNAMIC";

bool is_display_type(std::string_view type) {
  const auto begins = [type](const char* family) { return type.starts_with(family); };
  return type == dynamic_type ||
         std::ranges::any_of(std::array{"IBM-327", "IBM-317", "IBM-3180", "IBM-3191", "IBM-3192",
                                        "IBM-3290", "IBM-3471", "IBM-3472"},
                             begins);
}

bool is_printer_type(std::string_view type) { return type.starts_with("IBM-328"); }

std::optional<display::Size> alternate_size_of(std::string_view type) {
  if (type == dynamic_type) return std::nullopt;
  constexpr std::size_t model_at = std::string_view("IBM-3278-").size();
  switch (type.size() > model_at ? type[model_at] : '2') {
    case '3': return display::Size{32, 80};
    case '4': return display::Size{43, 80};
    case '5': return display::Size{27, 132};
    default: return display::Size{};
  }
}

/// What a client sent, made fit for a notice.
std::string harmless(std::string_view text) {
  constexpr std::size_t longest = 40;
  std::string kept = upper_case(text.substr(0, longest));
  std::ranges::replace_if(
      kept, [](char letter) { return letter < ' ' || letter > '~'; }, '?');
  return kept;
}

}  // namespace

Tn3270Session::Tn3270Session(LuPool& pool, Transmit transmit)
    : ClientSession(pool, std::move(transmit)) {
  propose(Side::client, option::tn3270e);
}

std::string Tn3270Session::description() const {
  return fmt::format("{} over {}", type_, extended() ? "TN3270E" : "TN3270");
}

bool Tn3270Session::accepts(Side side, Byte option) const {
  // Section 13.2: the client may begin TN3270E, with either verb.
  if (option == option::tn3270e) return side == Side::server || lu() == nullptr;
  return option == option::binary || option == option::end_of_record ||
         (option == option::terminal_type && side == Side::client);
}

void Tn3270Session::on_option(Side side, Byte option) {
  if (!failure().empty()) return;
  if (option == option::tn3270e) {
    if (!agreed(side, option)) return give_up_extended();
    if (side == Side::server) return propose(Side::client, option);
    send_subnegotiation(option, Bytes{word::send, word::device_type});
  } else if (extended()) {
    return;
  } else if (!agreed(side, option)) {
    if (option != option::terminal_type || lu() == nullptr) fail("this is not a 3270 emulator");
  } else if (option != option::terminal_type) {
    connect_plain_client();
  } else if (lu() == nullptr) {
    send_subnegotiation(option, Bytes{send_type});
  }
}

// Section 7.1.5: either verb ends TN3270E.
void Tn3270Session::on_needless_dont(Byte option) {
  if (option == option::tn3270e && extended() && failure().empty()) give_up_extended();
}

void Tn3270Session::give_up_extended() {
  withdraw(Side::client, option::tn3270e);
  withdraw(Side::server, option::tn3270e);
  leave();
  functions_ = {};
  if (agreed(Side::client, option::terminal_type)) {
    return send_subnegotiation(option::terminal_type, Bytes{send_type});
  }
  propose(Side::client, option::terminal_type);
}

void Tn3270Session::on_subnegotiation(Byte option, ByteView parameters) {
  if (!failure().empty()) return;
  if (!agreed(Side::client, option) || parameters.size() < 2) return malformed().count();
  if (option == option::terminal_type && parameters[0] == type_is) {
    if (!extended() && lu() == nullptr) take_terminal_type(as_text(parameters.subspan(1)));
    return;
  }
  const bool is_request = parameters[1] == word::request;
  if (option != option::tn3270e) {
    malformed().count();
  } else if (parameters[0] == word::device_type && is_request && lu() == nullptr) {
    take_device_type(parameters.subspan(2));
  } else if (parameters[0] == word::functions && (is_request || parameters[1] == word::is) &&
             lu() != nullptr) {
    take_functions(is_request, parameters.subspan(2));
  } else {
    malformed().count();
  }
}

// --- TN3270E ---

void Tn3270Session::take_device_type(ByteView request) {
  const auto end_of_type = std::ranges::find_if(
      request, [](Byte code) { return code == word::associate || code == word::connect; });
  const bool named = end_of_type != request.end();
  const std::optional<Byte> refused = claim(as_text({request.begin(), end_of_type}),
                                            named ? as_text({end_of_type + 1, request.end()}) : "",
                                            named && *end_of_type == word::associate);
  if (refused) {
    return send_subnegotiation(option::tn3270e,
                               Bytes{word::device_type, word::reject, word::reason, *refused});
  }
  Bytes answer{word::device_type, word::is};
  append(answer, {request.begin(), end_of_type});
  answer.push_back(word::connect);
  append(answer, as_bytes(pool_.device_name(*lu())));
  send_subnegotiation(option::tn3270e, answer);
}

void Tn3270Session::take_functions(bool is_request, ByteView list) {
  const auto has = [list](Byte code) { return std::ranges::count(list, code) > 0; };
  const bool prints = printer_ != nullptr;
  const bool has_sessions = prints || display_->is_sna();
  const auto supported = [&](Byte code) {
    switch (code) {
      case function::responses: return true;
      case function::bind_image: return has_sessions;
      case function::data_stream_control:
      case function::scs_control_codes: return prints;
      // SysReq leads to SSCP-LU data, which clients take only with BIND-IMAGE.
      case function::system_request: return !prints && has_sessions && has(function::bind_image);
      default: return false;
    }
  };
  if (prints && !has(function::data_stream_control) && !has(function::scs_control_codes)) {
    withdraw(Side::client, option::tn3270e);
    return fail("a printer must agree to SCS-CTL-CODES or DATA-STREAM-CTL");
  }
  Bytes ours;
  std::ranges::copy_if(list, std::back_inserter(ours), supported);
  // Only its responses tell what a printer has printed. Section 7.2.1 lets us ask for them once.
  if (prints && is_request && !has(function::responses) &&
      !std::exchange(responses_proposed_, true)) {
    ours.push_back(function::responses);
  }
  const bool settled = std::ranges::equal(ours, list);
  Bytes answer{word::functions, settled ? word::is : word::request};
  append(answer, ours);
  if (is_request || !settled) send_subnegotiation(option::tn3270e, answer);
  if (!settled) return;
  const Functions agreement{has(function::bind_image), has(function::data_stream_control),
                            has(function::responses), has(function::scs_control_codes),
                            has(function::system_request)};
  // The session that it has been accepted for depends on them.
  if (connected_ && agreement != functions_) return fail("the functions changed in mid-session");
  functions_ = agreement;
  connect();
}

// --- TN3270 ---

void Tn3270Session::take_terminal_type(std::string_view text) {
  // RFC 1646 puts the name of an LU after the type.
  const std::size_t at = text.find('@');
  const std::optional<Byte> refused =
      claim(text.substr(0, at), at == std::string_view::npos ? "" : text.substr(at + 1));
  if (refused == reason::invalid_device_type && ++types_tried_ < most_types) {
    return send_subnegotiation(option::terminal_type, Bytes{send_type});
  }
  if (refused) return fail(refusal_);
  for (const Byte each : plain_options) {
    propose(Side::client, each);
    propose(Side::server, each);
  }
  connect_plain_client();
}

void Tn3270Session::connect_plain_client() {
  const auto both_ways = [this](Byte each) {
    return agreed(Side::client, each) && agreed(Side::server, each);
  };
  if (lu() != nullptr && std::ranges::all_of(plain_options, both_ways)) connect();
}

// --- The LU ---

std::optional<Byte> Tn3270Session::claim(std::string_view type, std::string_view name,
                                         bool by_partner) {
  type_ = harmless(type);
  const std::string wanted = harmless(name);
  const bool prints = is_printer_type(type_);
  if (by_partner && !prints) {
    refusal_ = "only a printer can be associated with a display";
    return reason::invalid_associate;
  }
  if (prints && !pool_.has_printers()) {
    refusal_ = "there is no printer on this port";
    return by_partner ? reason::unsupported_request : reason::invalid_device_type;
  }
  if (prints) {
    const auto found = by_partner ? pool_.claim_partner(wanted) : pool_.claim_printer(wanted);
    if (const auto* cause = std::get_if<LuPool::Refusal>(&found)) {
      return refuse(*cause, wanted, by_partner);
    }
    printer_ = std::get<PrinterLu*>(found);
  } else if (is_display_type(type_)) {
    alternate_size_ = alternate_size_of(type_);
    const auto found = pool_.claim_display(wanted, *this);
    if (const auto* cause = std::get_if<LuPool::Refusal>(&found)) {
      return refuse(*cause, wanted, false);
    }
    display_ = std::get<DisplayPort*>(found);
  } else {
    refusal_ = fmt::format("'{}' is not a 3270 display or printer", type_);
    return reason::invalid_device_type;
  }
  refusal_.clear();
  return std::nullopt;
}

std::optional<Byte> Tn3270Session::refuse(LuPool::Refusal cause, const std::string& name,
                                          bool by_partner) {
  const std::string subject = name.empty() ? "every LU" : name;
  switch (cause) {
    case LuPool::Refusal::unknown_name:
      refusal_ = fmt::format("there is no LU or station '{}'", name);
      return reason::invalid_name;
    case LuPool::Refusal::other_kind:
      refusal_ =
          subject + (by_partner || !is_printer_type(type_) ? " is a printer" : " is a display");
      return by_partner ? reason::invalid_associate : reason::type_name_error;
    case LuPool::Refusal::reserved:
      refusal_ = (name.empty() ? "every printer" : name) + " can only be had through its display";
      return reason::connect_partner;
    case LuPool::Refusal::no_partner:
      refusal_ = name + " has no printer";
      return reason::unsupported_request;
    case LuPool::Refusal::in_use:
      refusal_ = (by_partner ? "the printer of " : "") + subject + " is in use";
      return reason::device_in_use;
    case LuPool::Refusal::unsuitable: break;
  }
  refusal_ = fmt::format("the host's session needs another size of screen than {} has", type_);
  return reason::type_name_error;
}

void Tn3270Session::connect() {
  if (connected_) return;
  // Its functions were not known when it claimed the LU, and a BIND may have come since.
  if (printer_ != nullptr && !printer_->suits(*this)) {
    return fail("the host's session has a data stream that this printer does not take");
  }
  if (display_ != nullptr && !display_->suits(*this)) {
    refuse(LuPool::Refusal::unsuitable, "", false);
    return fail(refusal_);
  }
  connected_ = true;
  record_.clear();
  in_session_ = size_asked_ = false;
  shown_ = {};
  printing_.reset();
  if (printer_ != nullptr) return printer_->connect(*this);
  if (!alternate_size_ && display_->is_sna()) ask_size();
  display_->connect(*this);
}

}  // namespace emu3745::sna::telnet
