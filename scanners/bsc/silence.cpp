#include "scanners/bsc/silence.hpp"

namespace emu3745::scanners::bsc {

void Silence::hear(Byte on_line, Byte line_control_definer, Time now) {
  mode_.data[Mode::control2] = line_control_definer << 4;
  if (now >= begins_) decoder_.restart();
  decoder_.feed(on_line);
  decoder_.drain();
  const bool padded = on_line == bsc_code::pad && decoder_.opening() == Opening::control;
  const bool over = decoder_.ended() || decoder_.awaits_pad() || padded;
  const bool under_way = !over && (decoder_.in_phase() || on_line == code_of(mode_).syn);
  begins_ = under_way ? now + longest_pause : Time{};
}

void Silence::reset() { begins_ = {}; }

}  // namespace emu3745::scanners::bsc
