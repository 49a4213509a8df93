#include "toolchain/generation/operands.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>

namespace emu3745::generation {
namespace {

struct Keywords {
  std::string_view operation;
  std::string_view own;     ///< Honoured, or VTAM's
  std::string_view sifted;  ///< The same, but a statement above may give them too
};

// From the top of the hierarchy down.
constexpr std::array hierarchy{
    Keywords{"GROUP", "LNCTL DIAL", ""},
    Keywords{"LINE", "ADDRESS AUTO",
             "ACTIVTO ANSWER CALL DUPLEX PAUSE POLLED REPLYTO TADDR TRANSFR TYPE"},
    Keywords{"PU", "ADDR SUBAREA",
             "CUTYPE DATMODE DISCNT MAXDATA MAXLU MAXOUT PASSLIM PUTYPE RETRIES"},
    Keywords{"LU", "LOCADDR",
             "BATCH PACING BUFLIM DLOGMOD FEATUR2 ISTATUS LOGAPPL LOGTAB LUTYPE MODETAB SSCPFM "
             "USSTAB VIDSEQ VPACING"}};

constexpr std::array other_statements{
    Keywords{"PCCU",
             "AUTODMP AUTOIPL AUTOSYN CHKPT CONFGDS CONFGPW CUADDR DUMPDS INITEST MAXDATA NCPLUB "
             "RNAME"},
    Keywords{"BUILD", "ANS BFRS DIALTO ENABLTO LOADLIB MAXSUBA NEWNAME SLODOWN SUBAREA TYPGEN"},
    Keywords{"HOST", "BFRPAD DELAY MAXBFRU STATMOD SUBAREA TIMEOUT UNITSZ"},
    Keywords{"LUPOOL", "NUMBER"}, Keywords{"SERVICE", "ORDER"}};

// These shape IBM's generation job, or fit its NCP to the storage, scanners and modems of a 3705.
constexpr std::string_view moot_keywords =
    "ABEND ANSTONE ASMXREF CA CHANTYP CLOCKNG CONDASM CONFIG DATRATE HSPDSEL INBFRS INTPRI "
    "JOBCARD LESIZE MAXLIST MEMSIZE MOD MODEL MODEM NEWSYNC NRZI OBJLIB OPTIONS PARTIAL QUALIFY "
    "RING SCANCTL SPDSEL SPEED TIME TYPE TYPSYS UNIT USERLIB UT1 UT2 UT3";

/// Of `hierarchy`: the statement's level and those below it.
std::span<const Keywords> levels_from(std::string_view operation) {
  if (operation == "INNODE" || operation == "CLUSTER") operation = "PU";
  return {std::ranges::find(hierarchy, operation, &Keywords::operation), hierarchy.end()};
}

bool sifts_to(std::string_view keyword, std::span<const Keywords> levels) {
  return std::ranges::any_of(levels, [=](auto& level) { return is_among(keyword, level.sifted); });
}

bool has_use(std::string_view keyword, std::string_view operation) {
  const auto levels = levels_from(operation);
  if (!levels.empty()) return is_among(keyword, levels.front().own) || sifts_to(keyword, levels);
  return std::ranges::any_of(other_statements, [=](const Keywords& each) {
    return each.operation == operation && is_among(keyword, each.own);
  });
}

std::optional<unsigned> parse_unsigned(std::string_view digits, int base) {
  unsigned value = 0;
  const char* end = digits.data() + digits.size();
  const auto result = std::from_chars(digits.data(), end, value, base);
  if (result.ec != std::errc() || result.ptr != end) return std::nullopt;
  return value;
}

}  // namespace

void report_unused_operands(const Statement& statement, Report& report) {
  for (const Operand& operand : statement.positional) {
    report.mistake(operand.line, operand.value + " is not of the form KEYWORD=VALUE");
  }
  std::vector<std::string> moot;
  for (const auto& [keyword, operand] : statement.operands) {
    // A line's ADDRESS and AUTO are read for their form alone.
    const bool interface = statement.operation == "LINE" && is_among(keyword, "ADDRESS AUTO");
    if (has_use(keyword, statement.operation) && !interface) continue;
    if (interface || is_among(keyword, moot_keywords)) {
      moot.push_back(keyword);
    } else if (!is_among(operand.parts().front(), "NO NONE")) {
      report.not_honoured(
          operand.line, fmt::format("{}={} is not honoured: the open NCP has no such operand of {}",
                                    keyword, operand.value, statement.operation));
    }
  }
  if (moot.empty()) return;
  report.moot(statement.line, fmt::format("{} {}: only for IBM's generation or a 3705's hardware",
                                          statement.operation, fmt::join(moot, ", ")));
}

Operands sift_down(const Operands& above, const Statement& statement) {
  Operands operands = statement.operands;
  const auto levels = levels_from(statement.operation);
  for (const auto& [keyword, operand] : above) {
    if (sifts_to(keyword, levels)) operands.try_emplace(keyword, operand);
  }
  return operands;
}

std::string Values::text(std::string_view keyword, std::size_t part) const {
  const auto found = operands_.find(keyword);
  if (found == operands_.end()) return "";
  const std::vector<std::string> parts = found->second.parts();
  return part < parts.size() ? parts[part] : "";
}

std::optional<unsigned> Values::number(std::string_view keyword, unsigned lowest, unsigned highest,
                                       std::size_t part) const {
  const std::string digits = text(keyword, part);
  if (digits.empty()) return std::nullopt;
  const auto value = parse_unsigned(digits, 10);
  if (value && *value >= lowest && *value <= highest) return value;
  refuse(keyword, fmt::format("{} is not a number from {} to {}", digits, lowest, highest));
  return std::nullopt;
}

std::optional<unsigned> Values::hex(std::string_view keyword, unsigned lowest,
                                    unsigned highest) const {
  if (!has(keyword)) return std::nullopt;
  const auto value = parse_unsigned(text(keyword), 16);
  if (value && *value >= lowest && *value <= highest) return value;
  refuse(keyword, fmt::format("give a hexadecimal number from {:02X} to {:X}", lowest, highest));
  return std::nullopt;
}

std::optional<unsigned> Values::tenths(std::string_view keyword, unsigned highest) const {
  std::string digits = text(keyword);
  if (digits.empty()) return std::nullopt;
  if (digits.size() >= 2 && digits[digits.size() - 2] == '.') {
    digits.erase(digits.size() - 2, 1);
  } else {
    digits += '0';
  }
  const auto value = parse_unsigned(digits, 10);
  if (value && *value <= highest) return value;
  refuse(keyword,
         fmt::format("give up to {}.{} seconds, with one decimal", highest / 10, highest % 10));
  return std::nullopt;
}

std::optional<bool> Values::yes(std::string_view keyword) const {
  const std::string word = choice(keyword, "YES NO");
  if (word.empty()) return std::nullopt;
  return word == "YES";
}

std::string Values::choice(std::string_view keyword, std::string_view choices) const {
  std::string word = text(keyword);
  if (word.empty() || is_among(word, choices)) return word;
  refuse(keyword, fmt::format("the choices are {}", choices));
  return "";
}

std::optional<std::string> Values::name(std::string_view keyword) const {
  if (!has(keyword)) return std::nullopt;
  if (is_name(text(keyword))) return text(keyword);
  refuse(keyword, "a name has up to 8 letters, digits, @, # and $, and no digit first");
  return std::nullopt;
}

void Values::refuse(std::string_view keyword, std::string_view cause) const {
  const Operand& operand = operands_.find(keyword)->second;
  report_.mistake(operand.line, fmt::format("{}={}: {}", keyword, operand.value, cause));
}

void Values::not_honoured(std::string_view keyword, std::string_view cause) const {
  const Operand& operand = operands_.find(keyword)->second;
  report_.not_honoured(operand.line,
                       fmt::format("{}={} is not honoured: {}", keyword, operand.value, cause));
}

StationSettings read_station_settings(const Values& values, StationSettings settings) {
  settings.address = values.hex("ADDR", 1, 0xFE).value_or(settings.address);
  settings.window = values.number("MAXOUT", 1, 7).value_or(settings.window);
  settings.pass_limit = values.number("PASSLIM", 1, 254).value_or(settings.pass_limit);
  // A first segment must hold both headers and a byte of the request.
  settings.max_data = values.number("MAXDATA", 10, 65'535).value_or(settings.max_data);

  if (const auto pause = values.number("RETRIES", 0, 255, 1)) {
    settings.retry_pause = 10 * *pause;
    settings.retry_rounds = *pause == 0 ? 0 : 1;
  }
  settings.retry_rounds = values.number("RETRIES", 0, 255, 2).value_or(settings.retry_rounds);
  return settings;
}

LuSettings read_lu_settings(const Values& values, std::optional<Byte> previous, Byte pu_type) {
  constexpr unsigned first_of_3274 = 2;
  const auto coded = pu_type == 1 ? values.number("LOCADDR", 0, last_address_in_fid3)
                                  : values.number("LOCADDR", 1, 255);
  LuSettings settings;
  settings.local_address = coded.value_or(previous ? *previous + 1 : first_of_3274);
  settings.pacing_count = values.number("PACING", 0, 255).value_or(0);
  if (settings.pacing_count != 0) {
    settings.pacing_request =
        values.number("PACING", 1, settings.pacing_count, 1).value_or(settings.pacing_count);
  }
  settings.batch = values.yes("BATCH").value_or(false);
  return settings;
}

}  // namespace emu3745::generation
