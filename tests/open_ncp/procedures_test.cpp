// Switched links and trunks, request by request. Where no remark says otherwise, the expected
// values are those of an NCP that IBM's generation made with such lines.
#include "tests/open_ncp/scripted_network.hpp"

namespace emu3745::test {
namespace {

constexpr Halfword dial_link = 0x8001, dial_pu = 0x8002, pool_lu = 0x8003;

generation::Network dial_network() {
  return network_of(
      "         LUPOOL NUMBER=4\n"
      "G        GROUP LNCTL=SDLC,DIAL=YES\n"
      "LINE     LINE  CALL=INOUT\n"
      "PORT     PU    PUTYPE=(1,2),MAXLU=3\n");
}

Log agreed(std::string_view header) { return {fmt::format("8B8000{}", header)}; }
Log refused(std::string_view sense, std::string_view header) {
  return {fmt::format("8F9000{}0000{}", sense, header)};
}

TEST_CASE("a call in, with the requests that come too early or too late") {
  ScriptedNetwork net(dial_network(), {.lines = {{"LINE", {0}}}});
  ScriptedStation station(net.machine.line_port(0), true, 0x5A);
  station.user.xid = from_hex("020001700017");
  const auto call = [&] {
    station.connect(true);
    return net.wait(3s);
  };
  net.activate();
  CHECK(net.ask("010216", dial_link) == refused("0817", "010216"));
  net.activate_link("LINE");
  CHECK(net.ask("01020F", dial_link) == refused("0809", "01020F"));
  CHECK(net.ask("010217", dial_link) == refused("0816", "010217"));
  CHECK(net.ask("010218", dial_link) == refused("0816", "010218"));
  CHECK(net.ask("010201", dial_pu) == refused("0809", "010201"));
  CHECK(net.ask("010202", dial_pu) == refused("0809", "010202"));
  CHECK_FALSE(station.dtr());
  CHECK(net.ask("010216", dial_link) == agreed("010216"));
  CHECK(net.ask("010216", dial_link) == refused("0815", "010216"));
  CHECK(net.ask("01020B", dial_link) == refused("081A", "01020B"));
  CHECK(station.dtr());
  const Halfword at_rest = net.free_buffers();

  CHECK(call() == Log{"0B00000102848001020001700017"});
  CHECK(net.ask("010211", dial_pu,
                "03C10200070700000001"
                "09") == agreed("010211"));
  net.contact("PORT");
  CHECK(net.command(pool_lu, net.application, "310103") == Log{"EF90000814000031"});
  CHECK(net.ask("010211", pool_lu, "040A010102") == refused("081A", "010211"));
  CHECK(net.ask("010219", dial_pu, "04808003800480058006") == refused("0812", "010219"));
  CHECK(net.ask("010219", dial_pu, "028080038040") == refused("0806", "010219"));
  CHECK(net.ask("010219", dial_pu, "028080038004") == agreed("010219"));
  CHECK(net.ask("010219", dial_pu, "01808005") == refused("0801", "010219"));
  CHECK(net.ask("010211", pool_lu, "040A010102") == agreed("010211"));
  net.command(pool_lu, net.application, "310103");
  CHECK(station.take() == Log{to_hex(fid2(0x0A, 1, net.identifier, "6B8000310103", 0x2D))});
  station.link.send(fid2(1, 0x0A, 1, "EB800031", 0x2D));
  CHECK(net.wait() == Log{"EB800031"});
  for (const Halfword number : {1, 2})
    net.write(fid1(pool_lu, net.application, number, "039000C1"));
  CHECK(station.take() == Log{"2C000A010001039100C1"});

  CHECK(net.ask("01020F", dial_link) == refused("081A", "01020F"));
  CHECK(net.ask("01021A", dial_pu, "0080") == agreed("01021A"));
  CHECK(net.ask("01021A", dial_pu, "0080") == refused("0809", "01021A"));
  CHECK(net.ask("010202", dial_pu) == agreed("010202"));
  CHECK(net.ask("01020F", dial_link) == agreed("01020F"));
  CHECK_FALSE(station.connected());
  CHECK(station.dtr());
  CHECK(net.free_buffers() == at_rest);

  // The next caller is of type 1, and hangs up.
  station.user.xid = from_hex("010001700018");
  CHECK(call() == Log{"0B00000102848001010001700018"});
  CHECK(net.ask("010211", dial_pu,
                "03C10400010100000001"
                "05") == agreed("010211"));
  net.contact("PORT");
  CHECK(net.ask("010219", dial_pu, "01808003") == agreed("010219"));
  CHECK(net.ask("010211", pool_lu, "0408010102") == agreed("010211"));
  net.command(pool_lu, net.sscp, "0D0101");
  CHECK(station.take() == Log{"3D486B80000D0101"});
  station.connect(false);
  CHECK(net.wait(3s) == Log{"0B0000010281800201", "RECMS 8002 03"});
  CHECK(net.ask("01021A", dial_pu, "0080") == agreed("01021A"));
  CHECK(net.ask("01020F", dial_link) == agreed("01020F"));

  // IBM's would report a caller that does not answer XID.
  station.link.set_present(false);
  station.connect(true);
  CHECK(net.wait(20s).empty());
  CHECK_FALSE(station.connected());
  CHECK(net.ask("010217", dial_link) == agreed("010217"));
  CHECK_FALSE(station.dtr());
  CHECK(net.ask("01020B", dial_link) == agreed("01020B"));
}

// The answers and the calls are those of IBM's NCP, run by hand with an autocall unit.
TEST_CASE("a call out is tried as often as CONNOUT says, and can be abandoned") {
  const std::optional<int> autocall = GENERATE(std::optional<int>(), std::optional(40));
  ScriptedNetwork net(dial_network(), {.lines = {{"LINE", {.number = 0, .autocall = autocall}}}});
  ScriptedStation station(net.machine.line_port(0), true);
  station.user.xid = from_hex("020001700017");
  net.activate();
  CHECK(net.ask("01020E", dial_link, "C1000003F5F0F8") == refused("0817", "01020E"));
  net.activate_link("LINE");
  if (GENERATE(false, true)) net.ask("010216", dial_link);

  CHECK(net.ask("01020E", dial_link, "C1400000") == agreed("01020E"));
  CHECK(net.ask("01020E", dial_link, "C1400000") == refused("0815", "01020E"));
  CHECK(net.ask("010218", dial_link) == agreed("010218"));

  station.call_result = CallProgress::Result::busy;
  CHECK(net.ask("01020E", dial_link, "C1000203F5F0F7", 20s) ==
        Log{"8B800001020E", "0B0000010281800201", "RECMS 8002 03"});
  CHECK(station.numbers_called == Log(3, "507"));
  CHECK(net.ask("01020F", dial_link) == refused("0809", "01020F"));
  station.call_result = CallProgress::Result::connected;
  CHECK(net.ask("01020E", dial_link, "C1000003F5F0F8") ==
        Log{"8B800001020E", "0B00000102848001020001700017"});
  CHECK(station.numbers_called.back() == "508");
  CHECK(net.ask("01020E", dial_link, "C1000003F5F0F8") == refused("0801", "01020E"));
  CHECK(net.ask("010218", dial_link) == refused("0816", "010218"));
  CHECK(net.ask("01020B", dial_link) == refused("081A", "01020B"));
  net.contact("PORT");
  if (!autocall) return;

  // A pause, a separator and the end of the number are no digits.
  CHECK(net.ask("010202", dial_pu) == agreed("010202"));
  CHECK(net.ask("01020F", dial_link) == agreed("01020F"));
  CHECK(net.ask("01020E", dial_link, "C1000006F5FAF0FDF5FC", 10s) ==
        Log{"8B800001020E", "0B00000102848001020001700017"});
  CHECK(station.numbers_called.back() == "505");
}

TEST_CASE("a trunk carries FID1s as they are, and the requests that load a remote") {
  ScriptedNetwork net(network_of("G        GROUP LNCTL=SDLC\n"
                                 "LINE     LINE\n"
                                 "REMOTE   PU    PUTYPE=4,SUBAREA=17\n"),
                      {.lines = {{"LINE", {0}}}});
  constexpr Halfword remote = 0x8800, far_lu = 0x8804;
  ScriptedStation station(net.machine.line_port(0));
  const auto sends = [&](const Bytes& piu) {
    station.link.send(piu);
    net.host.settle();
    return net.host.take();
  };
  net.activate();
  net.activate_link("LINE");
  CHECK(net.ask("010211", net.at("LINE"), "0211") == agreed("010211"));
  CHECK(net.ask("010211", net.at("LINE"), "0201") == refused("0820", "010211"));  // The host's
  CHECK(net.command(remote, net.sscp, "110201") == Log{"EF90008002000011"});
  CHECK(net.ask("010204", remote, "0102") == refused("8002", "010204"));
  net.contact("REMOTE");

  const Bytes out = fid1(far_lu, net.application, 1, "038000" + to_hex(pattern(2000)));
  net.write(out);
  CHECK(station.take() == Log{to_hex(out)});
  const Bytes in = fid1(net.application, far_lu, 1, "038000" + to_hex(pattern(500)), 0x18);
  CHECK(sends(in) == Log{to_hex(in)});
  CHECK(sends(fid1(0x9801, far_lu, 1, "038000C1")).empty());
  CHECK(sends(fid1(0x8040, far_lu, 1, "038000C1")).empty());
  CHECK(station.take() ==
        Log{"1C00880498010001000787900080040000", "1C00880480400001000787900080040000"});

  station.link.set_present(false);
  CHECK(net.write(out, 20s) == Log{"0B0000010281880001", "RECMS 8800 03", "87900080020000"});

  // It comes back with no program: it answers RIM until SIM.
  station.link.set_present(true);
  bool initialized = false;
  station.intercept = [&](ByteView frame) -> std::optional<Bytes> {
    if (initialized) return std::nullopt;
    if (frame[1] != 0x17) return from_hex("C117");
    initialized = true;
    return station.link.receive(from_hex("C193")).at(0);
  };
  CHECK(net.ask("010201", remote) == Log{"8B8000010201", "0B0000010280880002"});
  for (const auto& [header, data] :
       {std::pair{"010203", ""}, {"010204", "0102030405"}, {"010205", "00000002"}}) {
    CHECK(net.ask(header, remote, data).empty());
    CHECK(station.take() == Log{to_hex(fid1(net.ncp, net.sscp, net.sequence,
                                            fmt::format("0B8000{}8800{}", header, data)))});
    const Bytes response = fid1(net.sscp, net.ncp, net.sequence, fmt::format("8B8000{}", header));
    CHECK(sends(response) == Log{to_hex(response)});
  }
  net.contact("REMOTE");
}

// IBM's would send INOP.
TEST_CASE("a caller may hang up in place of answering DISC") {
  ScriptedNetwork net(dial_network(), {.lines = {{"LINE", {0}}}});
  ScriptedStation station(net.machine.line_port(0), true);
  station.user.xid = from_hex("020001700017");
  net.activate();
  net.activate_link("LINE");
  net.ask("010216", dial_link);
  station.connect(true);
  net.wait(3s);
  net.contact("PORT");
  station.link.set_present(false);
  CHECK(net.ask("010202", dial_pu, "", 200ms).empty());
  station.connect(false);
  CHECK(net.wait(3s) == agreed("010202"));
  CHECK(net.ask("01020F", dial_link) == agreed("01020F"));
}

}  // namespace
}  // namespace emu3745::test
