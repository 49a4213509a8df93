#include "app/config/node.hpp"

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <numeric>
#include <set>
#include <sstream>

#include "app/numbers.hpp"
#include "app/user_path.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace emu3745::app {

/// The document is copied out of yaml-cpp, so that each place can remember what was asked of it.
struct ConfigNode::Impl {
  struct Child {
    std::string key;  ///< Empty in a list
    std::shared_ptr<Impl> node;
  };

  YAML::NodeType::value type = YAML::NodeType::Null;
  std::string file;
  std::string place;
  std::string scalar;
  std::vector<Child> children;
  std::set<std::string> asked;
};

namespace {

// Aliases can make a small file stand for a huge or endless tree.
constexpr int deepest = 16;
constexpr int most_values = 200'000;
constexpr std::size_t most_characters = 64 << 20;
constexpr std::size_t longest_value = 64 << 10;
// yaml-cpp may keep a token for each of these before it reports the first value.
constexpr std::string_view indicators = ",[]{}:-?&*!|>'\"";
constexpr std::size_t most_indicators = 1'000'000;

std::string place_of(const std::string& file, const YAML::Mark& mark, const std::string& path) {
  const std::string position =
      mark.is_null() ? file : fmt::format("{}:{}:{}", file, mark.line + 1, mark.column + 1);
  return path.empty() ? position : position + ": " + path;
}

std::string too_large() {
  return fmt::format("more than {} levels of nesting or {} values", deepest, most_values);
}

/// A first reading that keeps nothing, so that a tree is built only of one document that fits.
class YamlSurvey final : private YAML::EventHandler {
 public:
  static void check(const std::string& text, const std::string& file) {
    std::size_t marks = 0;
    bool comment = false;
    char before = '\n';
    for (const char character : text) {
      comment = character != '\n' && (comment || (character == '#' && before == '\n'));
      if (character != ' ') before = character;
      if (!comment && indicators.find(character) != std::string_view::npos) ++marks;
    }
    if (marks > most_indicators) throw Error(file + ": " + too_large());

    std::istringstream stream(text);
    YAML::Parser parser(stream);
    YamlSurvey survey(file);
    while (parser.HandleNextDocument(survey)) ++survey.documents_;
  }

 private:
  using Mark = YAML::Mark;
  using Style = YAML::EmitterStyle::value;
  explicit YamlSurvey(const std::string& file) : file_(file) {}

  void OnDocumentStart(const Mark& mark) override {
    // yaml-cpp finds empty documents without end before something that cannot begin one.
    if (documents_ > 0 && mark.pos == start_.pos) refuse(mark, "this cannot begin a value");
    start_ = mark;
  }
  void OnDocumentEnd() override {}
  void OnNull(const Mark& mark, YAML::anchor_t /*anchor*/) override {
    if (depth_ > 0) count(mark);
  }
  void OnAlias(const Mark& mark, YAML::anchor_t /*anchor*/) override { count(mark); }
  void OnScalar(const Mark& mark, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                const std::string& value) override {
    if (value.size() > longest_value) {
      refuse(mark, fmt::format("a value of more than {} characters", longest_value));
    }
    count(mark);
  }
  void OnSequenceStart(const Mark& mark, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                       Style /*style*/) override {
    count(mark);
    ++depth_;
  }
  void OnSequenceEnd() override { --depth_; }
  void OnMapStart(const Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  Style style) override {
    OnSequenceStart(mark, tag, anchor, style);
  }
  void OnMapEnd() override { --depth_; }

  void count(const Mark& mark) {
    if (documents_ > 0) refuse(start_, "a second YAML document begins here; a file holds one");
    // Here the keys are counted too.
    if (depth_ > deepest || ++nodes_ > 2 * most_values) refuse(mark, too_large());
  }
  [[noreturn]] void refuse(const Mark& mark, const std::string& cause) const {
    throw Error(place_of(file_, mark, "") + ": " + cause);
  }

  const std::string& file_;
  Mark start_;
  int documents_ = 0;
  int depth_ = 0;
  int nodes_ = 0;
};

struct Copier {
  const std::string& file;
  int values = 0;
  std::size_t characters = 0;

  std::shared_ptr<ConfigNode::Impl> copy(const YAML::Node& yaml, const YAML::Mark& mark,
                                         const std::string& path, int depth) {
    auto node = std::make_shared<ConfigNode::Impl>();
    node->type = yaml.Type();
    node->file = file;
    node->place = place_of(file, mark, path);
    if (depth > deepest || ++values > most_values) ConfigNode(node).fail(too_large());
    if (yaml.IsScalar()) node->scalar = yaml.Scalar();
    characters += path.size() + node->scalar.size();
    if (characters > most_characters) {
      throw Error(fmt::format("{}: its keys and values come to more than {} MB",
                              place_of(file, mark, ""), most_characters >> 20));
    }
    std::set<std::string> keys;
    for (const auto& element : yaml) {
      if (yaml.IsSequence()) {
        const std::string below = fmt::format("{}[{}]", path, node->children.size());
        node->children.push_back({"", copy(element, element.Mark(), below, depth + 1)});
        continue;
      }
      const std::string key = element.first.Scalar();
      auto child = copy(element.second, element.first.Mark(),
                        path.empty() ? key : fmt::format("{}.{}", path, key), depth + 1);
      if (!keys.insert(lower_case(key)).second) ConfigNode(child).fail("the key is given twice");
      node->children.push_back({key, std::move(child)});
    }
    return node;
  }
};

/// Levenshtein's distance.
std::size_t edits(const std::string& from, const std::string& to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char character : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 1; i < row.size(); ++i) {
      const std::size_t replace = diagonal + (character == to[i - 1] ? 0 : 1);
      diagonal = row[i];
      row[i] = std::min({replace, row[i] + 1, row[i - 1] + 1});
    }
  }
  return row.back();
}

bool resembles(const std::string& typed, const std::string& known) {
  return edits(lower_case(typed), lower_case(known)) <= (known.size() < 4 ? 1 : 2);
}

template <class Names>
std::string suggestion(const std::string& typed, const Names& known) {
  std::string all;
  const std::string* best = nullptr;
  for (const std::string& name : known) {
    all += (all.empty() ? "" : ", ") + name;
    if (resembles(typed, name) && (!best || edits(typed, name) < edits(typed, *best))) best = &name;
  }
  if (best) return fmt::format("; did you mean '{}'?", *best);
  return all.empty() ? "" : "; the choices are " + all;
}

/// What often comes with text that is copied from a web page.
std::string hint(const std::string& text) {
  for (const auto& [mark, name] :
       {std::pair{"\xC2\xA0", "a no-break space"}, {"```", "a Markdown fence"}}) {
    const std::size_t at = text.find(mark);
    if (at == std::string::npos) continue;
    return fmt::format("; line {} has {}", 1 + std::ranges::count(text.substr(0, at), '\n'), name);
  }
  return "";
}

// Only if every line has one in columns 73 to 80, since a long line may end in digits by chance.
std::string without_sequence_numbers(const std::string& text) {
  constexpr std::size_t sequence_column = 72;
  constexpr std::size_t card_length = 80;
  std::string plain;
  std::istringstream cards(text);
  for (std::string card; std::getline(cards, card);) {
    if (card.size() != card_length || card.back() < '0' || card.back() > '9') return text;
    plain += card.substr(0, sequence_column) + '\n';
  }
  return std::ranges::count(plain, '\n') > 1 ? plain : text;
}

template <class Parse>
auto parsed(const ConfigNode& node, const Parse& parse) {
  const std::string text = node.text();
  decltype(parse(text)) value{};
  node.blame([&] { value = parse(text); });
  return value;
}

}  // namespace

ConfigNode ConfigNode::parse(const std::string& text, const std::string& file) {
  const std::string plain = without_sequence_numbers(text);
  // yaml-cpp takes some tab indentation for part of a value, and then fails somewhere else.
  for (std::size_t start = 0, line = 1; start < plain.size(); ++line) {
    const std::size_t content = plain.find_first_not_of(" \t", start);
    if (content == std::string::npos) break;
    const bool blank = plain[content] == '\n' || plain[content] == '#';
    if (!blank && plain.substr(start, content - start).find('\t') != std::string::npos) {
      throw Error(fmt::format("{}:{}: indented with a tab; YAML needs spaces", file, line));
    }
    start = std::min(plain.find('\n', content), plain.size()) + 1;
  }
  try {
    YamlSurvey::check(plain, file);
    const YAML::Node yaml = YAML::Load(plain);
    return ConfigNode(Copier{file}.copy(yaml, yaml.Mark(), "", 0));
  } catch (const YAML::Exception& error) {
    throw Error(fmt::format("{}: {}{}", place_of(file, error.mark, ""), error.msg, hint(plain)));
  }
}

std::optional<ConfigNode> ConfigNode::find(const std::string& key) const {
  if (impl_->type != YAML::NodeType::Map && impl_->type != YAML::NodeType::Null) {
    fail(fmt::format("expected keys and values, such as '{}: ...'", key));
  }
  impl_->asked.insert(key);
  for (const Impl::Child& child : impl_->children) {
    if (lower_case(child.key) == key) return ConfigNode(child.node);
  }
  return std::nullopt;
}

ConfigNode ConfigNode::at(const std::string& key) const {
  if (const auto found = find(key)) return *found;
  for (const Impl::Child& child : impl_->children) {
    if (!impl_->asked.contains(lower_case(child.key)) && resembles(child.key, key)) {
      fail(fmt::format("the key '{}' is missing; is '{}' meant to be it?", key, child.key));
    }
  }
  fail(fmt::format("the key '{}' is missing", key));
}

std::vector<ConfigNode> ConfigNode::list(const std::string& key) const {
  const auto found = find(key);
  std::vector<ConfigNode> elements;
  if (!found || found->impl_->type == YAML::NodeType::Null) return elements;
  if (found->impl_->type != YAML::NodeType::Sequence) {
    found->fail("expected a list: each entry starts with '- '");
  }
  for (const Impl::Child& child : found->impl_->children) elements.emplace_back(child.node);
  return elements;
}

std::vector<std::pair<std::string, ConfigNode>> ConfigNode::entries() const {
  if (impl_->type != YAML::NodeType::Map) fail("expected keys and values");
  std::vector<std::pair<std::string, ConfigNode>> all;
  for (const Impl::Child& child : impl_->children) {
    impl_->asked.insert(lower_case(child.key));
    all.emplace_back(child.key, ConfigNode(child.node));
  }
  return all;
}

bool ConfigNode::is_scalar() const { return impl_->type == YAML::NodeType::Scalar; }

std::string ConfigNode::text() const {
  if (impl_->type == YAML::NodeType::Null) fail("the value is missing");
  if (!is_scalar()) fail("expected a single value");
  return impl_->scalar;
}

bool ConfigNode::boolean() const {
  return one_of({"false", "true", "no", "yes", "off", "on"}) % 2 != 0;
}

std::uint64_t ConfigNode::decimal(std::uint64_t lowest, std::uint64_t highest) const {
  return parsed(*this, [=](std::string_view t) { return parse_decimal(t, lowest, highest); });
}

std::uint64_t ConfigNode::hex(std::uint64_t highest) const {
  return parsed(*this, [=](std::string_view t) { return parse_hex(t, highest); });
}

std::uint64_t ConfigNode::size() const { return parsed(*this, parse_size); }

Duration ConfigNode::duration() const { return parsed(*this, parse_duration); }

links::Endpoint ConfigNode::endpoint() const { return parsed(*this, links::Endpoint::parse); }

std::string ConfigNode::path() const {
  const std::string folder = impl_->file.substr(0, impl_->file.rfind('/') + 1);
  return parsed(*this, [&](const std::string& name) { return user_path(name, folder); });
}

std::size_t ConfigNode::one_of(const std::vector<std::string>& names) const {
  const std::string value = text();
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (lower_case(names[i]) == lower_case(value)) return i;
  }
  fail(fmt::format("'{}' is not known{}", value, suggestion(value, names)));
}

std::string ConfigNode::where() const { return impl_->place; }

void ConfigNode::fail(const std::string& cause) const { throw Error(where() + ": " + cause); }

void ConfigNode::blame(const std::function<void()>& action) const {
  try {
    action();
  } catch (const Error& error) {
    if (std::string_view(error.what()).starts_with(impl_->file + ":")) throw;
    fail(error.what());
  }
}

void ConfigNode::refuse_unknown_keys() const {
  for (const Impl::Child& child : impl_->children) {
    const ConfigNode below(child.node);
    if (impl_->type == YAML::NodeType::Map && !impl_->asked.contains(lower_case(child.key))) {
      below.fail(fmt::format("unknown key '{}'{}", child.key, suggestion(child.key, impl_->asked)));
    }
    below.refuse_unknown_keys();
  }
}

}  // namespace emu3745::app
