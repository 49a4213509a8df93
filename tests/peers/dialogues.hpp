// What a host says to the control programs, in plain channel programs. Status that is not what it
// should be throws Error.
#pragma once

#include <deque>

#include "tests/peers/hosts.hpp"
#include "tests/peers/station.hpp"

namespace emu3745::test {

/// Each CCW is a channel program of its own.
using Load = std::vector<s370::Word>;

/// IBM's loader and NCP. Nothing, and the test is skipped, if the volume is absent.
std::optional<Load> ncp_load();
Load relay_load();
/// Of an image file for a 3745.
Load image_load(const std::string& path);
/// Returns whether the last command ended with attention.
bool load(Host& host, const Load& steps);

/// PIUs in hex, to and from an NCP that has just been loaded.
class NcpDialogue {
 public:
  NcpDialogue(Host& host, const Load& ncp) : host_(host), attention_(load(host, ncp)) {}

  void send(const std::string& piu);
  std::string receive();

 private:
  Host& host_;
  bool attention_;
  int writes_ = 0;
  int reads_ = 0;
  std::deque<std::string> read_;
};

/// Gives every FID2 request a positive response, and then sends any data back.
std::vector<Bytes> agreeable_terminal(ByteView piu);

/// Blocks of docs/relay.md, for station C1 on line 0 as port 1.
namespace relay_port {
/// Returns once the station is up.
void open(Host& host);
void send(Host& host, ByteView data);
/// Takes attention, and reads the data.
Bytes receive(Host& host);
/// The Data block that holds `data`.
Bytes block(ByteView data);
/// A station that answers each I-field with its bytes in reverse.
std::vector<Bytes> reversing(ByteView information);
}  // namespace relay_port

}  // namespace emu3745::test
