#include "links/bsc/bare_line.hpp"

#include "core/bsc_code.hpp"

namespace emu3745::links {

void BareBscLine::on_bytes(ByteView bytes) {
  Characters wire;
  for (const Bytes& transmission : framer_.add(bytes)) {
    wire.bytes.push_back(bsc_code::leading_pad);
    append(wire.bytes, transmission);
  }
  if (!wire.bytes.empty()) post(std::move(wire));
}

void BareBscLine::on_down() {
  framer_ = {};
  set_carrier(false);
}

void BareBscLine::on_frame(Frame&& /*frame*/) { notice("the framing of a 2703 carries only BSC"); }

void BareBscLine::on_characters(ByteView characters) {
  for (const Bytes& transmission : stripper_.add(characters)) {
    send(transmission);
    // The line has turned around, so whatever the peer left unfinished is over.
    framer_ = {};
  }
}

void BareBscLine::on_leads(DteLeads leads) {
  if (!leads.rts) stripper_ = {};
}

}  // namespace emu3745::links
