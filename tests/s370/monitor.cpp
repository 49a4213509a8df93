#include "tests/s370/monitor.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "tests/s370/channel_program.hpp"

namespace emu3745::test::s370 {
namespace {

constexpr Byte punch_card = 0x01;
constexpr Byte read_card = 0x02;

constexpr Fullword report_area = 0x38;  // From the I/O old PSW on
constexpr Fullword reader_loop = 0x300;
constexpr Fullword order_area = 0x400;
constexpr Fullword punch_list = 0x1000;

void add_card(Bytes& deck, ByteView contents) {
  append(deck, contents);
  deck.resize(deck.size() + card_size - contents.size());
}

Bytes deck_for_order(ByteView code) {
  if (code.size() > card_size) throw Error("the instructions do not fit a card");
  Bytes order = to_bytes(code);
  while (order.size() < card_size) append_halfword(order, 0x0700);  // NOPR
  Bytes deck;
  add_card(deck, ccw(read_card, order_area, 0, card_size));
  add_card(deck, order);
  return deck;
}

}  // namespace

Bytes ccw(Byte command, Fullword address, Byte flags, Halfword count) {
  Bytes word;
  append_fullword(word, Fullword{command} << 24 | address);
  append_halfword(word, make_halfword(flags, 0));
  append_halfword(word, count);
  return word;
}

// It spins for the punch, because Hyperion does not wake a waiting CPU for one channel's
// interruption while that of a masked channel is pending.
Bytes monitor_image() {
  static const std::pair<Fullword, const char*> text[] = {
      {0x000, "00000000 00000200"},  //         Restart new PSW: NEXT
      {0x068, "00020000 00000BAD"},  //         Program new PSW: disabled wait
      {0x200, "D203 0048 0340"},     // NEXT    MVC   CAW,=A(LOOP)
      {0x206, "9C00 04FC"},          //         SIO   READER
      {0x20A, "D203 007C 0344"},     // WAIT    MVC   IONEW+4,=A(WOKEN)
      {0x210, "8200 0320"},          //         LPSW  ANY
      {0x214, "D501 003A 0208"},     // WOKEN   CLC   IOOLD+2(2),=Y(READER)
      {0x21A, "4780 0400"},          //         BE    ORDER
      {0x21E, "D703 004C 004C"},     //         XC    MARK,MARK
      {0x224, "D203 0048 0348"},     //         MVC   CAW,=A(REPORT)
      {0x22A, "41E0 020A"},          //         LA    14,WAIT
      {0x22E, "50E0 007C"},          // PUNCH   ST    14,IONEW+4
      {0x232, "9C00 05FD"},          //         SIO   PUNCH
      {0x236, "8200 0328"},          //         LPSW  ONLY5
      {0x23A, "47F0 023A"},          // SPIN    B     SPIN
      {0x300, "02000380 40000050"},  // LOOP    CCW   READ,CCWS,CC,80
      {0x308, "08000380 00000001"},  //         CCW   TIC,CCWS
      {0x310, "01000038 00000050"},  // REPORT  CCW   PUNCH,IOOLD,0,80
      {0x320, "FE020000 00000000"},  // ANY     Wait for any channel
      {0x328, "04000000 0000023A"},  // ONLY5   Spin, enabled for channel 5
      {0x330, "00020000 00000000"},  // STOP    Disabled wait
      {0x340, "00000300 00000214 00000310 00001000"},
      {0x450, "0510"},            //            BALR  1,0     After the 80 bytes of ORDER
      {0x452, "5010 004C"},       //            ST    1,MARK  The condition code
      {0x456, "D203 0048 034C"},  //            MVC   CAW,=A(LIST)
      {0x45C, "41E0 0200"},       //            LA    14,NEXT
      {0x460, "47F0 022E"},       //            B     PUNCH
  };
  Bytes image(punch_list);
  for (const auto& [address, hex] : text) std::ranges::copy(from_hex(hex), &image[address]);
  return image;
}

Bytes deck_to_store(Fullword address, ByteView data) {
  Bytes deck;
  while (!data.empty()) {
    // A card of CCWs, and the cards that they read.
    Bytes words;
    Bytes cards;
    while (!data.empty() && words.size() < card_size - 8) {
      const ByteView part = data.first(std::min(card_size, data.size()));
      append(words, ccw(read_card, address, chain_command | suppress_length, part.size()));
      add_card(cards, part);
      address += part.size();
      data = data.subspan(part.size());
    }
    append(words, ccw(transfer_in_channel, reader_loop, 0, 1));
    add_card(deck, words);
    append(deck, cards);
  }
  return deck;
}

Bytes deck_to_execute(ByteView code, Fullword address, std::size_t length) {
  Bytes list = ccw(punch_card, report_area, length > 0 ? chain_command : 0, card_size);
  for (std::size_t at = 0; at < length; at += card_size) {
    const bool last = at + card_size >= length;
    append(list, ccw(punch_card, address + at, last ? 0 : chain_command, card_size));
  }
  if (punch_list + list.size() > first_free_address) {
    throw Error(fmt::format("{} bytes are too many to punch at once", length));
  }
  Bytes deck = deck_to_store(punch_list, list);
  append(deck, deck_for_order(code));
  return deck;
}

Bytes deck_to_stop() { return deck_for_order(from_hex("8200 0330")); }

Report::Report(ByteView card)
    : is_interruption(card[0x4C - report_area] == 0),
      condition_code(card[0x4C - report_area] >> 4 & 3),
      device(get_halfword(card, 0x3A - report_area)),
      next_ccw(get_fullword(card, 0x40 - report_area) & 0xFFFFFF),
      status(card[0x44 - report_area]),
      channel_status(card[0x45 - report_area]),
      residual(get_halfword(card, 0x46 - report_area)) {}

}  // namespace emu3745::test::s370
