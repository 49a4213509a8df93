#include "tests/links/bridges/rig.hpp"
#include "tests/support/paths.hpp"

namespace emu3745::test {

TEST_CASE("a faulty bridge or station is refused with the cause") {
  const auto refused = [](const std::string& attach, const std::string& cause) {
    const std::string text = "{model: 3745, lines: [{line: 0, attach: {" + attach + "}}]}";
    CHECK_THROWS_WITH(app::parse_config(text, "c.yaml"), contains(cause));
  };
  const std::string llc2 = "type: llc2, lan: {type: segment, name: a}, ";
  const std::string c1 = "{address: C1, mac: 400037450001";
  refused(llc2 + "stations: []", "'stations' is missing or empty");
  refused(llc2 + "stations: [{address: FF, mac: 400037450001}]", "01 to FE");
  refused(llc2 + "stations: [" + c1 + "}, " + c1 + "}]", "given twice");
  refused(llc2 + "stations: [" + c1 + "}, {address: C2, mac: 400037450001}]", "of its own");
  refused(llc2 + "stations: [{address: C1, mac: 4000}]", "twelve hex digits");
  refused(llc2 + "stations: [{address: C1, mac: 030000000001}]", "group address");
  refused(llc2 + "stations: [" + c1 + ", sap: 05}]", "a SAP is even");
  refused(llc2 + "stations: [" + c1 + ", call: true}]", "needs a 'remote_mac'");
  refused(llc2 + "llc: {t2: 2s}, stations: [" + c1 + "}]", "shorter than t1");

  const std::string dlsw = "type: dlsw, listen: 2065, stations: [" + c1 + "}], peers: ";
  refused(dlsw + "[]", "'peers' is missing or empty");
  refused(dlsw + "[router]", "not an IP address");
  refused(dlsw + "[127.0.0.1]", "its own peer");
  refused(dlsw + "[127.0.0.2, '127.0.0.2:2067']", "the same IP address");
  refused(dlsw + "[127.0.0.2], connections: 3", "1 to 2");
}

TEST_CASE("the example configurations of the bridges are good") {
  for (const char* file : {"configs/3705-llc2.yaml", "configs/3705-dlsw.yaml"}) {
    CHECK_FALSE(app::load_config(source_path(file)).attachments.empty());
  }
}

}  // namespace emu3745::test
