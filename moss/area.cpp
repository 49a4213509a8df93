// The MOSS area: the IPL record, the configuration data and the two mailboxes (Appendix D).
#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "moss/displays.hpp"
#include "moss/layout.hpp"
#include "moss/moss.hpp"

namespace emu3745::moss {
namespace {

using namespace layout;
using channel_adapter::Adapter;
using MossRequest = ccu::Ccu3745::MossRequest;

static_assert(static_cast<unsigned>(IplCause::power_on) == whypower &&
              static_cast<unsigned>(IplCause::write_ipl) == whyhost &&
              static_cast<unsigned>(IplCause::hardstop) == whystop &&
              static_cast<unsigned>(IplCause::program) == whyprog &&
              static_cast<unsigned>(IplCause::operator_request) == whyoper);

constexpr std::size_t longest_record = 256;
constexpr std::size_t most_requests = 16;
constexpr int most_lines = 512;

bool on_ioc2(const Adapter& adapter) {
  return channel_adapter::bus_of(adapter.options().number) == BusId::ioc2;
}

/// The part that the IPL record and an entry of the configuration data have in common.
void write_addressing(const Adapter& adapter, std::span<Byte> entry) {
  static_assert(iplcaptr - iplcanum == cdfptr - cdfnum);
  constexpr Byte ioc1_pointers = 0x30, ioc2_pointers = 0x60;
  const Byte code = channel_adapter::code_of(adapter.options().number);
  entry[cdfnum] = adapter.options().number;
  entry[cdftype] = adapter.options().type;
  put_halfword(entry, cdfioh,
               (on_ioc2(adapter) ? byte0_bit(0) : 0) |
                   channel_adapter::AdapterGroup::ioh_adapter_address << 11);
  put_halfword(entry, cdfsel, code << channel_adapter::out7::code_shift);
  entry[cdfptr] = (on_ioc2(adapter) ? ioc2_pointers : ioc1_pointers) + code;
}

void write_entry(const Adapter& adapter, std::span<Byte> entry) {
  write_addressing(adapter, entry);
  for (std::size_t side = 0; side < adapter.interface_count(); ++side) {
    entry[cdfnsca + side] = adapter.nsc_address(side);
    entry[cdfchana + side] = static_cast<Byte>(adapter.channel_type(side));
  }
  if (adapter.interface_count() > 1) entry[cdfflags] |= cdftps;
  if (const auto esc = adapter.options().esc) {
    entry[cdfflags] |= cdfesc;
    entry[cdfesclo] = esc->low;
    entry[cdfeschi] = esc->high;
  }
}

// Chapter 5, "Line Addressing". An HPTSS has the address of the scanner with its number.
Byte scanner_address(int line) {
  constexpr int first_hptss = 1024;
  const int scanner = line < first_hptss ? line / 32 : (line - first_hptss) / 2;
  return (scanner / 4 % 2 == 0 ? 0 : bit(0)) | (scanner % 2 == 0 ? 0x10 : 0x20) |
         (scanner / 8 * 2 + scanner % 4 / 2);
}

bool is_sent(Byte command) {
  constexpr std::array sent{micds,    mipiu, miwrap,   miunwrap, miconla, midisla,  migetbuf,
                            mifrebuf, mioff, mion,     midisca,  miconca, michains, miparms,
                            micdf,    miiml, mirollin, midisk,   miinfo,  midump};
  return std::ranges::count(sent, command) != 0;
}

}  // namespace

Address Moss::area_address() const { return hardware_.storage.size() - mosssize; }
std::span<Byte> Moss::area() const { return hardware_.storage.bytes().last(mosssize); }

void Moss::write_configuration() {
  const std::span<Byte> bytes = area();
  std::ranges::fill(bytes.subspan(cdfcas), 0);
  for (int number = 1; number <= channel_adapter::most_adapters; ++number) {
    const std::span<Byte> entry = bytes.subspan(cdfcas + (number - 1) * cdfcalen, cdfcalen);
    entry[cdfnum] = number;
    if (const Adapter* installed = adapter(number)) write_entry(*installed, entry);
  }
  for (const int line : hardware_.lines) {
    if (line < most_lines) bytes[cdflines + line / 8] |= bit(line % 8);
    for (const auto& [first, table] : {std::pair{1024, cdfhptss}, std::pair{1056, cdfether}}) {
      if (line >= first && line < first + 16) bytes[table + (line - first) / 8] |= bit(line % 8);
    }
  }
  std::size_t at = cdfports;
  for (const IplPort& port : settings_.ipl_ports) {
    put_halfword(bytes, at + cdfpline, port.line);
    bytes[at + cdfpaddr] = port.address;
    bytes[at + cdfpioh] = scanner_address(port.line);
    at += cdfptlen;
  }
}

void Moss::write_ipl_record(const Adapter* selected) {
  const std::span<Byte> bytes = area();
  const Origin& origin = state_.origin;
  std::ranges::fill(bytes, 0);
  bytes[iplvers] = mossvers;
  bytes[iplfrom] = origin.from;
  if (selected != nullptr) write_addressing(*selected, bytes.subspan(iplcanum));
  bytes[iplcause] = static_cast<Byte>(state_.cause);
  put_halfword(bytes, iplline, origin.from == fromlink ? origin.unit : 0);
  put_fullword(bytes, iplstore, hardware_.storage.size());
  put_fullword(bytes, iplentry, origin.entry);
  put_fullword(bytes, ipltext, origin.length);
  put_halfword(bytes, iplmodel, settings_.model);
  write_configuration();
}

// Appendix F has room for 8 adapters and 16 ports. Any others follow in a second group.
std::string Moss::enabled_ports(bool links_loaded) const {
  std::string adapters;
  for (int number = 1; number <= channel_adapter::most_adapters; ++number) {
    const Adapter* one = adapter(number);
    adapters += one == nullptr ? 'U' : one->enabled(0) || one->enabled(1) ? 'Y' : 'N';
  }
  std::string ports(links_loaded ? settings_.ipl_ports.size() : 0, 'Y');
  ports.resize(cdfptmax, 'N');
  const auto halves = [](const std::string& all, char absent) {
    const std::size_t half = all.size() / 2;
    const bool more = all.find_first_not_of(absent, half) != std::string::npos;
    return all.substr(0, half) + (more ? " " + all.substr(half) : "");
  };
  return fmt::format("ENABLED CA {} L {}", halves(adapters, 'U'), halves(ports, 'N'));
}

// --- The Out mailbox ---

void Moss::take_out_mailbox() {
  const std::span<Byte> mailbox = area().subspan(mossout, mbsize);
  mailbox[mbstatus] = perform(mailbox);
  if ((mailbox[mbflags] & mbnotify) != 0) hardware_.ccu.raise(MossRequest::service_response_level4);
}

Byte Moss::perform(std::span<Byte> mailbox) {
  const Address address = get_fullword(mailbox, mbaddr) & address_mask;
  const Address length = get_fullword(mailbox, mblength) & address_mask;
  const bool fits = length <= longest_record && hardware_.storage.contains(address, length);
  const ByteView record = fits ? hardware_.storage.bytes().subspan(address, length) : ByteView{};
  const auto show = [&](std::string_view title) {
    if (fits) say(fmt::format("{} {}", title, to_hex(record)));
    return fits ? mbdone : mbbadprm;
  };
  switch (mailbox[mbcmd]) {
    case mofallbk:
    case mofbswap:
    case mocdfswp:
    case moreswap:
      say(fmt::format("MAILBOX COMMAND {:02X} REFUSED: NO FALLBACK OR PORT SWAP", mailbox[mbcmd]));
      return mbrefuse;
    case mopiu: return show("PIU");
    case mober: state_.errors = true; return show("BOX ERROR RECORD");
    case mowrap: return show("WRAP TEST RESULTS");
    case motime: return show("TIME/DATE");
    case mobufs: say("BUFFERS NOW AVAILABLE"); return mbdone;
    case moparms:
      if (!fits) return mbbadprm;
      state_.parameters = to_bytes(record);
      send({.command = miparms});
      return mbdone;
    case mocdf:
      write_configuration();
      send({.command = micdf});
      return mbdone;
    case moinit:
      if (state_.stage != Stage::running) return mbrefuse;
      if (state_.errors || mailbox[mbcode] != 0) {
        panel_.show(display_code::errors, "IPL COMPLETE + ERRORS");
      } else {
        panel_.show(display_code::complete, "IPL COMPLETE");
      }
      return mbdone;
    case modisk:
      if (!has_program()) return mbfailed;
      stop_for_ipl(IplCause::program);
      state_.from_disk = true;
      return mbdone;
    case modump:
      if (!dump_to_disk(dump_header(IplCause::program).encode())) return mbfailed;
      send({.command = midump});
      return mbdone;
    case moloaded:
      if (state_.stage == Stage::running && mailbox[mbcode] == fromstor) {
        return load_from_storage(mailbox);
      }
      [[fallthrough]];
    case morollin:
    case moinfo: return state_.stage == Stage::loading ? perform_for_loader(mailbox) : mbrefuse;
    default: say(fmt::format("MAILBOX COMMAND {:02X} IS UNKNOWN", mailbox[mbcmd])); return mbbadcmd;
  }
}

Byte Moss::perform_for_loader(std::span<Byte> mailbox) {
  const Address address = get_fullword(mailbox, mbaddr) & address_mask;
  const Address length = get_fullword(mailbox, mblength) & address_mask;
  const Halfword unit = get_halfword(mailbox, mbunit);
  const Byte code = mailbox[mbcode];
  if (mailbox[mbcmd] == moinfo) return take_information(code, unit);

  if (mailbox[mbcmd] == moloaded) {
    const bool known = code == fromlink || (code == fromchan && adapter(unit) != nullptr);
    if (!known || length > cldporg || address >= length) return mbbadprm;
    program_loaded({.from = code, .unit = unit, .entry = address, .length = length});
    return mbdone;
  }

  const Address buffer = get_fullword(mailbox, mbdata) & address_mask;
  if (length > longest_record || !hardware_.storage.contains(buffer, length)) return mbbadprm;
  const std::size_t size = DumpHeader::size + hardware_.storage.size();
  const std::size_t given =
      std::min<std::size_t>(length, size - std::min<std::size_t>(size, address));
  for (std::size_t i = 0; i < given; ++i) {
    hardware_.storage.bytes()[buffer + i] = dump_byte(address + i);
  }
  put_fullword(mailbox, mblength, given);
  return mbdone;
}

// A running program has taken a load by link, and it is all in storage.
Byte Moss::load_from_storage(std::span<Byte> mailbox) {
  const Origin origin{.from = fromlink,
                      .unit = get_halfword(mailbox, mbunit),
                      .entry = get_fullword(mailbox, mbaddr) & address_mask,
                      .length = get_fullword(mailbox, mblength) & address_mask};
  const Address text = get_fullword(mailbox, mbdata) & address_mask;
  if (origin.length > cldporg || !hardware_.storage.contains(text, origin.length)) return mbbadprm;
  if (origin.entry >= origin.length || origin.entry % 2 != 0) {
    panel_.show(display_code::errors,
                fmt::format("LOAD FAILED ON L {:03}: NO VALID ENTRY POINT", origin.unit));
    return mbbadprm;
  }
  const std::span<Byte> storage = hardware_.storage.bytes();
  std::memmove(storage.data(), storage.data() + text, origin.length);
  state_.cause = IplCause::program;
  state_.errors = false;
  program_loaded(origin);
  return mbdone;
}

Byte Moss::take_information(Byte code, Halfword unit) {
  Origin& origin = state_.origin;
  const auto port = [&origin] {
    return origin.from == fromlink ? fmt::format("L {:03}", origin.unit)
                                   : fmt::format("CA {}", origin.unit);
  };
  switch (code) {
    case inforedy: loader_ready(); break;
    case infoca:
      origin = {.from = fromchan, .unit = unit};
      panel_.show(display_code::channel_ipl, "CA IPL DETECTED ON " + port());
      break;
    case infolink:
      origin = {.from = fromlink, .unit = unit};
      panel_.show(display_code::link_ipl, "LINK IPL DETECTED ON " + port());
      break;
    case infoload: say("LOAD IN PROGRESS ON " + port()); break;
    case infobig:
      panel_.show(display_code::errors,
                  fmt::format("LOAD FAILED ON {}: THE TEXT EXCEEDS {} BYTES", port(), cldporg));
      break;
    case infobad:
      panel_.show(display_code::errors,
                  fmt::format("LOAD FAILED ON {}: NO VALID ENTRY POINT", port()));
      break;
    case infolong:
      panel_.show(display_code::errors,
                  fmt::format("LOAD FAILED ON {}: A REQUEST IS TOO LONG", port()));
      break;
    case infodisk:
      if (has_program()) load_from_disk();
      break;
    default: return mbbadprm;
  }
  return mbdone;
}

// --- The In mailbox ---

bool Moss::send(const Request& request) {
  const bool for_adapter = request.command == midisca || request.command == miconca;
  std::string_view refusal;
  if (!is_sent(request.command)) refusal = "THIS MOSS DOES NOT SEND IT";
  if (for_adapter && adapter(request.unit) == nullptr) refusal = "NO SUCH CHANNEL ADAPTER";
  if (state_.requests.size() >= most_requests) refusal = "THE PROGRAM DOES NOT ANSWER";
  if (state_.stage != Stage::loading && state_.stage != Stage::running) refusal = "NO PROGRAM RUNS";
  if (!refusal.empty()) {
    say(fmt::format("MAILBOX COMMAND {:02X} REFUSED: {}", request.command, refusal));
    return false;
  }
  state_.requests.push_back(request);
  if (state_.requests.size() == 1) fill_in_mailbox();
  return true;
}

void Moss::fill_in_mailbox() {
  const Request& request = state_.requests.front();
  const std::span<Byte> mailbox = area().subspan(mossin, mbsize);
  std::ranges::fill(mailbox, 0);
  mailbox[mbcmd] = request.command;
  put_halfword(mailbox, mbunit, request.unit);
  std::ranges::copy(request.data, mailbox.begin() + mbdata);
  if (request.command == micds) write_configuration();
  hardware_.ccu.raise(MossRequest::service_request_level4);
}

void Moss::take_response() {
  if (state_.requests.empty()) return;
  const Request request = state_.requests.front();
  state_.requests.pop_front();
  const Byte status = area()[mossin + mbstatus];
  Adapter* subject = adapter(request.unit);
  if (status != mbdone) {
    say(fmt::format("THE PROGRAM ANSWERED MAILBOX COMMAND {:02X} WITH {}", request.command,
                    status));
  } else if (subject != nullptr && (request.command == midisca || request.command == miconca)) {
    subject->set_moss_enable(0, request.command == miconca);
    subject->set_moss_enable(1, request.command == miconca);
  } else if (request.command == michains) {
    for (channel_adapter::AdapterGroup* group : hardware_.groups) group->build_chains();
  } else if (request.command == midisk) {
    stop_for_ipl(IplCause::operator_request);
    state_.from_disk = true;
  }
  if (!state_.requests.empty()) fill_in_mailbox();
}

}  // namespace emu3745::moss
