// The path of docs/mvs-ibm-ncp.md: s3270 logs on to TSO, from real Hercules. There is no
// MVS here, so the host's PIUs are those that the named modules of its source build.
#include "tests/peers/running_controller.hpp"
#include "tests/peers/vtam.hpp"
#include "tests/support/s3270.hpp"

namespace emu3745::test {
namespace {

// Network addresses.
constexpr Halfword tcas = 0x0801;
constexpr Halfword tso_user = 0x0802;
constexpr Halfword hjs3705 = 0x8000;
constexpr Halfword sdlc_line = 0x8001;
constexpr Halfword sdlc3274 = 0x8002;
constexpr Halfword sdlcpa01 = 0x8004;

// IKTCAS23 replaces the default mode INTERACT, and the mode S3270, and keeps TK4-'s MHP3278E.
const std::string tso_line_mode = "0303 B190 3040 000000000000 000000000000000000000000";
const std::string tso_non_sna = "0202 7140 2000 000000000000 000000000000000000000000";
const std::string tso_display = "0303 B190 3080 000085850000 028000000000185018500200";

class Mvs {
 public:
  explicit Mvs(Hercules& hercules) : vtam_(hercules, 0x660, hjs3705) {}

  /// After `v net,act,id=hjs3705`.
  void activate(const Load& ncp) {
    REQUIRE(vtam_.channel.needs_load());
    vtam_.channel.load(ncp);
    vtam_.hook();
    vtam_.activate_ncp(hjs3705, "HJS3705");
    vtam_.activate_link(sdlc_line);
    vtam_.activate_pu(sdlc3274);
    vtam_.activate_lu(sdlcpa01);
  }

  /// TCAS takes the terminal, and passes it to the user's address space (IKTXINIT).
  void log_on(const std::string& parameters) {
    vtam_.open(tcas, sdlcpa01, parameters, "TSO");
    close(tcas);
    vtam_.open(tso_user, sdlcpa01, parameters, "TSO0001");
  }
  void refused_logon(const std::string& parameters, const std::string& answer) {
    vtam_.send(tcas, sdlcpa01, "6B8000" + Vtam::bind(parameters, "TSO"));
    expect(tcas, "EF9000" + answer);
    // ISTINCU7 makes a USS message a 3270 write.
    vtam_.send(Vtam::sscp, sdlcpa01, "038000 F5C21D40" + in_ebcdic("SESSION NOT BOUND"));
    expect(Vtam::sscp, "838000");
  }
  void close(Halfword application) { vtam_.close(application, sdlcpa01); }

  /// A chain of TSO's, which asks for a definite response. `indicators` is the RH's last byte.
  void write(const std::string& indicators, const std::string& data) {
    vtam_.send(tso_user, sdlcpa01, "0380" + indicators + data);
    expect(tso_user, "838000");
  }
  /// A message of IKT3270O's, with begin and end bracket as IKTOMLU2 sends it.
  void write_screen(const std::string& text) {
    write("C0", "F5C1 115D7F 1D40 114040 1DC8" + in_ebcdic(text) + "1D40 11C150 13");
  }
  /// ISTINCU0 takes a command only as a test request.
  void expect_command(const std::string& text) {
    expect(Vtam::sscp, "038000 016C6102" + in_ebcdic(text));
    vtam_.respond(Vtam::sscp, sdlcpa01);
    vtam_.channel.flush();
  }
  void expect(Halfword to, const std::string& rh_and_ru) { vtam_.expect(sdlcpa01, to, rh_and_ru); }

 private:
  Vtam vtam_;
};

/// The host answers only when the test says so, and s3270 must not wait for it.
void open_window(S3270& client, std::uint16_t port, const std::string& prefix) {
  client.act("Toggle(aidWait,clear)");
  client.connect(port, prefix + "C1L02@");
}

TEST_CASE("s3270 logs on to TSO through IBM's NCP from Hercules, as the manual says") {
  const std::optional<Load> image = ncp_load();
  if (!image) return;
  RunningController controller(with_host_type(shipped_config("3705-3274.yaml"), "hercules"));
  Hercules hercules(controller.for_hercules("0660 3745 model=3705 port=37051"));
  const std::uint16_t port = controller.port(32741);
  Mvs mvs(hercules);
  mvs.activate(*image);

  // LOGAPPL=TSO logs the LU on in line mode (IKTTOMRT), before anybody has connected.
  mvs.log_on(tso_line_mode);
  mvs.write("80", "15" + in_ebcdic("IKJ56700A ENTER USERID -") + "15");
  S3270 first("3279-4");
  open_window(first, port, "");
  first.await("IKJ56700A ENTER USERID -");
  first.enter("herc01");
  mvs.expect(tso_user, "039000" + in_ebcdic("herc01") + "15");
  mvs.write("00", in_ebcdic("ENTER CURRENT PASSWORD FOR HERC01-") + "2415");
  first.await("PASSWORD FOR HERC01-");
  first.act("String(\"cul8tr\")");
  CHECK_THAT(first.act("Ascii()"), contains("herc01") && !contains("cul8tr"));
  first.act("Enter()");
  mvs.expect(tso_user, "039000" + in_ebcdic("cul8tr") + "15");
  mvs.write("00", "14" + in_ebcdic("READY") + "15");
  CHECK_THAT(first.await("READY"), !contains("cul8tr"));
  first.enter("logoff");
  mvs.expect(tso_user, "039000" + in_ebcdic("logoff") + "15");
  mvs.close(tso_user);

  // A mode that is not for SNA fails, and a display's works.
  first.await("LU C1L02");
  first.enter("logon applid(tso) logmode(s3270)");
  mvs.expect_command("logon applid(tso) logmode(s3270)");
  mvs.refused_logon(tso_non_sna, "08210000 310102");
  first.await("SESSION NOT BOUND");
  first.enter("logon applid(tso) logmode(mhp3278e)");
  mvs.expect_command("logon applid(tso) logmode(mhp3278e)");
  const auto display_logon = [&mvs](S3270& client, const std::string& user) {
    mvs.log_on(tso_display);
    mvs.write_screen("IKJ56700A ENTER USERID -");
    client.await("IKJ56700A ENTER USERID -");
    CHECK_THAT(client.act("Query(ScreenCurSize)"), contains("data: 24 80"));
    client.enter(user);
    mvs.expect(tso_user, "0390A0 7DC1D6 11405A" + in_ebcdic(user));
    mvs.write("40", "F1C1 11C260 1DC8" + in_ebcdic(user + " LOGON IN PROGRESS") + "1D40 13");
    client.await(user + " LOGON IN PROGRESS");
  };
  display_logon(first, "HERC01");

  // Without HOLD(YES), ISTINCF4 would now have the PU deactivated.
  first.kill();
  mvs.expect_command("LOGOFF HOLD(YES)");
  mvs.close(tso_user);

  S3270 second("3278-5");
  open_window(second, port, "N:");
  CHECK_THAT(second.await("LU C1L02"), !contains("HERC01"));
  second.enter("tso2");
  mvs.expect_command("tso2");
  display_logon(second, "HERC02");
}

}  // namespace
}  // namespace emu3745::test
