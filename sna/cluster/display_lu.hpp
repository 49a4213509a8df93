// An LU with a keyboard: a display of the 3274 (docs/3274.md), or the 3767 (docs/3767.md). Its
// session carries 3270 records, or in line mode character strings.
#pragma once

#include "sna/cluster/device_lu.hpp"
#include "sna/cluster/terminal.hpp"

namespace emu3745::sna {

struct DisplayOptions {
  /// Tells the SSCP when a terminal comes or goes, and refuses a BIND while there is none.
  bool notify = false;
  /// VTAM's SSCPFM=USS3270: a command goes to the SSCP as a test request.
  bool uss3270 = false;
  /// The command sent for a terminal that leaves in a session. If empty, the session is kept.
  /// Without HOLD, VTAM deactivates the PU once all its LUs have logged off.
  std::string logoff = "LOGOFF HOLD(YES)";
  /// A 3767, which has line mode alone.
  bool typewriter = false;
};

class DisplayLu final : public DeviceLu, public DisplayPort {
 public:
  /// That may wait for the host.
  static constexpr std::size_t most_lines = 1000;

  DisplayLu(PhysicalUnit& pu, Byte address, std::string name, DisplayOptions options);

  /// Its session belongs to a terminal that has left, and the host has been asked to end it.
  bool abandoned() const { return session_.abandoned; }

  /// Shows the terminal a message of the station's own, unless a session has its screen.
  void announce(const std::string& text);

  int merit() const override { return (active() ? 2 : 0) + (abandoned() ? 0 : 1); }
  bool suits(const Terminal& terminal) const override;
  bool sscp_has_screen() const override { return !session_.begun || session_.suspended; }
  void connect(Terminal& terminal) override;
  void disconnect() override;
  void take_record(Bytes record) override;
  bool take_line(ByteView text) override;
  void cancel_line() override;
  void take_outcome(Terminal::Ticket ticket, Sense sense) override;
  void attention() override;
  void system_request() override;
  void lose_screen() override;

 private:
  /// A BIND of LU type 0 does not say which it is, so the first chain does.
  enum class Stream : Byte { unknown, records, text };
  /// The response to a request of the normal flow. They go in order, and one with a ticket waits.
  struct Answer {
    Piu request;
    Sense sense = 0;
    std::optional<Terminal::Ticket> ticket;
  };
  /// From BIND to UNBIND.
  struct Session {
    Stream stream = Stream::unknown;
    bool begun = false;      ///< SDT has come
    bool suspended = false;  ///< By SysReq
    bool abandoned = false;
    bool logoff_due = false;
    bool screen_lost = false;   ///< What the host wrote is not on any screen, nor kept
    std::vector<Bytes> unseen;  ///< The output that awaits a terminal
  };
  /// From SDT to CLEAR.
  struct Traffic {
    std::deque<Answer> answers;
    std::deque<Bytes> input;     ///< The latest record, or every line
    bool reply_awaited = false;  ///< The terminal has been given a read command
    bool direction_wanted = false;
    bool output_refused = false;  ///< For the line that is being typed
  };

  // display_lu.cpp: the SSCP-LU session, session control and the terminal's coming and going.
  bool has_device() const override { return terminal_ != nullptr; }
  bool can_serve(const Bind& bind) const override;
  void on_activation(bool active) override;
  void on_bound() override;
  void on_unbound(Byte type) override;
  void on_traffic_reset() override;
  void on_traffic_started() override;
  void on_sscp_request(const Piu& request) override;
  void on_sscp_response(const Piu& response) override;
  void on_delivery() override { send_due(); }
  bool line_mode() const { return session_.stream == Stream::text; }
  bool shows_session() const { return terminal_ != nullptr && !sscp_has_screen(); }
  void show_banner();
  void show_session();
  void send_due();
  void send_due_to_sscp();
  void send_command(ByteView text);

  // display_traffic.cpp: the data traffic of the LU-LU session.
  void on_request(const Piu& request) override;
  void on_signal() override;
  void take_data(const Piu& request);
  bool contends_with_typing(const Piu& request);
  void settle_stream(ByteView first_chain);
  Sense check_write(const Piu& chain) const;
  void write(const Piu& chain);
  void print(const Piu& chain);
  /// False if there is no room.
  bool keep_unseen(const Bytes& output);
  void answer(const Piu& request, Sense sense, std::optional<Terminal::Ticket> ticket = {});
  void settle_answers(Sense sense);
  void send_answers();
  void send_due_to_application();
  void send_input(Rh indicators, ByteView data);

  DisplayOptions options_;
  Terminal* terminal_ = nullptr;
  Bytes sscp_message_;  ///< The last that came while there was no terminal
  std::deque<Bytes> commands_;
  Session session_;
  Traffic traffic_;
};

}  // namespace emu3745::sna
