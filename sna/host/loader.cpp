#include "sna/host/loader.hpp"

#include <fmt/format.h>

#include <utility>

#include "core/error.hpp"

namespace emu3745::sna {
namespace {

constexpr std::size_t block_size = 512;
// Fields of the 3705's loader phase 1.
constexpr std::size_t own_length = 2;
constexpr std::size_t phase2_length = 8;
// The initial test's loader has the second of those fields elsewhere, and stores from here on.
constexpr std::size_t test_phase2_length = 6;
constexpr std::size_t test_origin = 0x700;
// The loader for a type 1 adapter drops a shorter piece, and the other fails on an odd length.
constexpr std::size_t text_unit = 4;
// IFL3705A looks for a new command before it looks for the end of the last, so a Write that follows
// phase 2 faster than a real host could send it keeps phase 2 from being entered.
constexpr Duration type1_handover = 10ms;
constexpr Byte invitation = unit_status::device_end | unit_status::unit_check;

}  // namespace

void check_image(const LoadImage& image, std::size_t storage_size, const std::string& name) {
  const auto refuse = [&](const std::string& cause) { throw Error(name + ": " + cause); };
  const std::size_t size = image.text.size();
  if (size == 0) refuse("the image is empty");
  if (size > storage_size) {
    refuse(fmt::format("the image is too large: it has {} bytes, and storage has {}", size,
                       storage_size));
  }
  if (image.entry >= size) {
    refuse(fmt::format("the image is truncated: it ends at X'{:X}', before its entry point X'{:X}'",
                       size, image.entry));
  }
  if (image.entry % 2 != 0) refuse(fmt::format("the entry point X'{:X}' is odd", image.entry));
  if (image.model != Model::ibm3705) return;
  if (image.phase1.size() < phase2_length + 2 ||
      get_halfword(image.phase1, own_length) > image.phase1.size()) {
    refuse("phase 1 of the loader is truncated");
  }
  if (image.phase2.empty() || image.phase2.size() > 0xFFFF) {
    refuse(fmt::format("phase 2 of the loader cannot have {} bytes", image.phase2.size()));
  }
  if (size + image.phase2.size() > storage_size) {
    refuse(
        fmt::format("the image is too large: it has {} bytes, and the loader needs the last {} "
                    "of the {} of storage",
                    size, image.phase2.size(), storage_size));
  }
  for (const Bytes& test : image.tests) {
    if (test.size() <= test_origin || image.test_loader.size() < test_phase2_length + 2) {
      refuse("the initial test is truncated");
    }
  }
}

Loader::Loader(ChannelDriver& channel, LoadImage image, const Options& options,
               std::function<void(const LoadResult&)> done)
    : channel_(channel),
      image_(std::move(image)),
      options_(options),
      done_(std::move(done)),
      invitation_timer_(
          channel.scheduler(),
          [this] {
            finish("awaiting IPL: the controller did not present device end and unit check");
          }),
      test_timer_(
          channel.scheduler(),
          [this] {
            channel_.abandon();
            finish(fmt::format("{} did not end within {} s", running_test_, test_limit / 1s));
          }),
      wait_timer_(channel.scheduler(), [this] { write_next(); }) {
  if (image_.model == Model::ibm3705) {
    plan_3705();
  } else {
    parts_.push_back({"Write IPL", channel_command::write_ipl});
  }
  append_fullword(entry_, image_.entry);
  parts_.push_back({.name = "the text", .bytes = image_.text, .kind = Part::Kind::text});
  parts_.push_back({.name = "Write of the entry point", .bytes = entry_});

  channel_.on_status([this](Byte status) { take_status(status); });
  if (options_.sensed) {
    write_next();
  } else if (image_.model == Model::ibm3745 && options_.await_invitation) {
    invitation_timer_.start(options_.limit);
  } else {
    sense();
  }
}

Loader::~Loader() {
  if (finished_) return;
  channel_.on_status({});
  channel_.abandon();
}

// The sequences of IBM's IFLOADRN, with DIAG=NO and with DIAG=Y8.
void Loader::plan_3705() {
  using namespace channel_command;
  image_.text.resize((image_.text.size() + text_unit - 1) / text_unit * text_unit);
  if (image_.tests.empty()) {
    put_halfword(image_.phase1, phase2_length, image_.phase2.size());
    parts_.push_back({"Write IPL of loader phase 1", write_ipl, image_.phase1});
  } else {
    put_halfword(image_.test_loader, test_phase2_length, image_.phase2.size());
    parts_.push_back({"Write IPL of the initial test's loader", write_ipl, image_.test_loader});
  }
  for (std::size_t i = 0; i < image_.tests.size(); ++i) {
    parts_.push_back({.name = fmt::format("part {} of the initial test", i + 1),
                      .bytes = image_.tests[i],
                      .kind = Part::Kind::test,
                      .written = test_origin});
  }
  parts_.push_back({"Write of loader phase 2", write_break, image_.phase2});
}

void Loader::take_status(Byte status) {
  if ((status & unit_status::attention) != 0) attention_ = true;
  // A test that fails stops the controller. On a type 2, one that passes presents device end.
  if (test_timer_.running() && (status & unit_status::device_end) != 0) {
    if ((status & unit_status::unit_check) != 0) return fail_test();
    if (image_.adapter_type != 2) return;
    test_timer_.cancel();
    return write_next();
  }
  if (!invitation_timer_.running() || (status & invitation) != invitation) return;
  invitation_timer_.cancel();
  sense();
}

void Loader::sense() {
  // Whatever it says, Write IPL is in order: a running program is simply replaced.
  channel_.start({.step = "Sense",
                  .ccws = {input_ccw(channel_command::sense, 2)},
                  .done = [this](ChannelResult&&) { write_next(); },
                  .limit = options_.limit});
}

void Loader::write_next() {
  if (parts_.empty()) return finish("");
  const Part& part = parts_.front();
  const ByteView rest = part.bytes.subspan(part.written);
  const bool blocked = part.kind != Part::Kind::whole;
  const bool last = !blocked || rest.size() <= block_size;
  const ByteView block = last ? rest : rest.first(block_size);
  const Byte command = blocked && last ? channel_command::write_break : part.command;
  const std::string step =
      blocked ? fmt::format("Write of {} at X'{:X}'", part.name, part.written) : part.name;
  if (parts_.size() == 1) attention_ = false;  // Any so far was the old program's
  channel_.start({step,
                  {output_ccw(command, block)},
                  [this, step, sent = block.size()](const ChannelResult& result) {
                    take_written(step, sent, result);
                  },
                  test_timer_.running() ? Duration::max() : options_.limit});
}

void Loader::take_written(const std::string& step, std::size_t sent, const ChannelResult& result) {
  if (test_timer_.running() && (result.status() & unit_status::unit_check) != 0) return fail_test();
  test_timer_.cancel();
  if (!result.failure.empty()) return finish(result.failure);
  if ((result.status() & ~unit_status::attention) != unit_status::ended) {
    return finish(fmt::format("{}: status X'{:02X}'", step, result.status()));
  }
  if (sent > 0 && result.ends.back().residual > 0) {
    return finish(fmt::format("{}: the controller took only {} of {} bytes", step,
                              sent - result.ends.back().residual, sent));
  }
  take_status(result.status());
  Part& part = parts_.front();
  part.written += sent;
  if (part.written < part.bytes.size()) return write_next();
  if (part.kind == Part::Kind::test) return await_test();
  parts_.pop_front();
  if (!std::exchange(running_test_, {}).empty() && image_.adapter_type != 2) {
    return wait_timer_.start(type1_handover);
  }
  write_next();
}

// Through a type 1 or 4 a test says nothing when it has passed, but takes the next Write. One that
// comes too soon is an interrupt that fails the test, so the host waits blindly, as IFLOADRN does.
void Loader::await_test() {
  running_test_ = parts_.front().name;
  parts_.pop_front();
  test_timer_.start(test_limit);
  if (image_.adapter_type != 2) wait_timer_.start(image_.test_wait);
}

void Loader::fail_test() {
  channel_.abandon();
  finish(running_test_ + " failed");
}

void Loader::finish(std::string failure) {
  finished_ = true;
  test_timer_.cancel();
  wait_timer_.cancel();
  channel_.on_status({});
  done_({std::move(failure), attention_});
}

}  // namespace emu3745::sna
