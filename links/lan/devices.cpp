#include "links/lan/devices.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <linux/if_tun.h>
#include <netinet/in.h>
#include <netpacket/packet.h>
#include <pcap/pcap.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <map>
#include <utility>

#include "core/error.hpp"

namespace emu3745::links {
namespace {

std::string setcap_remedy(std::string_view capabilities) {
  std::array<char, 4096> path{};
  const ssize_t length = readlink("/proc/self/exe", path.data(), path.size() - 1);
  return fmt::format("sudo setcap {}+ep {}", capabilities, length > 0 ? path.data() : "emu3745");
}

template <class Device>
std::shared_ptr<Device>& reservation(const std::string& name) {
  static std::map<std::string, std::shared_ptr<Device>> devices;
  return devices[name];
}

}  // namespace

Descriptor::~Descriptor() { close(number_); }

ifreq request_for(const std::string& name) {
  if (name.empty() || name.size() >= IFNAMSIZ) {
    throw Error(fmt::format("'{}' is not the name of a network interface", name));
  }
  ifreq request{};
  name.copy(request.ifr_name, IFNAMSIZ - 1);
  return request;
}

NicDevice::NicDevice(const std::string& name)
    : name_(name),
      index_(static_cast<int>(if_nametoindex(request_for(name).ifr_name))),
      handle_(nullptr, pcap_close) {
  if (index_ == 0) {
    throw Error(
        fmt::format("there is no network interface '{}' ('ip link' lists them); opening one "
                    "needs root or: {}",
                    name, setcap_remedy("cap_net_raw")));
  }
  if (activate(name, true)) return;
  // libpcap refuses an interface that is down, and the privilege may be gone when it comes up.
  if (!activate("lo", false) || !follow(std::exchange(index_, 0))) {
    throw Error(fmt::format("cannot open {0}, which is down; run: sudo ip link set {0} up", name));
  }
}

bool NicDevice::activate(const std::string& interface, bool promiscuous) {
  std::array<char, PCAP_ERRBUF_SIZE> message{};
  handle_.reset(pcap_create(interface.c_str(), message.data()));
  pcap_t* const handle = handle_.get();
  if (handle == nullptr) throw Error(fmt::format("cannot open {}: {}", name_, message.data()));
  pcap_set_snaplen(handle, longest_frame);
  pcap_set_promisc(handle, promiscuous ? 1 : 0);
  pcap_set_immediate_mode(handle, 1);
  pcap_set_buffer_size(handle, 8 << 20);
  const int result = pcap_activate(handle);
  if (result == PCAP_ERROR_IFACE_NOT_UP) return false;
  if (result == PCAP_ERROR_PERM_DENIED || result == PCAP_ERROR_PROMISC_PERM_DENIED) {
    throw Error(fmt::format("not permitted to open the network interface '{}'; run: {}", name_,
                            setcap_remedy("cap_net_raw")));
  }
  if (result < 0 || pcap_setdirection(handle, PCAP_D_IN) != 0 ||
      pcap_setnonblock(handle, 1, message.data()) != 0) {
    throw Error(fmt::format("cannot open {}: {}", name_, pcap_geterr(handle)));
  }
  if (pcap_datalink(handle) != DLT_EN10MB) {
    throw Error(fmt::format("'{}' is not an Ethernet interface", name_));
  }
  return true;
}

// Binding libpcap's socket again takes no privilege, as a new handle would.
bool NicDevice::follow(int index) {
  if (index == index_) return true;
  const sockaddr_ll address{
      .sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL), .sll_ifindex = index};
  const packet_mreq promiscuous{.mr_ifindex = index, .mr_type = PACKET_MR_PROMISC};
  if (index == 0 ||
      bind(descriptor(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0 ||
      setsockopt(descriptor(), SOL_PACKET, PACKET_ADD_MEMBERSHIP, &promiscuous,
                 sizeof promiscuous) != 0) {
    return false;
  }
  index_ = index;
  while (receive()) {
    // These are from the interface that it has left.
  }
  return true;
}

bool NicDevice::send(ByteView frame) {
  return pcap_inject(handle_.get(), frame.data(), frame.size()) >= 0;
}

// An error means that the interface has gone, which its carrier shows.
std::optional<NicDevice::Received> NicDevice::receive() {
  pcap_pkthdr* header = nullptr;
  const Byte* bytes = nullptr;
  if (pcap_next_ex(handle_.get(), &header, &bytes) <= 0) return std::nullopt;
  return Received{{bytes, header->caplen}, header->caplen >= header->len};
}

int NicDevice::descriptor() const { return pcap_get_selectable_fd(handle_.get()); }

std::shared_ptr<NicDevice> open_nic(const std::string& name) {
  if (const auto& reserved = reservation<NicDevice>(name)) return reserved;
  return std::make_shared<NicDevice>(name);
}

std::shared_ptr<Descriptor> open_tap(const std::string& name) {
  if (const auto& reserved = reservation<Descriptor>(name)) return reserved;
  ifreq request = request_for(name);
  request.ifr_flags = IFF_TAP | IFF_NO_PI;
  auto device = std::make_shared<Descriptor>(open("/dev/net/tun", O_RDWR | O_NONBLOCK | O_CLOEXEC));
  if (device->get() < 0 || ioctl(device->get(), TUNSETIFF, &request) != 0) {
    const std::string cause = std::strerror(errno);
    throw Error(fmt::format(
        "cannot open the TAP device '{0}': {1}; run: sudo ip tuntap add {0} mode tap user $USER, "
        "or: {2}",
        name, cause, setcap_remedy("cap_net_admin")));
  }
  return device;
}

void reserve_nic(const std::string& name) { reservation<NicDevice>(name) = open_nic(name); }

void reserve_tap(const std::string& name) { reservation<Descriptor>(name) = open_tap(name); }

}  // namespace emu3745::links
