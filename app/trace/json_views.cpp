#include "app/trace/json_views.hpp"

#include <nlohmann/json.hpp>
#include <numeric>
#include <ostream>

#include "app/trace/page.hpp"
#include "app/trace/words.hpp"
#include "core/ebcdic.hpp"

namespace emu3745::trace {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::array<std::string_view, 5> step_names = {"", "begin", "within", "end", "after"};
constexpr std::size_t most_known = 1 << 16;
constexpr std::size_t longest_known = 200;

std::string_view step_name(const Entry& entry) {
  return step_names[static_cast<std::size_t>(entry.step)];
}

std::string_view direction_name(const Entry& entry) {
  if (!entry.direction) return "";
  return entry.direction == Direction::inbound ? "in" : "out";
}

// With no '<', nothing in it can end the element that holds it.
std::string inert(const Json& value) {
  std::string text;
  for (const char character : value.dump()) {
    if (character == '<') {
      text += "\\u003c";
    } else {
      text += character;
    }
  }
  return text;
}

}  // namespace

void JsonView::show(const Entry& entry) {
  Json object;
  object["version"] = json_version;
  object["time_ns"] = entry.time.time_since_epoch().count();
  object["kind"] = category_name(entry.category());
  object["type"] = entry.type_name();
  object["place"] = entry.place;
  if (!entry.adapter.empty()) object["adapter"] = entry.adapter;
  if (entry.unit) {
    object["line"] = entry.unit->line;
    object["interface"] = entry.unit->interface;
  }
  if (entry.step != Entry::Step::none) {
    object["flow"] = entry.flow->number;
    object["command"] = entry.flow->name;
    object["step"] = step_name(entry);
  }
  if (entry.direction) object["direction"] = direction_name(entry);
  object["title"] = entry.title;
  if (!entry.brief.empty()) object["brief"] = entry.brief;
  object["error"] = entry.error;
  if (entry.code) object["code"] = *entry.code;
  if (entry.issuer.level != 0) {
    object["issuer"] = {{"level", entry.issuer.level}, {"address", entry.issuer.address}};
    if (!entry.symbol.empty()) object["issuer"]["symbol"] = entry.symbol;
  }
  if (entry.level != 0) object["level"] = entry.level;
  if (entry.duration) object["duration_ns"] = entry.duration->count();
  for (const auto& [name, value] : entry.details) {
    Json& field = object["fields"][name];
    field = field.is_null() ? value : field.get<std::string>() + " " + value;
  }
  if (!entry.bytes.empty()) object["bytes"] = to_hex(entry.bytes);
  out_ << object.dump() << '\n';
}

void JsonView::flush() { out_.flush(); }

HtmlView::HtmlView(const std::string& path, std::string title)
    : file_(path, app::file_kind::page), title_(std::move(title)) {
  file_.write(as_bytes(page_start));
  file_.write(as_bytes(R"({"rows":[)"));
}

// A row is a list: the time in microseconds, the flow, then strings. A string that the page has
// had before is given by its number.
void HtmlView::show(const Entry& entry) {
  if (++rows_ > most_rows) return;
  Json row =
      Json::array({entry.time.time_since_epoch() / 1us, entry.flow ? entry.flow->number : 0});
  const auto add = [&](std::string_view view) {
    std::string text(view);
    if (const auto found = known_.find(text); found != known_.end()) {
      return row.push_back(found->second);
    }
    if (known_.size() < most_known && text.size() <= longest_known) known_.emplace(text, strings_);
    ++strings_;
    row.push_back(std::move(text));
  };
  const std::string aside = entry.aside();
  const std::string bytes = to_hex(entry.bytes);
  for (const std::string_view text : std::initializer_list<std::string_view>{
           category_name(entry.category()), entry.type_name(), entry.place, direction_name(entry),
           step_name(entry), entry.error ? "error" : "", entry.title, entry.brief, aside, bytes}) {
    add(text);
  }
  for (const auto& [name, value] : entry.details) {
    add(name);
    add(value);
  }
  file_.write(as_bytes((rows_ == 1 ? "\n" : ",\n") + inert(row)));
}

void HtmlView::finish() {
  Bytes codes(256);
  std::iota(codes.begin(), codes.end(), 0);
  const Json about = {
      {"title", printable(title_)}, {"left_out", left_out()}, {"ebcdic", printable_ebcdic(codes)}};
  file_.write(as_bytes(R"(],"about":)" + inert(about) + "}"));
  file_.write(as_bytes(page_end));
  file_.flush();
}

}  // namespace emu3745::trace
