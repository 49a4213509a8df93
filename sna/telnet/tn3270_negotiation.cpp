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
constexpr Byte device_in_use = 1;
constexpr Byte invalid_name = 3;
constexpr Byte invalid_device_type = 4;
constexpr Byte type_name_error = 5;
constexpr Byte unsupported_request = 7;
}  // namespace reason

namespace function {
constexpr Byte bind_image = 0;
constexpr Byte responses = 2;
constexpr Byte system_request = 4;
}  // namespace function

// RFC 1091.
constexpr Byte type_is = 0;
constexpr Byte send_type = 1;
constexpr int most_types = 8;

constexpr std::array plain_options{option::end_of_record, option::binary};

/// Zero if the type is not that of a 3270 display.
std::size_t screen_size_of(std::string_view type) {
  if (type == "IBM-DYNAMIC") return 1 << 14;
  if (!type.starts_with("IBM-327") && !type.starts_with("IBM-317")) return 0;
  constexpr std::size_t model_at = std::string_view("IBM-3278-").size();
  switch (type.size() > model_at ? type[model_at] : '2') {
    case '3': return 32 * 80;
    case '4': return 43 * 80;
    case '5': return 27 * 132;
    default: return 24 * 80;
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
    : Connection(std::move(transmit)), pool_(pool) {
  propose(Side::client, option::tn3270e);
}

std::string Tn3270Session::description() const {
  return fmt::format("{} over {}", type_, extended() ? "TN3270E" : "TN3270");
}

bool Tn3270Session::accepts(Side side, Byte option) const {
  return option == option::binary || option == option::end_of_record ||
         (option == option::terminal_type && side == Side::client);
}

void Tn3270Session::on_option(Side side, Byte option) {
  if (!failure_.empty()) return;
  if (option == option::tn3270e) {
    if (extended()) return send_subnegotiation(option, Bytes{word::send, word::device_type});
    leave();
    functions_ = {};
    if (agreed(Side::client, option::terminal_type)) return on_option(side, option::terminal_type);
    propose(Side::client, option::terminal_type);
  } else if (extended()) {
    return;
  } else if (!agreed(side, option)) {
    if (option != option::terminal_type || lu_ == nullptr) fail("this is not a 3270 emulator");
  } else if (option != option::terminal_type) {
    connect_plain_client();
  } else if (lu_ == nullptr) {
    send_subnegotiation(option, Bytes{send_type});
  }
}

void Tn3270Session::on_subnegotiation(Byte option, ByteView parameters) {
  if (!failure_.empty()) return;
  if (!agreed(Side::client, option) || parameters.size() < 2) return malformed().count();
  if (option == option::terminal_type && parameters[0] == type_is) {
    if (!extended() && lu_ == nullptr) take_terminal_type(as_text(parameters.subspan(1)));
    return;
  }
  const bool is_request = parameters[1] == word::request;
  if (option != option::tn3270e) {
    malformed().count();
  } else if (parameters[0] == word::device_type && is_request && lu_ == nullptr) {
    take_device_type(parameters.subspan(2));
  } else if (parameters[0] == word::functions && (is_request || parameters[1] == word::is) &&
             lu_ != nullptr) {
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
  const std::optional<Byte> refused =
      named && *end_of_type == word::associate
          ? reason::unsupported_request
          : claim(as_text({request.begin(), end_of_type}),
                  named ? as_text({end_of_type + 1, request.end()}) : "");
  if (refused) {
    return send_subnegotiation(option::tn3270e,
                               Bytes{word::device_type, word::reject, word::reason, *refused});
  }
  Bytes answer{word::device_type, word::is};
  append(answer, {request.begin(), end_of_type});
  answer.push_back(word::connect);
  append(answer, as_bytes(lu_->name()));
  send_subnegotiation(option::tn3270e, answer);
}

void Tn3270Session::take_functions(bool is_request, ByteView list) {
  const auto has = [list](Byte code) { return std::ranges::count(list, code) > 0; };
  const auto supported = [&](Byte code) {
    // SysReq leads to SSCP-LU data, which clients take only with BIND-IMAGE.
    return code == function::bind_image || code == function::responses ||
           (code == function::system_request && has(function::bind_image));
  };
  const bool settled = std::ranges::all_of(list, supported);
  Bytes answer{word::functions, settled ? word::is : word::request};
  std::ranges::copy_if(list, std::back_inserter(answer), supported);
  if (is_request || !settled) send_subnegotiation(option::tn3270e, answer);
  if (!settled) return;
  functions_ = {has(function::bind_image), has(function::responses), has(function::system_request)};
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
  if (lu_ != nullptr && std::ranges::all_of(plain_options, both_ways)) connect();
}

// --- The LU ---

std::optional<Byte> Tn3270Session::claim(std::string_view type, std::string_view name) {
  type_ = harmless(type);
  screen_size_ = screen_size_of(type_);
  if (screen_size_ == 0) {
    refusal_ = fmt::format("'{}' is not a 3270 display", type_);
    return reason::invalid_device_type;
  }
  const std::string wanted = harmless(name);
  const std::variant<DisplayLu*, LuPool::Refusal> result = pool_.claim(wanted, screen_size_);
  if (const auto* lu = std::get_if<DisplayLu*>(&result)) {
    lu_ = *lu;
    refusal_.clear();
    return std::nullopt;
  }
  switch (std::get<LuPool::Refusal>(result)) {
    case LuPool::Refusal::unknown_name:
      refusal_ = fmt::format("there is no LU or station '{}'", wanted);
      return reason::invalid_name;
    case LuPool::Refusal::in_use:
      refusal_ = wanted.empty() ? "every LU is in use" : wanted + " is in use";
      return reason::device_in_use;
    case LuPool::Refusal::screen_too_small: break;
  }
  refusal_ = fmt::format("the host's session needs a larger screen than {} has", type_);
  return reason::type_name_error;
}

void Tn3270Session::connect() {
  if (std::exchange(connected_, true)) return;
  record_.clear();
  lu_->connect(*this);
}

void Tn3270Session::leave() {
  if (connected_) lu_->disconnect();
  if (lu_ != nullptr) pool_.release(*lu_);
  forget_lu();
}

void Tn3270Session::forget_lu() {
  lu_ = nullptr;
  connected_ = false;
}

void Tn3270Session::fail(const std::string& cause) {
  failure_ = cause;
  leave();
  send_data(as_bytes(fmt::format("emu3745: {}\r\n", cause)));
}

}  // namespace emu3745::sna::telnet
