#include "app/console/parts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/trace/words.hpp"
#include "core/text.hpp"

namespace emu3745::app {
namespace {

class FieldLister final : public Fields {
 public:
  explicit FieldLister(std::string wanted) : wanted_(std::move(wanted)) {}
  bool loading() const override { return false; }

  void block(std::string_view name, std::span<Byte> bytes) override {
    constexpr std::size_t most = 32;
    const ByteView start = bytes.first(std::min(most, bytes.size()));
    const bool zero = bytes.size() <= most && std::ranges::all_of(start, std::logical_not());
    put(name, zero ? "" : to_hex(start) + (bytes.size() > most ? "..." : ""));
  }

  std::vector<std::string> parts;
  std::string listing;

 private:
  struct Open {
    std::string path;
    int elements = 0;
  };

  void integer(std::string_view name, std::uint64_t& value, std::uint64_t /*highest*/) override {
    const bool unset = value == 0 || value == static_cast<std::uint64_t>(Duration::max().count());
    put(name, unset ? "" : fmt::format("{0} (X'{0:X}')", value));
  }
  void bytes(std::string_view name, Bytes& value) override { block(name, value); }
  void text(std::string_view name, std::string& value) override {
    put(name, trace::printable(value));
  }
  void enter(std::string_view name) override {
    open_.push_back({path_of(name)});
    if (open_.size() == 2) parts.push_back(open_.back().path);
  }
  void leave() override { open_.pop_back(); }

  std::string path_of(std::string_view name) {
    Open& parent = open_.back();
    std::string step = name.empty() ? std::to_string(parent.elements++) : lower_case(name);
    std::ranges::replace(step, ' ', '_');
    return parent.path.empty() ? step : parent.path + '.' + step;
  }
  void put(std::string_view name, const std::string& value) {
    const std::string path = path_of(name);
    if (value.empty() || !(path + '.').starts_with(wanted_ + '.')) return;
    listing += fmt::format("{} = {}\n", path, value);
  }

  std::string wanted_;
  std::vector<Open> open_{1};
};

}  // namespace

std::vector<std::string> part_names(machine::Machine& machine) {
  FieldLister lister("");
  machine.describe(lister);
  return lister.parts;
}

std::string part_text(machine::Machine& machine, const std::string& path) {
  FieldLister lister(lower_case(path));
  machine.describe(lister);
  return lister.listing;
}

}  // namespace emu3745::app
