// What the far ends of a start-stop line have in common (docs/start-stop.md).
#pragma once

#include <memory>

#include "core/line_port.hpp"
#include "sna/line/typewriter.hpp"

namespace emu3745::links {

struct StartStopOptions {
  /// Of the high bit. With `none` all eight bits pass as they are.
  enum class Parity : Byte { none, even, odd, mark, space } parity = Parity::none;
  bool upper_case = false;  ///< Of what is typed
  /// What the user's terminal is made into. A `plain` one has each character passed as it comes.
  enum class Terminal : Byte { plain, teletype, ibm2741 } terminal = Terminal::plain;
  sna::ibm2741::Code code = sna::ibm2741::Code::ebcd;
  bool erases = true;         ///< A typewriter's backspace
  bool pass_controls = true;  ///< Or only those that a typewriter obeys
  sna::CodeSet skip;          ///< Of what is printed, as a 2703's host has it
  sna::CodeSet input_skip;    ///< Of what is typed, in ASCII
};

class StartStopTerminal : public LeasedLine {
 protected:
  StartStopTerminal(Scheduler& scheduler, LinePort& port, const StartStopOptions& options);

  virtual void print(ByteView characters) = 0;
  /// Whether a typewriter is to show what is typed.
  virtual bool wants_echo() const { return true; }
  virtual void on_lost_keys(std::uint64_t /*total*/) {}

  /// A user has come or gone. Each gets a new typewriter.
  void set_user_present(bool present);
  void type(Bytes characters);
  /// A break of 200 ms, or a typewriter's attention key.
  void press_break();

  void on_break(bool on) override;
  void on_leads(DteLeads leads) override;

 private:
  void on_characters(ByteView characters) final;
  void show_printed();
  void send_characters(Bytes characters);
  void send_break();

  Scheduler& scheduler_;
  StartStopOptions options_;
  Timer break_timer_;
  std::unique_ptr<sna::Typewriter> typewriter_;
  Bytes printed_;  ///< Gathered, or each character would cost a system call
};

}  // namespace emu3745::links
