#include "tests/peers/vtam.hpp"

#include <fmt/format.h>

#include <utility>

#include "core/ebcdic.hpp"

namespace emu3745::test {
namespace {

// The first byte of a TH.
constexpr Byte th_whole_fid1 = 0x1C;
constexpr Byte th_first_segment = 0x08;
constexpr Byte th_last_segment = 0x04;
constexpr Byte th_expedited = 0x01;
constexpr std::size_t th_size = 10;

// The first byte of an RH, and the second.
constexpr Byte rh_response = 0x80;
constexpr Byte rh_category = 0x60;
constexpr Byte rh_session_control = 0x60;
constexpr Byte rh_network_control = 0x20;
constexpr Byte rh_definite_responses = 0xA0;
constexpr Byte rh_pacing = 0x01;

std::string unspaced(const std::string& hex) { return to_hex(from_hex(hex)); }

}  // namespace

std::string in_ebcdic(std::string_view text) { return to_hex(to_ebcdic(text)); }

// --- Procedures ---

void Vtam::hook() {
  channel.hook();
  active_.clear();
  sessions_.clear();
}

Vtam::Activation Vtam::activate_ncp(Halfword ncp, const std::string& name) {
  active_[ncp] = false;
  session(sscp, ncp) = {};
  const std::string answer = control(sscp, ncp, "110255 050000000001");
  const std::string padded = in_ebcdic(fmt::format("{:8}", name));
  if (answer != "1101" + padded && answer != "1102" + padded) {
    throw Error("VTAM loads the NCP again after the ACTPU response " + answer);
  }
  control(sscp, ncp, "A0");
  service(ncp, fmt::format("010211 {:04X} 01 {}", ncp, in_ebcdic("01/01/80.00100.00.00")));
  // Attention is not delayed while the network is brought up.
  if (ncp == local_ncp_) service(ncp, fmt::format("010211 {:04X} 05 0000", ncp));
  return static_cast<Activation>(from_hex(answer)[1]);
}

void Vtam::activate_link(Halfword link) {
  service(link & ~element_mask, fmt::format("01020A {:04X}", link));
}

void Vtam::contact(Halfword ncp, Halfword station) {
  service(ncp, fmt::format("010201 {:04X}", station));
  expect(ncp, sscp, fmt::format("0B0000 010280 {:04X} 01", station));
}

void Vtam::contact_remote(Halfword link, Halfword remote) {
  const Halfword local = link & ~element_mask;
  service(local, fmt::format("010211 {:04X} 02 {:02X}", link, remote / (element_mask + 1)));
  contact(local, remote);
}

void Vtam::activate_pu(Halfword pu) {
  contact(pu & ~element_mask, pu);
  control(sscp, pu, "110101 050000000001");
}

void Vtam::take_call(Halfword pu, Halfword lu) {
  const Halfword ncp = pu & ~element_mask;
  // Address C1, MAXOUT and PASSLIM 1, and the MAXDATA of TK4-'s stations.
  service(ncp, fmt::format("010211 {:04X} 03 C1 02 00 01 01 00 00 00 0EC4", pu));
  activate_pu(pu);
  service(ncp, fmt::format("010219 {:04X} 01 80 {:04X}", pu, lu));
  service(ncp, fmt::format("010211 {:04X} 04 02 00 00 02", lu));
}

void Vtam::end_call(Halfword link, Halfword pu) {
  const Halfword ncp = pu & ~element_mask;
  service(ncp, fmt::format("01021A {:04X} 00 80", pu));
  service(ncp, fmt::format("010202 {:04X}", pu));
  service(ncp, fmt::format("01020F {:04X}", link));
}

std::string Vtam::bind(const std::string& parameters, const std::string& name) {
  return fmt::format("3101 {} 00 {:02X} {} 00", parameters, name.size(), in_ebcdic(name));
}

void Vtam::open(Halfword application, Halfword lu, const std::string& parameters,
                const std::string& name, int window) {
  session(application, lu) = {.window = window, .credit = window};
  control(application, lu, bind(parameters, name));
  control(application, lu, "A0");
}

void Vtam::close(Halfword application, Halfword lu) {
  control(application, lu, "A1");
  control(application, lu, "3201");
}

std::string Vtam::control(Halfword from, Halfword to, const std::string& ru) {
  send(from, to, "6B8000" + ru);
  const std::string response = receive(to, from);
  if (!response.starts_with("EB8000" + ru.substr(0, 2))) {
    throw Error(fmt::format("{:04X} answers {} with {}", to, ru, response));
  }
  return response.substr(6);
}

std::string Vtam::ask(Halfword ncp, const std::string& ru) {
  send(sscp, ncp, "0B8000" + ru);
  // The NCP's own requests keep their places.
  std::list<Bytes>& bius = session(sscp, ncp).bius;
  while (bius.empty() || (bius.back()[0] & rh_response) == 0) take(channel.receive());
  std::string response = to_hex(bius.back());
  bius.pop_back();
  return response;
}

void Vtam::service(Halfword ncp, const std::string& ru) {
  const std::string response = ask(ncp, ru);
  // ISTINCVA and ISTINCV2 take it well that a link is active, or answers calls, already.
  const bool is_so_already =
      response == "8F90000815000001020A" || response == "8F900008150000010216";
  if (!is_so_already && !response.starts_with("8B8000" + ru.substr(0, 6))) {
    throw Error(fmt::format("{:04X} answers {} with {}", ncp, ru, response));
  }
}

// --- Sending ---

void Vtam::transmit(Halfword from, Halfword to, bool expedited, Halfword sequence, ByteView biu) {
  Bytes piu{static_cast<Byte>(th_whole_fid1 | (expedited ? th_expedited : 0)), 0};
  for (const Halfword field : {to, from, sequence, static_cast<Halfword>(biu.size())}) {
    append_halfword(piu, field);
  }
  append(piu, biu);
  channel.queue(std::move(piu));
}

void Vtam::send(Halfword from, Halfword to, const std::string& rh_and_ru) {
  Session& half = session(from, to);
  Bytes biu = from_hex(rh_and_ru);
  const Byte category = biu[0] & rh_category;
  const bool expedited = category == rh_session_control || category == rh_network_control;
  // ISTZAF1B asks for a pacing response with the first request of each window.
  if (!expedited && half.window != 0) {
    while (half.credit == 0) take(channel.receive());
    if (half.credit-- % half.window == 0) biu[1] |= rh_pacing;
  }
  transmit(from, to, expedited, ++half.sent[expedited ? 1 : 0], biu);
}

void Vtam::respond(Halfword from, Halfword to) {
  transmit(from, to, false, session(from, to).to_answer, from_hex("838000"));
}

// --- Receiving ---

std::string Vtam::receive(Halfword from, Halfword to) {
  std::list<Bytes>& bius = session(to, from).bius;
  while (bius.empty()) take(channel.receive());
  std::string first = to_hex(bius.front());
  bius.pop_front();
  return first;
}

void Vtam::expect(Halfword from, Halfword to, const std::string& rh_and_ru) {
  if (const std::string biu = receive(from, to); biu != unspaced(rh_and_ru)) {
    throw Error(fmt::format("{:04X} sent {}, and not {}", from, biu, rh_and_ru));
  }
}

void Vtam::take(const Bytes& piu) {
  const Halfword origin = get_halfword(piu, 4);
  const Halfword sequence = get_halfword(piu, 6);
  const bool expedited = (piu[0] & th_expedited) != 0;
  Session& from = session(get_halfword(piu, 2), origin);
  if (((piu[0] & th_first_segment) != 0) != from.segments.empty()) {
    throw Error("a segment is out of order: " + to_hex(piu));
  }
  append(from.segments, ByteView(piu).subspan(th_size));
  if ((piu[0] & th_last_segment) == 0) return;
  if ((piu[0] & th_first_segment) == 0) ++segmented_bius;
  Bytes biu = std::exchange(from.segments, {});

  if ((biu.at(0) & rh_response) != 0) {
    if (active_.contains(origin) && to_hex(biu).starts_with("EB800011")) active_[origin] = true;
    if (!active_[origin & ~element_mask]) return;
    return take_response(from, expedited, sequence, std::move(biu));
  }
  if ((origin & element_mask) == 0 && take_notice(origin, sequence, biu)) return;
  if (!active_[origin & ~element_mask]) return;
  // ISTZGF0B and ISTZIFID answer a gap with sense 2001. The SSCP's session with an LU has no order.
  const bool is_numbered = get_halfword(piu, 2) != sscp || (origin & element_mask) == 0;
  if (!expedited && is_numbered && sequence != ++from.received) {
    throw Error(fmt::format("number {} is due, but not in {}", from.received, to_hex(piu)));
  }
  from.to_answer = sequence;
  from.bius.push_back(std::move(biu));
}

void Vtam::take_response(Session& from, bool expedited, Halfword sequence, Bytes biu) {
  if ((biu.at(1) & rh_pacing) != 0) {
    if (from.credit >= from.window) throw Error("a pacing response that nobody has asked for");
    ++pacing_responses;
    from.credit += from.window;
    biu[1] &= ~rh_pacing;
    if ((biu[1] & rh_definite_responses) == 0) return;
  }
  if (sequence == 0 || sequence > from.sent[expedited ? 1 : 0]) {
    throw Error(fmt::format("no request has the number {} of {}", sequence, to_hex(biu)));
  }
  from.bius.push_back(std::move(biu));
}

bool Vtam::take_notice(Halfword ncp, Halfword sequence, ByteView biu) {
  const std::string ru = to_hex(biu.subspan(3));
  if ((biu[0] & rh_category) == rh_network_control) {
    const bool shutdown_complete = ru.starts_with("07");
    if (shutdown_complete) channel.slowdown = false;
    return !active_[ncp] || ru.starts_with("50");
  }
  const bool enters = ru == fmt::format("010214{:04X}", ncp);
  const bool leaves = ru == fmt::format("010215{:04X}", ncp);
  const bool is_record = ru.starts_with("010381");
  if (!active_[ncp] || !(enters || leaves || is_record)) return false;
  if (Halfword& last = session(sscp, ncp).received; sequence != ++last) {
    throw Error(fmt::format("number {} is due, but {} has {}", last, ru, sequence));
  }
  if (enters) ++slowdowns;
  if (ncp == local_ncp_ && !is_record) channel.slowdown = enters;
  return true;
}

}  // namespace emu3745::test
