#include "channel_adapter/bsc_monitor.hpp"

#include "channel_adapter/registers.hpp"
#include "core/bsc_code.hpp"

namespace emu3745::channel_adapter {
namespace {

constexpr Byte codes = monitor::ascii | monitor::ebcdic;
constexpr Byte syns_that_end = 4;

}  // namespace

void BscMonitor::set(Byte latches) {
  latches_ = latches & monitor::all;
  counting_syns_ = (latches & monitor::syn) != 0;
  syns_ = 0;
}

bool BscMonitor::watching() const { return (latches_ & codes) != 0; }

BscMonitor::Verdict BscMonitor::see(Byte character) {
  const bool ebcdic = (latches_ & monitor::ebcdic) != 0;
  const bool after_dle = (latches_ & monitor::dle_remember) != 0;
  const bool syn = counting_syns_ && character == (ebcdic ? bsc_code::syn : bsc_code::ascii::syn);

  latches_ &=
      after_dle && character == bsc_code::stx ? 0 : codes;  // Transparent text is not watched
  if (character == bsc_code::dle) latches_ |= monitor::dle_remember;
  if (syn) latches_ |= monitor::syn;
  syns_ = syn ? syns_ + 1 : 0;

  if (character == bsc_code::etx || character == (ebcdic ? bsc_code::etb : bsc_code::ascii::etb)) {
    return Verdict::end_of_block;
  }
  return syns_ >= syns_that_end ? Verdict::four_syns : Verdict::go_on;
}

void BscMonitor::describe(Fields& fields) {
  fields("latches", latches_)("counting_syns", counting_syns_)("syns", syns_);
}

}  // namespace emu3745::channel_adapter
