// A 3274 between a host and telnet clients that are both scripted in hexadecimal.
#pragma once

#include <algorithm>
#include <utility>

#include "core/ebcdic.hpp"
#include "sna/telnet/tn3270.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {

using Pius = std::vector<Bytes>;

inline Pius pius(const std::vector<std::string>& texts) {
  Pius all;
  for (const std::string& text : texts) all.push_back(from_hex(text));
  return all;
}

inline std::string ascii(std::string_view text) { return to_hex(as_bytes(text)); }
inline std::string ebcdic(std::string_view text) { return to_hex(to_ebcdic(text)); }

/// Profiles 3, brackets, flip-flop, no pacing, RUs of 1,024 bytes inbound, and 24 rows of 80.
inline const std::string usual_bind =
    "3101 0303 B190 3080 0000 87F8 0000 02 0000000000 18500000 7E00";

/// What TSO makes of any mode of FM profile 3 that is not a display's (IKTCAS23).
inline const std::string line_mode_bind =
    "3101 0303 B190 3040 0000 0000 0000 00 0000000000 00000000 0000";

struct Client {
  explicit Client(sna::LuPool& pool)
      : session(pool, [this](ByteView bytes) { append(received, bytes); }) {}

  /// Returns what has come since the last call, its answer included.
  Bytes send(const std::string& hex = "") {
    for (const Byte byte : from_hex(hex)) session.receive({&byte, 1});
    return std::exchange(received, {});
  }
  /// The functions are BIND-IMAGE 00, RESPONSES 02 and SYSREQ 04.
  Bytes negotiate_extended(const std::string& functions, const std::string& type = "IBM-3278-2") {
    send("FFFB28 FFFA28 0207" + ascii(type) + "FFF0");
    return send("FFFA28 0307" + functions + "FFF0");
  }
  Bytes negotiate_plain(const std::string& type = "IBM-3278-2") {
    return send("FFFC28 FFFB18 FFFA1800" + ascii(type) + "FFF0 FFFB19 FFFD19 FFFB00 FFFD00");
  }

  Bytes received;
  sna::telnet::Tn3270Session session;
};

class ClusterRig : private sna::DataLink {
 public:
  explicit ClusterRig(const sna::DisplayOptions& options = {})
      : ClusterRig(
            sna::ControlUnitOptions{
                .name = "PU", .lu_names = {"LU2", "LU3", "LU4"}, .display = options},
            0) {}
  static ClusterRig of(const sna::ControlUnitOptions& options) { return {options, 0}; }

  /// Acknowledges and returns all that the station has to send.
  Pius sent() {
    Pius all;
    while (!queue_.empty()) {
      for (Bytes& piu : std::exchange(queue_, {})) all.push_back(std::move(piu));
      unit.pu.on_acknowledged();
    }
    return all;
  }
  Pius host(const std::string& hex) {
    unit.pu.on_piu(from_hex(hex));
    return sent();
  }
  /// On LU 2's normal flow, with sequence number 1: an RH and an RU.
  Pius normal(const std::string& hex) { return host("2C00 0201 0001" + hex); }
  /// A session control request to LU 2, which must get a positive response.
  void control(const std::string& ru, const std::string& origin = "01") {
    const Pius answer = host("2D00 02" + origin + "0001 6B8000" + ru);
    REQUIRE(answer.size() == 1);
    REQUIRE(to_bytes(ByteView(answer[0]).subspan(6, 4)) == from_hex("EB8000" + ru.substr(0, 2)));
  }
  void activate() {
    host("2D00 0000 0001 6B8000 110101050000000001");
    control("0D0101", "00");
  }
  void bind(const std::string& image = usual_bind) {
    control(image);
    control("A0");
  }
  /// Whether LU 2 takes the BIND, which it must otherwise refuse with 0821. No session is left.
  bool accepts(const std::string& image) {
    const Pius answer = host("2D00 0201 0001 6B8000" + image);
    if (answer == pius({"2D00 0102 0001 EF9000 08210000" + to_hex(from_hex(image)).substr(0, 6)}))
      return false;
    REQUIRE(answer == pius({"2D00 0102 0001 EB8000 31"}));
    control("3201");
    return true;
  }
  /// A plain client, in session on LU 2.
  Client& log_on(const std::string& image = usual_bind) {
    activate();
    client.emplace(pool).negotiate_plain();
    bind(image);
    client->send();
    return *client;
  }

  std::size_t backlog() const override { return queue_.size(); }
  bool busy = false;
  Scheduler scheduler;
  sna::ControlUnit unit;
  sna::LuPool pool;

 private:
  ClusterRig(const sna::ControlUnitOptions& options, int /*not the other*/)
      : unit(options, &scheduler) {
    unit.pu.connect(*this);
    pool.add(unit);
  }

  bool send(Bytes piu) override {
    queue_.push_back(std::move(piu));
    return true;
  }
  void set_busy(bool on) override { busy = on; }
  void answer_xid(Bytes /*xid*/) override {}
  void answer_connect(bool /*accept*/) override {}
  void disconnect() override {}

  Pius queue_;

 public:
  std::optional<Client> client;
};

/// The negative response to ClusterRig::normal() with these first bytes of data.
inline Pius refusal(const std::string& sense, const std::string& data) {
  return pius({"2C00 0102 0001 879000" + sense + "0000" + data});
}
inline const Pius accepted = pius({"2C00 0102 0001 838000"});

inline bool holds(const Bytes& bytes, const Bytes& part) {
  return std::search(bytes.begin(), bytes.end(), part.begin(), part.end()) != bytes.end();
}

}  // namespace emu3745::test
