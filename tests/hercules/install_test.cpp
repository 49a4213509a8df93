#include <fmt/format.h>

#include "tests/s370/hercules.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

TEST_CASE("the installed command builds a module that Hercules finds by the device type") {
  const TempDir prefix;
  REQUIRE(run({"cmake", "-DCMAKE_INSTALL_PREFIX=" + prefix.path(), "-P",
               build_path("hercules/cmake_install.cmake")})
              .status == 0);
  const std::string command = prefix.path("bin/emu3745-install-hercules-module");
  const Outcome built = run({command, "--directory", "modules"}, {.directory = prefix.path()});
  INFO(built.err);
  REQUIRE(built.status == 0);
  CHECK_THAT(built.out, contains("modules/hdt3745.so\n0660 3745"));

  const TcpServer controller;
  const Hercules host(
      fmt::format("MODPATH {}\n0660 3745 port={}", prefix.path("modules"), controller.port()));
  CHECK(as_text(controller.accept().receive(8)) == "EMU3745H");

  const Outcome lost = run({command, "--hercules", prefix.path("none")});
  CHECK(lost.status == 1);
  CHECK_THAT(lost.err, contains("there is no Hercules"));
}

}  // namespace
}  // namespace emu3745::test
