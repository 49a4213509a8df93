// A place in a configuration file. Every complaint is an Error that starts with the file, the line,
// the column and the path of keys. A key that nobody asked for is refused when reading ends.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/bytes.hpp"
#include "core/time.hpp"
#include "links/io/endpoint.hpp"

namespace emu3745::app {

class ConfigNode {
 public:
  struct Impl;
  explicit ConfigNode(std::shared_ptr<Impl> impl) : impl_(std::move(impl)) {}
  /// `file` names the text in messages, and is what relative paths start from.
  static ConfigNode parse(const std::string& text, const std::string& file);

  // Of a mapping. Keys are found in either letter case.
  ConfigNode at(const std::string& key) const;
  std::optional<ConfigNode> find(const std::string& key) const;
  /// The elements of the list under `key`; none if the key is absent.
  std::vector<ConfigNode> list(const std::string& key) const;
  /// For a mapping whose keys are data.
  std::vector<std::pair<std::string, ConfigNode>> entries() const;

  // Of a single value. See app/numbers.hpp for the forms.
  bool is_scalar() const;
  std::string text() const;
  bool boolean() const;
  std::uint64_t decimal(std::uint64_t lowest, std::uint64_t highest) const;
  std::uint64_t hex(std::uint64_t highest) const;
  std::uint64_t size() const;
  Duration duration() const;
  links::Endpoint endpoint() const;
  /// Relative to the configuration file's folder, or from ~.
  std::string path() const;
  /// The position in `names` of the value, in either letter case.
  std::size_t one_of(const std::vector<std::string>& names) const;

  std::string where() const;
  [[noreturn]] void fail(const std::string& cause) const;
  /// Runs `action`, and gives any Error from it this place.
  void blame(const std::function<void()>& action) const;
  /// Refuses the first key in or below this node that was never asked for.
  void refuse_unknown_keys() const;

 private:
  std::shared_ptr<Impl> impl_;
};

}  // namespace emu3745::app
