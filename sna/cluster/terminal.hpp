// The two sides of a port: the device that is plugged into it, and the control unit's logic.
#pragma once

#include <optional>
#include <utility>

#include "sna/display/screen_size.hpp"
#include "sna/piu/piu.hpp"

namespace emu3745::sna {

/// None of a device's functions may call back into its port.
class Device {
 public:
  virtual ~Device() = default;

  virtual void begin_session(ByteView bind) = 0;
  virtual void end_session(Byte unbind_type) = 0;
};

/// A display, or a keyboard with a printer.
class Terminal : public virtual Device {
 public:
  /// Names output whose outcome the terminal will report.
  using Ticket = Halfword;

  virtual bool can_show(const display::BoundSizes& sizes) const = 0;
  /// A 3270 record. With `confirm`, a terminal that can report the outcome returns a ticket.
  virtual std::optional<Ticket> write(ByteView record, bool confirm) = 0;
  /// The same for the character string of a line-mode session.
  virtual std::optional<Ticket> print(ByteView text, bool confirm) = 0;
  /// Adds lines to the screen of the SSCP-LU session, and unlocks the keyboard for a command.
  virtual void show_text(ByteView text) = 0;
  /// Starts that screen afresh. show_text() follows.
  virtual void erase_text() = 0;

  /// Whether a line has been begun where output would spoil it.
  virtual bool typing() const { return false; }
  /// Ends that line as it stands, and returns it.
  virtual Bytes interrupt_typing() { return {}; }
};

class Printer : public virtual Device {
 public:
  virtual bool takes(Byte lu_type) const = 0;
  /// Returns the sense, zero for success, or nothing if it will report that later.
  virtual std::optional<Sense> print_chain(Byte lu_type, ByteView data) = 0;
  virtual void end_job() = 0;
};

/// What a client can claim by name.
class Port {
 public:
  explicit Port(std::string name) : name_(std::move(name)) {}
  virtual ~Port() = default;

  /// In upper case.
  const std::string& name() const { return name_; }
  /// A client that names no port gets the first free one of those with the most.
  virtual int merit() const = 0;

 private:
  std::string name_;
};

/// The functions are what its terminal does.
class DisplayPort : public Port {
 public:
  using Port::Port;

  /// One that is not has no BIND and no SSCP.
  virtual bool is_sna() const { return true; }
  /// Whether the terminal can show the session that it would be given.
  virtual bool suits(const Terminal& /*terminal*/) const { return true; }
  /// Whether the screen and the keyboard belong to the SSCP-LU session.
  virtual bool sscp_has_screen() const = 0;

  virtual void connect(Terminal& terminal) = 0;
  virtual void disconnect() = 0;
  virtual void take_record(Bytes record) = 0;
  /// A line for the SSCP, or for a line-mode session. False if too many wait already.
  virtual bool take_line(ByteView /*text*/) { return false; }
  /// A line that had been begun has been erased.
  virtual void cancel_line() {}
  /// `sense` is zero if the output succeeded.
  virtual void take_outcome(Terminal::Ticket ticket, Sense sense) = 0;
  virtual void attention() = 0;
  virtual void system_request() = 0;
  /// The terminal no longer shows what it was sent.
  virtual void lose_screen() {}
};

}  // namespace emu3745::sna
