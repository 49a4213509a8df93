// Real Hercules as VTAM, a controller's process, and s3270 as the user.
#pragma once

#include <fmt/format.h>

#include "tests/peers/running_controller.hpp"
#include "tests/peers/vtam.hpp"
#include "tests/support/s3270.hpp"

namespace emu3745::test::vtam_rig {

inline constexpr Halfword device = 0x660;
inline constexpr Halfword tcas = 0x0801;
inline constexpr Halfword tso_user = 0x0802;

// The resources of HJS3705, and of our deck in its shape.
inline constexpr Halfword ncp = 0x8000;
inline constexpr Halfword line = 0x8001;
inline constexpr Halfword pu = 0x8002;
inline constexpr Halfword lu = 0x8004;

/// A display's mode with RUs of up to 1,024 bytes in both directions.
inline const std::string display = "0303 B190 3080 000087870000 028000000000185018500200";

inline const std::string no_attention_delay = "010211 8000 05 0000";

/// `operands` sift down from the GROUP.
inline std::string one_line(const HostBuffers& host, const std::string& operands = "DIAL=NO") {
  return fmt::format(R"(         BUILD NEWNAME=OPEN16,MAXSUBA=31,SUBAREA=16,TYPGEN=NCP-LR
         HOST  MAXBFRU={},UNITSZ={},BFRPAD={},STATMOD=YES
         GROUP LNCTL=SDLC,{}
LINE1    LINE
PU1      PU
LU1      LU
         GENEND
)",
                     host.units, host.unit_size, host.pad, operands);
}

/// A deck in a file, with the source of a hand-made table if there is one.
class Deck {
 public:
  explicit Deck(const std::string& text, const std::string& table = "")
      : keys_("source: " + folder_.write("deck", text)) {
    if (!table.empty()) keys_ += ", addresses: " + folder_.write("table", table);
  }
  std::string section(const std::string& cabling) const {
    return fmt::format("ncp: {{{}, {}}}\n", keys_, cabling);
  }

 private:
  TempDir folder_;
  std::string keys_;
};

inline std::string channel_adapter(int type, int model = 3745) {
  return fmt::format(
      "model: {}\nchannel_adapters:\n"
      "  - {{number: 1, type: {}, interfaces: [{{address: 0660, host: {{type: hercules, listen: "
      "3745}}}}]}}\n",
      model, type);
}

inline const std::string line_with_3274 =
    "lines: [{line: 0, paced: false, attach: {type: 3274, listen: 32741, lus: 1}}]\n";

/// Text in which no stretch is like another.
inline std::string numbered_text(char mark, std::size_t size) {
  std::string text;
  for (int count = 0; text.size() < size; ++count) text += fmt::format("{}{}.", mark, count);
  return text.substr(0, size);
}

/// The user of one display, and what the host does for that user.
class User {
 public:
  User(Vtam& vtam, Halfword address, std::uint16_t port) : vtam_(vtam), lu_(address) {
    client.act("Toggle(aidWait,clear)");
    client.connect(port);
  }

  /// TCAS takes the terminal, and passes it to the user's address space. `window` is VPACING.
  void log_on(int window) {
    vtam_.activate_lu(lu_);
    client.await("L02");
    client.enter("logon applid(tso)");
    vtam_.expect(lu_, Vtam::sscp, "038000" + in_ebcdic("logon applid(tso)"));
    vtam_.respond(Vtam::sscp, lu_);
    vtam_.open(tcas, lu_, display, "TSO", window);
    vtam_.close(tcas, lu_);
    vtam_.open(tso_user, lu_, display, "TSO0001", window);
  }

  /// Fills 15 rows with a chain of three RUs, and takes 700 characters from the field below them.
  void converse() {
    const char mark = static_cast<char>('A' + screens_++);
    const std::string text = numbered_text(mark, 1200);
    vtam_.send(tso_user, lu_, "0290C0 F5C3" + in_ebcdic(text.substr(0, 700)));
    vtam_.send(tso_user, lu_, "009000" + in_ebcdic(text.substr(700, 40)));
    vtam_.send(tso_user, lu_, "018000" + in_ebcdic(text.substr(740)) + "1D40 13 11 5D7F 1D60");
    vtam_.expect(lu_, tso_user, "838000");
    CHECK_THAT(joined_rows(), Catch::Matchers::StartsWith(text));

    const std::string typed = numbered_text(mark, 700);
    client.enter(typed);
    // The cursor is at 1901, and the field begins at 1201.
    vtam_.expect(lu_, tso_user, "0390A0 7D5D6D 11D2F1" + in_ebcdic(typed));
    vtam_.send(tso_user, lu_, "038040 F1C3");
    vtam_.expect(lu_, tso_user, "838000");
  }

  void log_off() { vtam_.close(tso_user, lu_); }

  S3270 client;

 private:
  std::string joined_rows() {
    const std::string label = "data: ";
    const std::string screen = client.act("Ascii()");
    std::string rows;
    for (std::size_t at = 0; (at = screen.find(label, at)) != std::string::npos;) {
      at += label.size();
      rows += screen.substr(at, screen.find('\n', at) - at);
    }
    return rows;
  }

  Vtam& vtam_;
  Halfword lu_;
  int screens_ = 0;
};

/// A controller's process with Hercules on its channel.
struct Site {
  explicit Site(const std::string& config, const HostBuffers& buffers = {}, int model = 3745,
                Halfword address = ncp)
      : controller(config),
        hercules(controller.for_hercules(fmt::format("0660 3745 model={} port=3745", model))),
        vtam(hercules, device, address, buffers) {}

  /// V NET,ACT with IBM's IFLOADRN, for an NCP that has loaded itself.
  void find_running() {
    wait_until([this] { return !vtam.channel.needs_load(); }, "the NCP to run");
    vtam.hook();
  }
  /// IFLOADRN's load of the NCP that the configuration describes.
  void load() {
    const TempDir folder;
    const std::string image = folder.path("ncp.img");
    REQUIRE(run_emu3745({"ncp", controller.config_path(), "-o", image}).status == 0);
    vtam.channel.load(image_load(image));
    vtam.hook();
  }
  Vtam::Activation activate(const std::string& name = "OPEN16") {
    const Vtam::Activation type = vtam.activate_ncp(ncp, name);
    vtam.activate_link(line);
    vtam.activate_pu(pu);
    return type;
  }
  /// V NET,INACT.
  void deactivate() {
    vtam.control(Vtam::sscp, lu, "0E");
    vtam.control(Vtam::sscp, pu, "1201");
    vtam.service(ncp, fmt::format("010202 {:04X}", pu));
  }

  RunningController controller;
  Hercules hercules;
  Vtam vtam;
};

}  // namespace emu3745::test::vtam_rig
