// One TN3270 (RFC 1576 and 1646) or TN3270E (RFC 2355) client, as a display or a printer.
#pragma once

#include "sna/display/text_screen.hpp"
#include "sna/telnet/client_session.hpp"
#include "sna/telnet/command_screen.hpp"

namespace emu3745::sna::telnet {

class Tn3270Session final : public ClientSession, private Terminal, private Printer {
 public:
  static constexpr std::size_t longest_record = 0x8100;

  /// Begins the negotiation. The pool must outlive it.
  Tn3270Session(LuPool& pool, Transmit transmit);
  ~Tn3270Session() override { leave(); }

  std::string description() const override;

 private:
  /// RFC 2355, section 8.1.1.
  enum class DataType : Byte {
    record,
    character_string,
    response,
    bind_image,
    unbind,
    nvt,
    request,
    sscp_lu,
    end_of_job,
  };
  struct Functions {
    bool bind_image = false;
    bool print_records = false;
    bool responses = false;
    bool print_strings = false;
    bool system_request = false;

    bool operator==(const Functions&) const = default;
  };
  /// What a display has been told and shown of the LU-LU session.
  struct Shown {
    std::optional<display::BoundSizes> sizes;
    std::optional<display::TextScreen> text;  ///< In line mode
    bool text_painted = false;
    std::optional<Ticket> unread;  ///< Of the last text, until the operator has paged to it
  };

  // tn3270_negotiation.cpp
  bool accepts(Side side, Byte option) const override;
  void on_option(Side side, Byte option) override;
  void on_needless_dont(Byte option) override;
  void on_subnegotiation(Byte option, ByteView parameters) override;
  void give_up_extended();
  void take_device_type(ByteView request);
  void take_functions(bool is_request, ByteView list);
  void take_terminal_type(std::string_view text);
  // These return the reason code of RFC 2355 if the client cannot have the LU.
  std::optional<Byte> claim(std::string_view type, std::string_view name, bool by_partner = false);
  std::optional<Byte> refuse(LuPool::Refusal cause, const std::string& name, bool by_partner);
  void connect_plain_client();
  void connect();
  bool extended() const { return agreed(Side::client, option::tn3270e); }

  // tn3270_records.cpp
  void on_data(Byte data) override;
  void on_command(Byte code) override;
  void take_key(Byte code);
  void take_message(ByteView message);
  void take_response(Halfword sequence, Sense sense);
  void send_message(DataType type, ByteView data, Byte response_flag = 0, Halfword sequence = 0);
  /// Returns the sequence number that the client's response will have, if it will send one.
  std::optional<Halfword> send_output(DataType type, ByteView data, bool confirm = false);
  void begin_session(ByteView bind) override;
  void end_session(Byte unbind_type) override;

  // tn3270_display.cpp
  void ask_size();
  bool take_size(ByteView record);
  /// False if it had nowhere to go.
  bool take_record(ByteView record);
  void take_sscp_record(ByteView record);
  void take_sscp_text(ByteView text);
  void take_nvt_text(ByteView text);
  void take_text_key(display::TextScreen& screen, ByteView record);
  void attention();
  void repaint_text();
  display::ScreenChoice screen_choice() const;
  bool can_show(const display::BoundSizes& sizes) const override;
  std::optional<Ticket> write(ByteView record, bool confirm) override;
  std::optional<Ticket> print(ByteView text, bool confirm) override;
  void show_text(ByteView text) override;
  void erase_text() override { command_screen_.erase(); }

  // tn3270_printer.cpp
  void take_printer_record(ByteView record);
  bool takes(Byte type) const override;
  std::optional<Sense> print_chain(Byte type, ByteView data) override;
  void end_job() override;

  std::string type_;
  int types_tried_ = 0;
  /// None for IBM-DYNAMIC, until it has answered our query.
  std::optional<display::Size> alternate_size_;
  bool size_asked_ = false;
  Functions functions_;
  bool responses_proposed_ = false;
  Bytes record_;
  Bytes deferred_keys_;  ///< That came inside a message
  Halfword sequence_ = 0;
  bool in_session_ = false;
  Shown shown_;
  Ticket page_tickets_ = 0;
  CommandScreen command_screen_;
  std::optional<Halfword> printing_;  ///< The sequence number of the chain that is being printed
};

}  // namespace emu3745::sna::telnet
