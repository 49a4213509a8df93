#include "tests/support/wire_capture.hpp"

#include <arpa/inet.h>
#include <net/ethernet.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <netpacket/packet.h>
#include <sys/socket.h>
#include <unistd.h>

#include <sstream>

#include "core/error.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace emu3745::test {
namespace {

std::string replaced(std::string text, std::string_view word, std::string_view other) {
  for (std::size_t at = 0; (at = text.find(word, at)) != std::string::npos; at += other.size()) {
    text.replace(at, word.size(), other);
  }
  return text;
}

}  // namespace

WireCapture::WireCapture(const std::string& interface)
    : socket_(socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)),
      // A big-endian pcap file of Ethernet frames.
      file_(from_hex("A1B2C3D4 0002 0004 00000000 00000000 00040000 00000001")) {
  const int room = 256 << 20;
  setsockopt(socket_, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof room);
  const sockaddr_ll address{.sll_family = AF_PACKET,
                            .sll_protocol = htons(ETH_P_ALL),
                            .sll_ifindex = static_cast<int>(if_nametoindex(interface.c_str()))};
  if (address.sll_ifindex == 0 ||
      bind(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
    close(socket_);
    throw Error("cannot capture on " + interface);
  }
}

WireCapture::~WireCapture() { close(socket_); }

std::vector<std::string> WireCapture::decode(const std::string& filter,
                                             const std::vector<std::string>& fields) {
  Bytes frame(1 << 17);
  for (;;) {
    sockaddr_ll from{};
    socklen_t size = sizeof from;
    const ssize_t length =
        recvfrom(socket_, frame.data(), frame.size(), 0, reinterpret_cast<sockaddr*>(&from), &size);
    if (length < 0 && errno == ENETDOWN) continue;
    if (length < 0) break;
    // The loopback interface shows each frame both leaving and arriving.
    if (from.sll_hatype == ARPHRD_LOOPBACK && from.sll_pkttype == PACKET_OUTGOING) continue;
    for (const ssize_t word : {ssize_t{}, ssize_t{}, length, length}) append_fullword(file_, word);
    append(file_, ByteView(frame).first(length));
  }

  const TempDir folder;
  return decode_capture(folder.write("wire.pcap", as_text(file_)), filter, fields);
}

std::vector<std::string> decode_capture(const std::string& path, const std::string& filter,
                                        const std::vector<std::string>& fields) {
  std::vector<std::string> command = {"tshark", "-n", "-r", path, "-Y", filter, "-T", "fields"};
  for (const std::string& field : fields) command.insert(command.end(), {"-e", field});
  const Outcome outcome = run(command);
  if (outcome.status != 0) throw Error("tshark failed: " + outcome.err);
  std::vector<std::string> lines;
  std::istringstream text(replaced(replaced(outcome.out, "True", "1"), "False", "0"));
  for (std::string line; std::getline(text, line);) lines.push_back(line);
  return lines;
}

}  // namespace emu3745::test
