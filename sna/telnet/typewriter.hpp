// An ordinary telnet client as the keyboard and printer of a 3767 (docs/3767.md).
#pragma once

#include "sna/display/character_string.hpp"
#include "sna/telnet/client_session.hpp"

namespace emu3745::sna::telnet {

/// The client echoes, and may send lines or single characters.
class TypewriterSession final : public ClientSession, private Terminal, private display::Carriage {
 public:
  static constexpr std::size_t longest_line = 4096;

  /// Takes the first free LU, or fails. The pool must outlive it.
  TypewriterSession(LuPool& pool, Transmit transmit);
  ~TypewriterSession() override { leave(); }

  std::string description() const override { return "a typewriter over telnet"; }

 private:
  bool accepts(Side side, Byte option) const override;
  void on_data(Byte data) override;
  void on_command(Byte code) override;
  void type(Byte character);
  void erase(std::size_t count);
  void end_line();
  /// For a key that gives up the line.
  void press(void (DisplayPort::*key)());

  void begin_session(ByteView /*bind*/) override { reset_format(); }
  void end_session(Byte /*unbind_type*/) override { reset_format(); }
  bool can_show(const display::BoundSizes& /*sizes*/) const override { return false; }
  std::optional<Ticket> write(ByteView /*record*/, bool /*confirm*/) override { return {}; }
  std::optional<Ticket> print(ByteView text, bool confirm) override;
  void show_text(ByteView text) override;
  void erase_text() override {}
  bool typing() const override { return !line_.empty(); }
  Bytes interrupt_typing() override;

  void strike(std::size_t column, Byte code) override;
  void feed() override;
  void eject() override;
  void ring() override { output_ += '\a'; }
  void reset_format();
  void return_carriage();
  void move_to(std::size_t column);
  void flush();

  static constexpr display::CharacterString::Options format{.width = 0, .feed_returns = true};

  display::CharacterString string_{format};
  std::size_t column_ = 0;  ///< Of the client's cursor, not counting what is being typed
  std::string output_;
  bool hiding_ = false;  ///< The client has been asked not to echo
  std::string line_;     ///< In ISO 8859-1
  bool overflowed_ = false;
  bool after_key_ = false;  ///< A client that sends lines has Return follow a control key
  Byte previous_ = 0;
};

}  // namespace emu3745::sna::telnet
