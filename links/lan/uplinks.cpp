#include "links/lan/uplinks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstring>

#include "core/error.hpp"
#include "links/io/udp.hpp"
#include "links/lan/devices.hpp"

namespace emu3745::links {
namespace {

constexpr int frames_at_once = 64;

/// Tells when an interface may have gone up or down, appeared or disappeared.
class InterfaceWatch {
 public:
  InterfaceWatch(Reactor& reactor, const std::string& name, std::function<void()> on_change)
      : request_(request_for(name)),
        socket_(subscribe()),
        watch_(reactor, socket_.get(), [this, on_change = std::move(on_change)] {
          // The messages are about any interface, and asking is simpler than reading them.
          std::array<char, 8192> ignored{};
          while (recv(socket_.get(), ignored.data(), ignored.size(), 0) > 0) {
          }
          on_change();
        }) {}

  /// Zero if there is no such interface.
  int index() const {
    ifreq request = request_;
    return ioctl(socket_.get(), SIOCGIFINDEX, &request) == 0 ? request.ifr_ifindex : 0;
  }
  bool running() const { return (flags().value_or(0) & IFF_RUNNING) != 0; }
  /// It exists, but nobody has set it up.
  bool down() const { return (flags().value_or(IFF_UP) & IFF_UP) == 0; }

 private:
  std::optional<int> flags() const {
    ifreq request = request_;
    if (ioctl(socket_.get(), SIOCGIFFLAGS, &request) != 0) return std::nullopt;
    return request.ifr_flags;
  }

  static int subscribe() {
    const int number = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE);
    sockaddr_nl address{.nl_family = AF_NETLINK, .nl_groups = RTMGRP_LINK};
    if (bind(number, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0) return number;
    const Descriptor failed(number);
    throw Error(fmt::format("cannot watch network interfaces: {}", std::strerror(errno)));
  }

  ifreq request_;
  Descriptor socket_;
  ReadWatch watch_;
};

/// What a NIC and a TAP device share: a carrier that follows the interface's state.
class Interface : public lan::Uplink {
 public:
  void update_carrier() {
    const bool on = ready(watch_.running());
    if (std::exchange(carrier_, on) != on) {
      const std::string remedy = watch_.down() ? "; run: sudo ip link set " + name_ + " up" : "";
      tracer_.notice(name_, on ? "carrier" : "no carrier" + remedy);
    }
    segment_.set_carrier(on);
  }

 protected:
  Interface(lan::Segment& segment, Reactor& reactor, Tracer& tracer, const std::string& name)
      : segment_(segment),
        tracer_(tracer),
        name_(name),
        watch_(reactor, name, [this] { update_carrier(); }) {}

  /// Whether frames can pass, given whether the interface is running.
  virtual bool ready(bool running) = 0;

  lan::Segment& segment_;
  Tracer& tracer_;
  std::string name_;
  InterfaceWatch watch_;

 private:
  std::optional<bool> carrier_;
};

class Nic final : public Interface {
 public:
  Nic(lan::Segment& segment, Reactor& reactor, Tracer& tracer, const std::string& name)
      : Interface(segment, reactor, tracer, name),
        drops_(tracer, name),
        device_(open_nic(name)),
        input_(reactor, device_->descriptor(), [this] { take_frames(); }) {}

  bool send(LanMedium /*medium*/, ByteView frame) override { return device_->send(frame); }

  void set_stations(const std::vector<MacAddress>& addresses) override {
    stations_ = addresses;
    apply_filter();
    const std::optional<MacAddress> own = device_->address();
    const auto foreign = [&own](const MacAddress& address) { return address != own; };
    if (!own || !std::ranges::any_of(addresses, foreign) || std::exchange(warned_, true)) return;
    if (const auto risk = device_->risk_to_other_addresses()) {
      tracer_.notice(name_, fmt::format("{}, {:02X}", *risk, fmt::join(*own, ":")));
    }
  }

 private:
  bool ready(bool running) override {
    const bool unfit = !device_->address() && watch_.index() != 0;
    if (!std::exchange(unfit_, unfit) && unfit) {
      tracer_.notice(name_, "this is no longer an Ethernet interface");
    }
    if (!running || !device_->follow(watch_.index())) return false;
    apply_filter();  // Its own address may have changed.
    return true;
  }

  void apply_filter() {
    if (!device_->filter_for(stations_)) tracer_.notice(name_, "cannot set the capture filter");
  }

  void take_frames() {
    for (int taken = 0; taken < frames_at_once; ++taken) {
      const std::optional<NicDevice::Received> frame = device_->receive();
      if (!frame) return;
      if (frame->whole) {
        segment_.arrive(LanMedium::ethernet, frame->bytes);
      } else {
        drops_.count("oversize frame");
      }
    }
  }

  lan::DropCounter drops_;
  std::shared_ptr<NicDevice> device_;
  ReadWatch input_;
  std::vector<MacAddress> stations_;
  bool warned_ = false;
  bool unfit_ = false;
};

class Tap final : public Interface {
 public:
  Tap(lan::Segment& segment, Reactor& reactor, Tracer& tracer, const std::string& name)
      : Interface(segment, reactor, tracer, name), device_(open_tap(name)) {
    input_.emplace(reactor, device_->get(), [this] { take_frames(); });
  }

  bool send(LanMedium /*medium*/, ByteView frame) override {
    return write(device_->get(), frame.data(), frame.size()) >= 0;
  }

 private:
  bool ready(bool running) override { return running && input_; }

  void take_frames() {
    for (int taken = 0; taken < frames_at_once; ++taken) {
      const ssize_t length = read(device_->get(), buffer_.data(), buffer_.size());
      if (length < 0) {
        if (errno != EAGAIN && errno != EINTR) input_.reset();  // The device has been deleted.
        return;
      }
      segment_.arrive(LanMedium::ethernet, ByteView(buffer_).first(length));
    }
  }

  std::shared_ptr<Descriptor> device_;
  std::array<Byte, longest_frame> buffer_{};
  std::optional<ReadWatch> input_;
};

class Tunnel final : public lan::Uplink {
 public:
  Tunnel(lan::Segment& segment, Reactor& reactor, Tracer& tracer, const Endpoint& local,
         const std::vector<Endpoint>& peers)
      : segment_(segment),
        drops_(tracer, "UDP " + local.text()),
        socket_(reactor, local, peers,
                [this](ByteView datagram, bool known) { take(datagram, known); }) {}

  bool carries_token_ring() const override { return true; }

  bool send(LanMedium medium, ByteView frame) override {
    Bytes datagram = to_bytes(as_bytes(signature));
    datagram.push_back(version);
    datagram.push_back(medium == LanMedium::token_ring ? token_ring : ethernet);
    append(datagram, frame);
    return socket_.send(datagram);
  }

 private:
  static constexpr std::string_view signature = "3745LN";
  static constexpr Byte version = 1;
  static constexpr Byte ethernet = 3;  // As in 802.3 and 802.5
  static constexpr Byte token_ring = 5;

  void take(ByteView datagram, bool known) {
    if (!known) return drops_.count("not from a configured peer");
    if (datagram.size() < signature.size() + 2 || !as_text(datagram).starts_with(signature)) {
      return drops_.count("not a LAN datagram of emu3745");
    }
    const ByteView rest = datagram.subspan(signature.size());
    if (rest[0] != version || (rest[1] != ethernet && rest[1] != token_ring)) {
      return drops_.count("another version of the LAN protocol");
    }
    segment_.arrive(rest[1] == ethernet ? LanMedium::ethernet : LanMedium::token_ring,
                    rest.subspan(2));
  }

  lan::Segment& segment_;
  lan::DropCounter drops_;
  UdpSocket socket_;
};

void join(lan::Segment& segment, std::unique_ptr<Interface> interface) {
  Interface& joined = *interface;
  segment.set_uplink(std::move(interface));
  joined.update_carrier();
}

}  // namespace

void join_nic(lan::Segment& segment, Reactor& reactor, Tracer& tracer, const std::string& name) {
  join(segment, std::make_unique<Nic>(segment, reactor, tracer, name));
}

void join_tap(lan::Segment& segment, Reactor& reactor, Tracer& tracer, const std::string& name) {
  join(segment, std::make_unique<Tap>(segment, reactor, tracer, name));
}

void join_udp(lan::Segment& segment, Reactor& reactor, Tracer& tracer, const Endpoint& local,
              const std::vector<Endpoint>& peers) {
  segment.set_uplink(std::make_unique<Tunnel>(segment, reactor, tracer, local, peers));
  segment.set_carrier(true);
}

}  // namespace emu3745::links
