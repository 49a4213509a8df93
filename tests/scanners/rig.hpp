// A line adapter with a control program's view on one side and a far end on the other. Bytes are
// written in hex, as the manual gives them. Whenever time is about to pass, the adapter is saved
// and replaced by one loaded from that state, so every test also shows that no state is unlisted.
#pragma once

#include <memory>

#include "core/line_port.hpp"
#include "core/storage.hpp"
#include "core/trace.hpp"
#include "tests/support/test.hpp"

namespace emu3745 {
class IocBus;
}

namespace emu3745::test {

inline constexpr int even = 0;
inline constexpr int odd = 1;

struct Installation {
  int line = 0;  ///< From 1024, an HPTSS's. The other line of its pair is installed too
  LineSpeed speed;
  std::size_t interface_buffer = 256;
  bool option1_modem = false;
  bool x21_cable = false;
  bool local_attach = false;
  bool other_installed = true;
  bool other_dials = false;  ///< The other line is this one's autocall unit
};

class ScannerRig : trace::Sink {
 public:
  static constexpr Address mode_area = 0x2400;

  explicit ScannerRig(const Installation& installation = {});
  ~ScannerRig() override;

  // --- The program. Sides 2 and 3 are the interfaces of the other line. ---
  void put(Address address, std::string_view hex);
  std::string get(Address address, std::size_t count) const;
  std::optional<Halfword> ioh(Byte low, Halfword data = 0);
  /// Fills in the PSA and gives Start Line Initial.
  void issue(Byte code, std::string_view parameters = "", int side = even);
  /// Start Line, with the PSA left as it is.
  void start_line(Byte code, int side = even);
  /// Waits for level 2 and takes the line ID, which must be this side's. Returns the words of
  /// status that were stored, or "none" after two minutes.
  std::string status(int side = even);
  /// The first word of it.
  std::string ending(int side = even) { return status(side).substr(0, 8); }
  std::string command(Byte code, std::string_view parameters = "", int side = even);
  std::string set_mode(std::string_view data, int side = even, std::string_view more_eor = "");
  /// Set Mode and Enable, which must succeed.
  void bring_up(std::string_view mode);
  std::string halt(int side = even);
  void halt_immediate(int side = even) { start_line(0xF1, side); }
  /// Trace, for a slot of the SLVT. Its slot identifier is to be X'7777'.
  void start_trace(int slot, std::string_view parameters, bool initial = true);
  std::string trace_status(int slot);
  /// Nothing if level 2 does not come in two minutes.
  std::optional<Halfword> line_id();
  /// Nothing if level 1 is not raised.
  std::optional<Halfword> error_status();
  /// From the last instruction to now, in whole milliseconds.
  std::int64_t took() const { return (scheduler.now() - issued_) / 1ms; }
  static Address psa(int side) { return 0x2000 + 0x20 * side; }
  static Halfword id(int side) { return 0x1230 + side; }
  bool character_mode = false;

  // --- The far end ---
  void post(LineInput input);
  void post_frame(std::string_view hex, FrameEnd end = FrameEnd::good);
  void post_characters(std::string_view hex) { post(Characters{from_hex(hex)}); }
  void set_lead(bool DceLeads::*lead, bool on);
  /// Lets the transmission in progress finish, and returns it; then the far end answers.
  std::string answer(std::string_view characters);
  /// What has been sent since this was last asked: frames and other messages set off by blanks,
  /// and characters run together.
  std::string sent() { return std::exchange(sent_, {}); }
  DteLeads dte;
  bool cts_follows_rts = true;
  bool ti_follows_tc = false;
  bool loops_back = false;

  /// For a real far end in place of this one. The adapter is then never replaced.
  LinePort& give_up_port();

  void run(Duration duration);
  void reset();
  /// As if restored from a release that did not save this flag.
  void forget(std::string_view flag);
  IocBus& bus();

  Scheduler scheduler;
  Storage storage{1 << 20};
  Tracer tracer{scheduler};
  std::vector<trace::Event> traced;

 private:
  struct Hardware;
  void write(const trace::Record& record) override { traced.push_back(record.event); }
  void install();
  void replace_hardware();
  void on_output(LineOutput&& output);
  Byte interface(int side) const;
  void fill_psa(Address psa, std::string_view parameters);
  std::string await_status(Address psa, Halfword id);

  Installation installation_;
  bool owns_port_ = true;
  std::unique_ptr<Hardware> hardware_;
  DceLeads dce_{.dsr = true, .dcd = true};
  std::string sent_;
  Time issued_{};
};

// Set Mode data. The timers are 0.5 s to disable, 1 s to reply, 2 s to enable and 3 s for text.
// Buffers have a prefix of 8 bytes and room for 4; the modem supplies the clock.
inline constexpr std::string_view half_duplex = "0005 01 00 98 04 04 00 0000 000A 0014 001E";
inline constexpr std::string_view duplex = "0005 81 00 98 04 04 00 0000 000A 0014 001E";

inline constexpr std::string_view ncp_bsc = "0005 00 00 C8 04 04 00 0000 000A 0014 0000";
/// A tributary or master station whose selection, group and poll addresses are A1, B1 and C1.
inline constexpr std::string_view ep_bsc = "0005 60 00 C8 04 04 A1 B1 C1";

/// Without its blanks.
std::string packed(std::string_view hex);
/// The first word of a status.
std::string status_word(Byte scf, Byte code, Byte ses = 0, Byte lcs = 0);
/// `count` times the hex digits.
std::string repeated(std::string_view hex, std::size_t count);

}  // namespace emu3745::test
