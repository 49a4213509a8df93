#include "app/replay/player.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/overloaded.hpp"
#include "machine/snapshot.hpp"

namespace emu3745::app {

using namespace recording;

/// Gives the MOSS the answers that it got before, and touches no file.
class Player::Disk final : public moss::Disk {
 public:
  explicit Disk(std::deque<DiskAnswer>& answers) : answers_(answers) {}
  moss::Program read_program() override { return answer().program; }
  void write_program(const moss::Program& /*program*/) override { answer(); }
  std::string write_dump(ByteView /*dump*/) override { return answer().text; }

 private:
  DiskAnswer answer() {
    if (answers_.empty()) throw Error("the recording has no more answers from the disk");
    DiskAnswer next = std::move(answers_.front());
    answers_.pop_front();
    if (next.failed) throw Error(next.text);
    return next;
  }
  std::deque<DiskAnswer>& answers_;
};

namespace {

template <class Message, class Output>
bool inject(Port<Message, Output>& port, Input& input) {
  Message* message = std::get_if<Message>(&input.message);
  if (message != nullptr) port.inject(std::move(*message));
  return message != nullptr;
}

/// Nothing for an entry that follows the one before it at once.
std::optional<Time> time_of(const Entry& entry) {
  using Result = std::optional<Time>;
  return std::visit(Overloaded{[](const State& state) -> Result { return state.time; },
                               [](const Input& input) {
                                 return input.first ? Result(input.moment.time) : Result();
                               },
                               [](const DiskAnswer&) { return Result(); },
                               [](const End& end) -> Result { return end.moment.time; }},
                    entry);
}

}  // namespace

Player::Player(const std::string& path) : path_(path), reader_(path) {
  read_ahead();
  const State* first = next_ ? std::get_if<State>(&*next_) : nullptr;
  if (first == nullptr) throw Error(path + ": the recording is cut short before its first state");
  try {
    machine::Description description = machine::description_in(first->snapshot);
    if (first->has_disk) description.moss.disk = std::make_shared<Disk>(disk_answers_);
    machine_ = std::make_unique<machine::Machine>(description);
    machine::restore_snapshot(*machine_, first->snapshot);
  } catch (const Error& error) {
    throw Error(path + ": " + error.what());
  }
  machine_->ports().for_each([this](auto& port) {
    ports_.emplace_back([&port](Input& input) { return inject(port, input); });
  });
  read_ahead();
}

// The disk's answers are needed on the way to the entry that follows them.
void Player::read_ahead() {
  constexpr std::size_t most_answers = 4096;
  while ((next_ = reader_.next()) && std::holds_alternative<DiskAnswer>(*next_)) {
    if (disk_answers_.size() == most_answers)
      throw Error(path_ + ": too many disk answers in a row");
    disk_answers_.push_back(std::get<DiskAnswer>(std::move(*next_)));
  }
}

bool Player::play(const std::function<bool()>& pause) {
  while (next_) {
    if (const std::optional<Time> time = time_of(*next_)) {
      require(*time >= machine_->now() && *time != never);
      if (machine_->run_until(pause, *time - machine_->now())) return false;
    }
    Entry entry = std::move(*next_);
    read_ahead();
    apply(entry);
  }
  machine_->scheduler().run_for({});
  return true;
}

void Player::apply(Entry& entry) {
  std::visit(
      Overloaded{[this](State& state) { machine::restore_snapshot(*machine_, state.snapshot); },
                 [this](Input& input) { deliver(input); }, [](DiskAnswer&) {},
                 [this](End& end) {
                   const End replayed = End::of(*machine_);
                   require(replayed.moment == end.moment && replayed.checksum == end.checksum);
                   complete_ = true;
                 }},
      entry);
}

void Player::deliver(Input& input) {
  require(input.moment == Moment::of(*machine_));
  require(input.port < ports_.size() && ports_[input.port](input));
  ++inputs_;
}

void Player::require(bool same) const {
  if (same) return;
  throw Error(fmt::format("{}: after {} inputs, at {:.6f} s, the replay no longer matches the run",
                          path_, inputs_, machine_->now().time_since_epoch() / 1.0s));
}

}  // namespace emu3745::app
