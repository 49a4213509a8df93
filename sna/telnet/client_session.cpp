#include "sna/telnet/client_session.hpp"

namespace emu3745::sna::telnet {

const Port* ClientSession::lu() const {
  if (display_ != nullptr) return display_;
  return printer_;
}

void ClientSession::leave() {
  if (connected_) display_ != nullptr ? display_->disconnect() : printer_->disconnect();
  if (lu() != nullptr) pool_.release(*lu());
  forget_lu();
}

void ClientSession::forget_lu() {
  display_ = nullptr;
  printer_ = nullptr;
  connected_ = false;
}

void ClientSession::fail(const std::string& cause) {
  failure_ = cause;
  leave();
  send_data(as_bytes("emu3745: " + cause + "\r\n"));
}

}  // namespace emu3745::sna::telnet
