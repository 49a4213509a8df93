#include <fcntl.h>
#include <fmt/format.h>
#include <sys/ioctl.h>
#include <termios.h>

#include <cstring>
#include <map>

#include "core/error.hpp"
#include "links/start_stop/device_line.hpp"

namespace emu3745::links {
namespace {

const std::map<unsigned, speed_t> serial_speeds{
    {50, B50},       {75, B75},        {110, B110},   {134, B134},     {150, B150},
    {200, B200},     {300, B300},      {600, B600},   {1200, B1200},   {1800, B1800},
    {2400, B2400},   {4800, B4800},    {9600, B9600}, {19200, B19200}, {38400, B38400},
    {57600, B57600}, {115200, B115200}};

constexpr int fewest_data_bits = 5;
constexpr std::array<tcflag_t, 4> character_sizes{CS5, CS6, CS7, CS8};
/// In the order of SerialOptions::Carrier.
constexpr std::array<int, 4> carrier_leads{0, TIOCM_CAR, TIOCM_DSR, TIOCM_CTS};

}  // namespace

void check_serial_speed(unsigned speed) {
  if (serial_speeds.contains(speed)) return;
  std::string known;
  for (const auto& entry : serial_speeds) known += fmt::format(" {}", entry.first);
  throw Error("a serial device runs at one of" + known);
}

SerialLine::SerialLine(const DeviceSetup& setup, LinePort& port, SerialOptions options)
    : DeviceLine(setup, port), options_(std::move(options)) {
  check_serial_speed(options_.speed);
  if (open_device()) return;
  throw Error(fmt::format("cannot open {} as a serial device: {}{}", options_.path,
                          std::strerror(errno),
                          errno == EACCES ? "; its group, often dialout, may use it" : ""));
}

bool SerialLine::open_device() {
  adopt_device(open(options_.path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  termios modes{};
  if (device() < 0 || tcgetattr(device(), &modes) != 0) return false;
  cfmakeraw(&modes);
  cfsetspeed(&modes, serial_speeds.at(options_.speed));
  modes.c_iflag = PARMRK;
  modes.c_cflag &= ~(CSIZE | CSTOPB | CRTSCTS);
  modes.c_cflag |= CLOCAL | CREAD | character_sizes.at(options_.data_bits - fewest_data_bits) |
                   (options_.stop_bits == 2 ? CSTOPB : 0);
  if (tcsetattr(device(), TCSANOW, &modes) != 0) return false;
  marks_ = 0;
  on_leads(dte_leads());
  return true;
}

bool SerialLine::look() {
  if (device() < 0 && !open_device()) {
    close_device();
    return false;
  }
  const int wanted = carrier_leads[static_cast<std::size_t>(options_.carrier)];
  int leads = 0;
  return wanted == 0 || (ioctl(device(), TIOCMGET, &leads) == 0 && (leads & wanted) != 0);
}

// With PARMRK, FF 00 00 is a break, FF 00 leads a damaged character, and FF itself comes twice.
void SerialLine::take_input(ByteView bytes) {
  constexpr Byte mark = 0xFF;
  Bytes characters;
  for (const Byte byte : bytes) {
    const int marks = std::exchange(marks_, 0);
    if ((marks == 0 && byte == mark) || (marks == 1 && byte == 0)) {
      marks_ = marks + 1;
    } else if (marks == 2 && byte == 0) {
      type(std::exchange(characters, {}));
      press_break();
    } else {
      characters.push_back(byte);
    }
  }
  type(std::move(characters));
}

void SerialLine::on_break(bool on) {
  DeviceLine::on_break(on);
  ioctl(device(), on ? TIOCSBRK : TIOCCBRK);
}

void SerialLine::on_leads(DteLeads leads) {
  DeviceLine::on_leads(leads);
  const int lead = TIOCM_DTR;
  ioctl(device(), leads.dtr ? TIOCMBIS : TIOCMBIC, &lead);
}

}  // namespace emu3745::links
