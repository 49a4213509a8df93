// A type lists its members once, in `void describe(Fields&)`; saving, loading and display all walk
// that list.
#pragma once

#include <array>
#include <limits>
#include <optional>
#include <type_traits>
#include <variant>

#include "core/bytes.hpp"
#include "core/time.hpp"

namespace emu3745 {

/// `fields("count", count_)("timer", timer_)` takes integers, enums, times, strings, bytes,
/// anything with describe(), and arrays, vectors, deques, optionals and variants of these.
/// Only a walk that is loading() changes what it is given.
class Fields {
 public:
  virtual ~Fields() = default;
  virtual bool loading() const = 0;

  template <class T>
  Fields& operator()(std::string_view name, T& value) {
    visit(name, value);
    return *this;
  }

  /// For a value used as an index: loading refuses anything above `highest`.
  template <class T>
  Fields& bounded(std::string_view name, T& value, std::uint64_t highest) {
    auto wide = static_cast<std::uint64_t>(value);
    integer(name, wide, highest);
    value = static_cast<T>(wide);
    return *this;
  }

  /// Bytes whose number never changes.
  virtual void block(std::string_view name, std::span<Byte> bytes) = 0;

 protected:
  virtual void integer(std::string_view name, std::uint64_t& value, std::uint64_t highest) = 0;
  virtual void bytes(std::string_view name, Bytes& value) = 0;
  virtual void text(std::string_view name, std::string& value) = 0;
  /// Brackets the members of a structure or the elements of a list, which have no names.
  virtual void enter(std::string_view name) = 0;
  virtual void leave() = 0;

 private:
  static constexpr std::size_t longest_list = 1 << 20;

  template <class T>
  void visit(std::string_view name, T& value) {
    if constexpr (std::is_same_v<T, bool>) {
      bounded(name, value, 1);
    } else if constexpr (std::is_integral_v<T> || std::is_enum_v<T>) {
      auto bits = static_cast<std::make_unsigned_t<T>>(value);
      bounded(name, bits, std::numeric_limits<decltype(bits)>::max());
      value = static_cast<T>(bits);
    } else {
      enter(name);
      members(value);
      leave();
    }
  }
  void visit(std::string_view name, Bytes& value) { bytes(name, value); }
  void visit(std::string_view name, std::string& value) { text(name, value); }
  void visit(std::string_view name, Duration& value);
  void visit(std::string_view name, Time& value) {
    Duration since = value.time_since_epoch();
    visit(name, since);
    value = Time(since);
  }
  template <std::size_t N>
  void visit(std::string_view name, std::array<Byte, N>& value) {
    block(name, value);
  }

  template <class T>
  void members(T& value) {
    if constexpr (requires { value.describe(*this); }) {
      value.describe(*this);
    } else if constexpr (!std::is_empty_v<T>) {
      if constexpr (requires { value.resize(0); }) {
        std::size_t size = value.size();
        bounded("size", size, longest_list);
        value.resize(size);
      }
      for (auto& element : value) visit("", element);
    }
  }
  template <class T>
  void members(std::optional<T>& value) {
    bool present = value.has_value();
    visit("present", present);
    if (present != value.has_value()) value = present ? std::optional<T>(T{}) : std::nullopt;
    if (present) visit("value", *value);
  }
  template <class... Ts>
  void members(std::variant<Ts...>& value) {
    std::size_t kind = value.index();
    bounded("kind", kind, sizeof...(Ts) - 1);
    if (kind != value.index()) value = std::array{std::variant<Ts...>(Ts{})...}[kind];
    std::visit([this](auto& held) { this->members(held); }, value);
  }
};

}  // namespace emu3745
