// The host's network devices. Only opening one takes a privilege, so one that is reserved while the
// process has it stays open for good, and is what later openings get.
#pragma once

#include <net/if.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/lan_frame.hpp"

struct pcap;

namespace emu3745::links {

/// Jumbo frames are passed on, so that an adapter can count them as its manual says.
inline constexpr int longest_frame = 9216;

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  ~Descriptor();
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  int get() const { return number_; }

 private:
  int number_;
};

/// Throws Error if no interface could have the name.
ifreq request_for(const std::string& name);

/// A NIC through libpcap: promiscuous, immediate and inbound only.
class NicDevice {
 public:
  struct Received {
    ByteView bytes;  ///< Until the next is asked for
    bool whole = true;
  };

  explicit NicDevice(const std::string& name);

  /// Moves to the interface that has the name now, if it has been removed and made again.
  /// False if that is not an Ethernet interface.
  bool follow(int index);
  /// Has the kernel keep back the Ethernet V2 frames that are for none of `stations`. False if it
  /// cannot.
  bool filter_for(const std::vector<MacAddress>& stations);
  bool send(ByteView frame);
  std::optional<Received> receive();
  int descriptor() const;
  /// The interface's own. Nothing if it has gone or is not Ethernet.
  std::optional<MacAddress> address() const;
  /// Why frames with any other address may be lost, if there is a known reason.
  std::optional<std::string> risk_to_other_addresses() const;

 private:
  /// False if the interface is down.
  bool activate(const std::string& interface, bool promiscuous);

  std::string name_;
  int index_ = 0;
  std::string filter_;
  std::unique_ptr<pcap, void (*)(pcap*)> handle_;
};

// These throw an Error that names the device and the remedy.
std::shared_ptr<NicDevice> open_nic(const std::string& name);
/// It is created if it does not exist and the process may.
std::shared_ptr<Descriptor> open_tap(const std::string& name);
void reserve_nic(const std::string& name);
void reserve_tap(const std::string& name);

}  // namespace emu3745::links
