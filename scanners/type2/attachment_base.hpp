// The 3705's type 2 scanners, up to four, and the attachment base through which the program
// reaches them: external registers X'40' to X'47' (docs/3705.md).
#pragma once

#include <map>
#include <memory>

#include "core/register_adapter.hpp"
#include "scanners/type2/interface.hpp"

namespace emu3745::scanners::type2 {

class AttachmentBase final : public RegisterAdapter {
 public:
  static constexpr int scanner_count = 4;
  /// The scanner, from 1, that has this line interface address; nothing if none can.
  static std::optional<int> scanner_of(int line);

  /// Installs the scanners up to the last that has one of `lines`, which are by address. An even
  /// address whose odd neighbour is not among them has that neighbour as its receive leg.
  AttachmentBase(Scheduler& scheduler, Tracer& tracer, Duration cycle_time,
                 const std::map<int, LineSpeed>& lines);

  /// Makes one of the lines the autocall unit of another.
  void install_calling_unit(int line, int data_line);

  LinePort& port(int line) { return modems_.at(line).port(); }
  /// Nothing if no scanner has the address.
  std::optional<Icw> icw(int line) const;
  /// Drops every line's leads, and leaves the scanners' interrupts disabled.
  void reset();
  /// Data has come from elsewhere, and should not have to wait for an idle line to turn.
  void hurry();

  std::optional<Halfword> input(Byte address, Byte level) override;
  bool output(Byte address, Halfword value) override;
  AdapterRequests requests() const override;

  void describe(Fields& fields);

 private:
  void refuse_type3(Byte address);
  void queue(int line);
  bool may_interrupt(int line) const;
  void take_interrupt();
  void control(Interface& interface, Halfword value);
  Halfword display() const;
  Halfword flags(const Icw& icw) const;

  Scheduler& scheduler_;
  Tracer& tracer_;
  std::map<int, Interface> interfaces_;
  std::map<int, Modem> modems_;
  std::map<int, CallingUnit> calling_units_;
  Halfword line_ = 0;              ///< The interface address in the ABAR
  std::vector<Halfword> waiting_;  ///< The lines that want level 2, in the order they asked
  std::array<bool, scanner_count> enabled_{};
  bool type3_reported_ = false;
};

}  // namespace emu3745::scanners::type2
