#include "app/trace/entry.hpp"

#include <fmt/format.h>

#include "app/trace/words.hpp"

namespace emu3745::trace {
namespace {

struct TypeFacts {
  std::string_view name;
  Category category;
};
constexpr std::array<TypeFacts, 11> types = {{{"channel", Category::channel},
                                              {"ioh", Category::ioh},
                                              {"interrupt", Category::interrupt},
                                              {"command", Category::command},
                                              {"status", Category::command},
                                              {"icw", Category::command},
                                              {"frame", Category::frame},
                                              {"leads", Category::leads},
                                              {"panel", Category::console},
                                              {"notice", Category::console},
                                              {"folded", Category::command}}};

}  // namespace

void Description::add(std::string_view name, std::string value) {
  details.push_back({std::string(name), std::move(value)});
}

void Description::mention(std::string_view words) { extend(brief, words); }

Category Entry::category() const { return types[static_cast<std::size_t>(type)].category; }
std::string_view Entry::type_name() const { return types[static_cast<std::size_t>(type)].name; }

std::string Entry::aside() const {
  std::string words;
  if (issuer.level != 0) {
    words = fmt::format("L{} {:06X}", issuer.level, issuer.address);
    extend(words, symbol, " ");
  }
  if (duration) extend(words, duration_text(*duration) + (step == Step::after ? " later" : ""));
  if (level != 0) extend(words, fmt::format("level {}", level));
  return words;
}

}  // namespace emu3745::trace
