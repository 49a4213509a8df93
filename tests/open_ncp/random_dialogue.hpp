// A seeded dialogue for a Comparison: mostly what VTAM and a station would do, and often not.
#pragma once

#include <random>

#include "tests/open_ncp/comparison.hpp"

namespace emu3745::test {

class RandomDialogue {
 public:
  struct Addresses {
    Halfword link = 0x8001;
    Halfword pu = 0x8002;
    std::vector<Halfword> lus = {0x8004, 0x8005};
    Halfword unused = 0x8040;
    bool type_1 = false;
    Byte no_lu = 9;  ///< A local address
  };

  RandomDialogue(Comparison& comparison, unsigned seed, Addresses addresses)
      : c_(comparison), random_(seed), at_(std::move(addresses)) {}

  void step() {
    const unsigned kind = below(100);
    if (kind < 3) {
      change_ncp_session();
    } else if (kind < 13) {
      ask_for_service();
    } else if (kind < 15) {
      repeat_channel_program();
    } else if (kind < 16) {
      lose_station();
    } else if (kind < 55 || !c_.ibm.up) {
      if (!c_.ibm.up && chance(50)) return bring_up();
      std::vector<Bytes> pius(chance(75) ? 1 : 2 + below(4));
      for (Bytes& piu : pius) piu = host_piu();
      c_.write(pius);
    } else if (kind < 88 && !unanswered_.empty()) {
      answer();
    } else {
      c_.station_sends(station_piu());
    }
    note_requests();
  }

 private:
  // The standard's distributions differ between libraries, and its engines do not.
  unsigned below(std::size_t limit) { return random_() % limit; }
  bool chance(unsigned percent) { return below(100) < percent; }
  template <class T>
  T one_of(const std::vector<T>& choices) {
    return choices[below(choices.size())];
  }
  std::string data(std::size_t length) {
    Bytes bytes(length);
    for (Byte& each : bytes) each = low_byte(random_());
    return to_hex(bytes);
  }

  void note_requests() {
    for (const Bytes& piu : std::exchange(c_.ibm.received, {})) {
      constexpr Byte begins_biu = 0x08, response = 0x80;
      if ((piu[0] & begins_biu) != 0 && (piu[th_size()] & response) == 0)
        unanswered_.push_back(piu);
    }
  }
  std::size_t th_size() const { return at_.type_1 ? 2 : 6; }

  void bring_up() {
    c_.control("110201050000000001", 3s);
    c_.control("A0");
    c_.service("01020A", at_.link, "", 3s);
    c_.service("010201", at_.pu, "", 4s);
  }

  // What is refused leaves the numbering as it was, so a cold ACTPU is followed by an ERP.
  void change_ncp_session() {
    const auto ru =
        one_of<std::string>({"110101050000000001", "110701050000000001", "12", "A0", "A1"});
    c_.control(ru, 3s);
    if (ru[0] == '1') bring_up();
  }

  void ask_for_service() {
    const auto header = one_of<std::string>(
        {"01020A", "01020B", "010201", "010202", "010201", "010211", "01027F", "010401", "010016"});
    const bool for_link = header == "01020A" || header == "01020B";
    const Halfword address = chance(75) ? (for_link ? at_.link : at_.pu)
                                        : one_of<Halfword>({Comparison::ncp, at_.unused, 0x1000});
    if (chance(5)) {
      c_.write({fid1(Comparison::ncp, Comparison::sscp, c_.sequence + 5, "0B800001020A8001")});
    } else {
      c_.service(header, address, header == "010211" ? "07" : "", 8s);
    }
  }

  void repeat_channel_program() {
    if (chance(50)) {
      c_.step("the last read again", [](Side& side) { side.host->read(true); });
      return;
    }
    std::vector<Bytes> pius{host_piu()};
    c_.write(pius);
    note_requests();
    pius.push_back(host_piu());
    c_.step("the last write again, and " + to_hex(pius[1]).substr(0, 80),
            [&](Side& side) { side.host->write(pius, true); });
  }

  void lose_station() {
    const std::vector<Bytes> pius{host_piu(), host_piu()};
    c_.step(
        fmt::format("the station is switched off, and the host writes {} {}",
                    to_hex(pius[0]).substr(0, 80), to_hex(pius[1]).substr(0, 80)),
        [&](Side& side) {
          side.station->link.set_present(false);
          side.host->write(pius);
        },
        70s);
    c_.step("it is switched on", [](Side& side) { side.station->link.set_present(true); });
    unanswered_.clear();
  }

  Bytes host_piu() {
    const Halfword lu = one_of(at_.lus);
    const unsigned kind = below(100);
    const Halfword application =
        chance(93) ? Comparison::application : Comparison::other_application;
    const auto command = [&](Halfword to, Halfword from, const std::string& ru) {
      return fid1(to, from, ++c_.identifier, "6B8000" + ru, 0x1D);
    };
    if (kind < 4)
      return command(at_.pu, Comparison::sscp,
                     one_of<std::string>({"110101", "110101", "110201", "12"}));
    if (kind < 6)
      return fid1(at_.pu, chance(80) ? Comparison::sscp : application, below(9),
                  "0B8000410304" + data(4));
    if (kind < 11) {
      return command(lu, chance(90) ? Comparison::sscp : application,
                     one_of<std::string>({"0D0101", "0D0201", "0D0201", "0D0301", "0E01"}));
    }
    if (kind < 26) {
      const std::string bind = "31010303B190308000008585";
      return command(lu, application,
                     one_of<std::string>({bind, bind, bind, bind, "A0", "A1", "3201"}));
    }
    if (kind < 28)
      return fid1(one_of<Halfword>({at_.unused, at_.link, 0x2001}), application, 1,
                  "038000" + data(5));
    if (kind < 31) return fid1(lu, application, ++c_.identifier, "4B8000C900010000", 0x1D);

    const Halfword from = kind < 42 ? Comparison::sscp : application;
    if (chance(15))
      return fid1(lu, from, below(9),
                  one_of<std::string>({"838000", "830100", "838100", "879000081B0000"}));
    const auto rh = one_of<std::string>({"038000", "038000", "038100", "039000", "039100", "029000",
                                         "029100", "018000", "030000", "0320C0", "4B8000"});
    const std::size_t length = chance(70)   ? 3 + below(30)
                               : chance(50) ? 225 + below(40)
                                            : 3 + below(700);
    Halfword& number = numbers_[lu];
    return fid1(lu, from, chance(95) ? ++number : below(9), rh + data(length),
                chance(97) ? 0x1C : one_of<Byte>({0x18, 0x14}));
  }

  void answer() {
    const Bytes request = unanswered_.front();
    unanswered_.erase(unanswered_.begin());
    const std::size_t rh = th_size();
    Bytes piu(request.begin(), request.begin() + rh);
    piu[0] |= 0x0C;
    if (!at_.type_1) std::swap(piu[2], piu[3]);
    const bool negative = chance(12), command = (request[rh] & 0x60) != 0;
    const Byte form = (request[rh + 1] & 0xA1) | (negative ? 0x10 : 0);
    if (form == 0) return;
    const bool only_pacing = (request[rh + 1] & 0x10) != 0 && !negative;
    if (only_pacing && (form & 1) == 0) return;
    append(piu, Bytes{low_byte(request[rh] | 0x83 | (negative ? 0x04 : 0)),
                      only_pacing ? Byte{1} : form, 0});
    if (negative) append(piu, from_hex("08120000"));
    if (command) piu.push_back(request[rh + 3]);
    if (command && !negative && request[rh + 3] == 0x31) numbers_.clear();
    c_.station_sends(piu);
  }

  Bytes station_piu() {
    const Byte flags = chance(80) ? 0x0C : one_of<Byte>({0x08, 0x00, 0x04, 0x0D});
    const std::string biu =
        one_of<std::string>({"038000", "039020", "030000", "4B8000", "838000", "830100"}) +
        data(chance(80) ? 3 + below(20) : 3 + below(250));
    if (at_.type_1) {
      return from_hex(
          fmt::format("{:02X}{:02X}{}", 0x30 | flags,
                      one_of<Byte>({0xC0, 0xC2, 0x40, 0x42, low_byte(0xC0 | at_.no_lu)}), biu));
    }
    if (chance(4))
      return from_hex(one_of<std::string>({"2C00010200", "2C000102000103", "1C00" + biu + "0000"}));
    return fid2(one_of<Byte>({0, 1, 1, 1, 1, 7}), one_of<Byte>({0, 2, 2, 2, 3, 3, at_.no_lu}),
                below(99), biu, 0x20 | flags);
  }

  Comparison& c_;
  std::mt19937 random_;
  Addresses at_;
  std::vector<Bytes> unanswered_;
  std::map<Halfword, Halfword> numbers_;
};

}  // namespace emu3745::test
