#include "links/lan/devices.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <linux/ethtool.h>
#include <linux/if_tun.h>
#include <linux/sockios.h>
#include <net/if_arp.h>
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

/// As in libpcap's language.
std::string to_address(const MacAddress& address) {
  return fmt::format("ether dst {:02x}", fmt::join(address, ":"));
}

// LLC frames all pass: 802.3 has a length for a type, and SNA's own type is X'80D5'. The rest of a
// NIC's traffic is mostly the host's TCP, which Linux merges into frames of up to 64 KB.
std::string capture_filter(const std::vector<MacAddress>& stations, const MacAddress& host) {
  std::string filter = "ether[12:2] <= 1500 or ether[12:2] = 0x80d5 or ether multicast";
  for (const MacAddress& station : stations) {
    filter +=
        fmt::format(" or ({}{})", to_address(station), station == host ? " and len <= 1514" : "");
  }
  return filter;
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
  const bool open = activate("lo", false);
  if (open && !address()) throw Error(fmt::format("'{}' is not an Ethernet interface", name));
  if (!open || !follow(std::exchange(index_, 0))) {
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
  if (!address()) return false;
  const sockaddr_ll link{
      .sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL), .sll_ifindex = index};
  const packet_mreq promiscuous{.mr_ifindex = index, .mr_type = PACKET_MR_PROMISC};
  if (index == 0 ||
      bind(descriptor(), reinterpret_cast<const sockaddr*>(&link), sizeof link) != 0 ||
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

bool NicDevice::filter_for(const std::vector<MacAddress>& stations) {
  const std::string filter = capture_filter(stations, address().value_or(MacAddress{}));
  if (filter == filter_) return true;
  bpf_program program{};
  if (pcap_compile(handle_.get(), &program, filter.c_str(), 0, PCAP_NETMASK_UNKNOWN) != 0) {
    return false;
  }
  const bool set = pcap_setfilter(handle_.get(), &program) == 0;
  pcap_freecode(&program);
  filter_ = set ? filter : "";
  return set;
}

// Asked through our socket, since that is in the interface's network namespace.
std::optional<MacAddress> NicDevice::address() const {
  ifreq request = request_for(name_);
  if (ioctl(descriptor(), SIOCGIFHWADDR, &request) != 0) return std::nullopt;
  const sockaddr& found = request.ifr_hwaddr;
  if (found.sa_family != ARPHRD_ETHER && found.sa_family != ARPHRD_LOOPBACK) return std::nullopt;
  return lan::mac_at(as_bytes({found.sa_data, sizeof(MacAddress)}), 0);
}

std::optional<std::string> NicDevice::risk_to_other_addresses() const {
  if (access(("/sys/class/net/" + name_ + "/wireless").c_str(), F_OK) == 0) {
    return "this is Wi-Fi, which carries no address but the interface's own";
  }
  ethtool_drvinfo about{.cmd = ETHTOOL_GDRVINFO};
  ifreq request = request_for(name_);
  request.ifr_data = reinterpret_cast<char*>(&about);
  if (ioctl(descriptor(), SIOCETHTOOL, &request) != 0) return std::nullopt;
  const std::string_view driver(about.driver, strnlen(about.driver, sizeof about.driver));
  for (const std::string_view known :
       {"ena", "gve", "hv_netvsc", "ipvlan", "macvlan", "vif", "virtio_net", "vmxnet3"}) {
    if (driver != known) continue;
    return fmt::format(
        "this is a virtual interface ({}), whose switch may drop every address but its own", known);
  }
  return std::nullopt;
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
        "cannot open the TAP device '{0}': {1}; run: sudo ip tuntap add {0} mode tap user $USER "
        "&& sudo ip link set {0} up, or: {2}",
        name, cause, setcap_remedy("cap_net_admin")));
  }
  return device;
}

void reserve_nic(const std::string& name) { reservation<NicDevice>(name) = open_nic(name); }

void reserve_tap(const std::string& name) { reservation<Descriptor>(name) = open_tap(name); }

}  // namespace emu3745::links
