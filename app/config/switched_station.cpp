#include "app/config/switched_station.hpp"

#include "core/text.hpp"

namespace emu3745::app {
namespace {

using sna::sdlc::Telephone;

enum class Calling : Byte { for_clients, always, never };

struct TelephonePlan {
  std::shared_ptr<PlannedExchange> exchange;
  std::string name;
  std::string number;
  Byte address = 0;
  Calling calling = Calling::always;
};

class SwitchedStation final : public StationLink {
 public:
  SwitchedStation(Site& site, TelephonePlan plan, const Opener<StationLink>& open_device)
      : tracer_(site.tracer),
        plan_(std::move(plan)),
        exchange_(plan_.exchange->open(site)),
        redial_(site.scheduler, [this] { telephone_->call(); }) {
    device_ = open_device(site, *this);
    if (plan_.calling == Calling::always) redial_.start({});
  }

  sna::DataLink& connect(sna::LinkUser& user) override {
    link_.emplace(sna::sdlc::SecondaryOptions{.address = plan_.address}, user);
    telephone_.emplace(*exchange_, *link_, plan_.name, plan_.number);
    telephone_->on_ended = [this](Telephone::Ending ending) { take_ending(ending); };
    return *link_;
  }

  void count_client(bool came) override {
    clients_ += came ? 1 : -1;
    if (plan_.calling != Calling::for_clients) return;
    if (came && clients_ == 1 && !telephone_->talking()) {
      own_call_ = true;
      telephone_->call();
    } else if (clients_ == 0 && std::exchange(own_call_, false)) {
      telephone_->hang_up();
    }
  }

 private:
  static constexpr Duration redial_pause = 5s;

  void take_ending(Telephone::Ending ending) {
    const std::string reason(explanation(ending));
    // The line tells of a call that it had answered. Redialling would repeat the others for ever.
    const bool repeated = std::exchange(last_ending_, ending) == ending;
    if (ending != Telephone::Ending::cleared && !(repeated && plan_.calling == Calling::always)) {
      tracer_.notice(plan_.name, "its call has failed: " + reason);
    }
    own_call_ = false;
    if (plan_.calling == Calling::always) redial_.start(redial_pause);
    if (plan_.calling == Calling::for_clients && dismiss_clients) dismiss_clients(reason);
  }

  Tracer& tracer_;
  TelephonePlan plan_;
  std::shared_ptr<sna::sdlc::Exchange> exchange_;
  std::optional<sna::sdlc::Secondary> link_;
  std::optional<Telephone> telephone_;
  Timer redial_;
  int clients_ = 0;
  bool own_call_ = false;  ///< A call that the controller made is the controller's to end
  Telephone::Ending last_ending_ = Telephone::Ending::cleared;
  Attachment device_;
};

std::string read_own_number(const ConfigNode& node, PlannedExchange& exchange) {
  std::string digits = sna::sdlc::dialled_digits(node.text());
  if (digits.empty()) node.fail("a telephone number has digits");
  if (!exchange.numbers.insert(digits).second) node.fail("another station has this number");
  return digits;
}

Calling read_calling(const ConfigNode& station) {
  const bool has_clients = station.find("listen").has_value();
  const bool has_number = station.find("number").has_value();
  const std::optional<ConfigNode> given = station.find("calls");
  if (!given && has_clients) return Calling::for_clients;
  if (!given) return has_number ? Calling::never : Calling::always;
  const auto calling = static_cast<Calling>(given->one_of({"for-clients", "always", "never"}));
  if (calling == Calling::for_clients && !has_clients) given->fail("it has no 'listen' for them");
  if (calling == Calling::never && !has_number) given->fail("without a 'number' it has no calls");
  return calling;
}

}  // namespace

std::shared_ptr<PlannedExchange> PlannedExchange::read(const ConfigNode& name,
                                                       ConfigContext& context) {
  return context.shared<PlannedExchange>("exchange " + upper_case(name.text()));
}

std::shared_ptr<sna::sdlc::Exchange> PlannedExchange::open(Site& site) {
  std::shared_ptr<sna::sdlc::Exchange> exchange = opened.lock();
  if (!exchange) opened = exchange = std::make_shared<sna::sdlc::Exchange>(site.scheduler);
  return exchange;
}

std::function<Attachment(Site&)> read_switched_station(const ConfigNode& node,
                                                       ConfigContext& context) {
  const ConfigNode exchange = node.at("exchange");
  TelephonePlan plan{.exchange = PlannedExchange::read(exchange, context),
                     .name = "station " + switched_station_name(node),
                     .address = read_sdlc_address(node),
                     .calling = read_calling(node)};
  if (!plan.exchange->has_lines) exchange.fail("no line is attached to an exchange of this name");
  if (const auto number = node.find("number"))
    plan.number = read_own_number(*number, *plan.exchange);
  context.port_name = plan.name;
  return [plan, open_device = AttachmentKind<StationLink>::read(node, context)](Site& site) {
    return std::make_shared<SwitchedStation>(site, plan, open_device);
  };
}

}  // namespace emu3745::app
