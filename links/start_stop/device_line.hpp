// Start-stop lines on a terminal device of this machine (docs/start-stop.md).
#pragma once

#include "core/trace.hpp"
#include "links/io/reactor.hpp"
#include "links/start_stop/terminal.hpp"
#include "sna/tally.hpp"

namespace emu3745::links {

struct DeviceSetup {
  Scheduler& scheduler;
  Tracer& tracer;
  Reactor& reactor;
  std::string name;  ///< The source of its notices
  StartStopOptions options;
};

/// No event tells that a terminal has come, so it is looked for ten times a second.
class DeviceLine : public StartStopTerminal {
 public:
  ~DeviceLine() override { close_device(); }

 protected:
  DeviceLine(const DeviceSetup& setup, LinePort& port);

  /// Whether the terminal is there.
  virtual bool look() = 0;
  virtual void take_input(ByteView bytes) { type(to_bytes(bytes)); }
  /// Reading has failed.
  virtual void on_hang_up() {}

  void notice(const std::string& text) { setup_.tracer.notice(setup_.name, text); }
  int device() const { return device_; }
  /// Takes ownership of an open, non-blocking descriptor.
  void adopt_device(int descriptor) { device_ = descriptor; }
  void close_device();

 private:
  void print(ByteView characters) override;
  void on_lost_keys(std::uint64_t total) override;
  void set_present(bool present);
  void read_all();

  DeviceSetup setup_;
  int device_ = -1;
  std::optional<ReadWatch> watch_;  ///< While the terminal is there
  Timer look_timer_;
  sna::Tally overruns_;
};

/// Carrier is on while a program has the other side open.
class PseudoTerminalLine final : public DeviceLine {
 public:
  /// `link`, unless empty, becomes a symbolic link to the other side. Throws Error.
  PseudoTerminalLine(const DeviceSetup& setup, LinePort& port, std::string link);
  ~PseudoTerminalLine() override;

 private:
  bool look() override;

  std::string link_;
  std::string path_;
};

struct SerialOptions {
  std::string path;
  unsigned speed = 9600;
  int data_bits = 8;
  int stop_bits = 1;
  /// The lead of the device that shows that the terminal is there.
  enum class Carrier : Byte { always, dcd, dsr, cts } carrier = Carrier::always;
};

/// Throws Error, listing the speeds, if a serial device cannot be set to this one.
void check_serial_speed(unsigned speed);

class SerialLine final : public DeviceLine {
 public:
  /// Throws Error if the device cannot be opened. One that goes later is opened again.
  SerialLine(const DeviceSetup& setup, LinePort& port, SerialOptions options);

 private:
  bool look() override;
  void take_input(ByteView bytes) override;
  void on_hang_up() override { close_device(); }
  void on_break(bool on) override;
  void on_leads(DteLeads leads) override;
  /// Leaves the cause of a failure in errno.
  bool open_device();

  SerialOptions options_;
  int marks_ = 0;  ///< How much has come of the FF 00 that leads a break or a damaged character
};

}  // namespace emu3745::links
