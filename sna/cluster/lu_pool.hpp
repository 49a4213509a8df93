// The ports that the clients of one server may have, and the choice among them.
#pragma once

#include <variant>

#include "sna/cluster/control_unit.hpp"

namespace emu3745::sna {

class LuPool {
 public:
  /// From the least to the most telling.
  enum class Refusal : Byte {
    unknown_name,
    other_kind,  ///< A display for a printer, or the reverse
    reserved,    ///< For the partner of a display
    no_partner,
    in_use,
    unsuitable,
  };
  template <class Kind>
  using Claim = std::variant<Kind*, Refusal>;

  /// A port must outlive its place in the pool. `unit` is the name that stands for any of them.
  void add(const std::string& unit, DisplayPort& port);
  void add(ControlUnit& unit);
  void remove(const Port& port);

  // `name` is that of a port or of a unit, or empty for any.
  Claim<DisplayPort> claim_display(const std::string& name, const Terminal& terminal);
  Claim<PrinterLu> claim_printer(const std::string& name);
  /// The printer of the display that is named.
  Claim<PrinterLu> claim_partner(const std::string& display);
  void release(const Port& port);

  bool has_printers() const;
  /// The port's name, or if that has more than the 8 bytes of RFC 2355, another that selects it.
  const std::string& device_name(const Port& port) const;

 private:
  struct Entry {
    std::string unit;
    Port* port = nullptr;
    DisplayPort* display = nullptr;
    PrinterLu* printer = nullptr;
    const Port* partner = nullptr;  ///< A printer's display
    std::string device_name;
    bool claimed = false;

    bool is_named(const std::string& name) const;
  };
  using Objection = std::function<std::optional<Refusal>(const Entry&)>;

  /// Of the entries that answer to `name` and meet no objection, the best that is free.
  Claim<Entry> claim(const std::string& name, const Objection& objection);
  void name_devices();

  std::vector<Entry> entries_;
};

}  // namespace emu3745::sna
