#include "app/trace/outputs.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <iostream>
#include <mutex>
#include <thread>
#include <utility>

#include "app/live_text.hpp"
#include "app/numbers.hpp"
#include "app/trace/pcapng.hpp"
#include "app/trace/selection.hpp"
#include "app/trace/text_view.hpp"
#include "app/trace/timeline.hpp"
#include "app/trace/trace_file.hpp"
#include "app/trace/words.hpp"
#include "core/error.hpp"

namespace emu3745::app {
namespace {

using trace::Category;
using trace::only;

// I/O instructions and interrupts are so many that keeping them would slow the CCU.
constexpr trace::Categories always_kept =
    trace::everything & ~only(Category::ioh) & ~only(Category::interrupt);
constexpr Duration flush_delay = 100ms;
constexpr std::uint64_t smallest_rotation = 4096;

trace::Rotation rotation_of(const TraceOptions& options) {
  if (options.rotate.empty()) return {};
  try {
    const std::uint64_t size = parse_size(options.rotate);
    if (size < smallest_rotation) throw Error(fmt::format("'{}' is below 4K", options.rotate));
    return {size, options.keep};
  } catch (const Error& error) {
    throw Error(fmt::format("--rotate: {}", error.what()));
  }
}

trace::Heading heading_of(const TraceOptions& options) {
  trace::Heading heading{std::chrono::system_clock::now().time_since_epoch(), options.symbols};
  if (!options.symbol_file.empty()) heading.symbols = trace::read_names(options.symbol_file).labels;
  return heading;
}

trace::Filter live_filter(const TraceOptions& options) {
  const trace::Categories shown = trace::parse_categories("--show", options.show);
  const bool every_step = trace::asks_for_every_step(shown);
  return {.categories = shown | (options.quiet ? 0 : only(Category::console)),
          .minor = every_step,
          .fold = !every_step,
          .live = true};
}

// A file keeps nobody waiting, and can be written at once.
std::unique_ptr<LiveText> live_text_for(const TraceOptions& options, const std::ostream& text) {
  const bool may_block = &text == &std::cout && lseek(STDOUT_FILENO, 0, SEEK_CUR) < 0;
  return options.live && may_block ? std::make_unique<LiveText>(STDOUT_FILENO) : nullptr;
}

}  // namespace

void TraceOptions::declare(Options& options) {
  options.add("--trace", trace, "FILE", "Record a trace, which 'emu3745 trace' shows");
  options.add("--trace-categories", categories, "CATEGORIES",
              "What the trace gets: all (the default), or some of channel, ioh, interrupt, "
              "command, frame, leads and console, with commas");
  options.add("--capture", capture, "FILE", "Record the frames as pcapng, for Wireshark");
  options.add("--rotate", rotate, "SIZE", "Start a new trace or capture at this size, as 100M");
  options.add("--rotate-keep", keep, "N", "How many full files to keep, as FILE.1 to FILE.N (4)")
      .range(1, 1000);
  options.add("--show", show, "CATEGORIES", "Print these as they happen, as command,frame");
  options.add("--symbols", symbol_file, "SOURCE", trace::symbols_help);
  options.add("--hardstop-trace", hardstop_trace, "FILE",
              "At a hardstop, save the records that led to it");
  options.flag("--quiet", quiet, "Print no panel codes or notices");
}

// Records come on the machine's thread. A second one flushes the files soon after, so that they
// can be followed even if no more records come; it sleeps while there is nothing to flush.
struct TraceOutputs::Impl final : trace::Sink {
  Impl(Tracer& source, const TraceOptions& options, std::ostream& text, bool colour)
      : tracer(source),
        live_text(live_text_for(options, text)),
        live_out(live_text.get()),
        out(live_text ? live_out : text),
        pace(options.live ? trace::Pace::live : trace::Pace::batch),
        heading(heading_of(options)),
        rotation(rotation_of(options)),
        trace_path(options.trace),
        capture_path(options.capture),
        hardstop_output(options.hardstop_trace, file_kind::trace),
        recorded(trace::parse_categories("--trace-categories", options.categories)),
        filter(live_filter(options)),
        view(out, {.colour = colour}),
        selection(filter, view),
        timeline(heading.symbols,
                 [this](trace::Entry&& entry) { selection.add(std::move(entry)); }) {
    if (!options.trace.empty())
      file = std::make_unique<trace::FileWriter>(options.trace, heading, rotation, pace);
    if (!options.capture.empty())
      capture = std::make_unique<trace::PcapngWriter>(options.capture, rotation, pace);
    // Frames tell a poll from data, whether or not they are shown.
    followed = filter.categories;
    if ((followed & only(Category::command)) != 0) followed |= only(Category::frame);
    if (!options.live) begin();
    subscribe();
  }

  void begin() {
    if (file) file->flush();
    if (capture) capture->flush();
    begun = true;
  }

  void subscribe() {
    tracer.remove(*this);
    tracer.add(*this, always_kept | followed | (file ? recorded : 0));
    if (begun && (file || capture) && !flusher.joinable()) {
      flusher = std::thread([this] { flush_when_written(); });
    }
  }

  ~Impl() override {
    tracer.remove(*this);
    {
      const std::lock_guard lock(mutex);
      closing = true;
      selection.flush();
      view.flush();
      flush_files();
    }
    changed.notify_one();
    if (flusher.joinable()) flusher.join();
  }

  void write(const trace::Record& record) override {
    const std::lock_guard lock(mutex);
    now = record.time;
    trace::Record& kept = ring[written++ % ring.size()] = record;
    const trace::Categories category =
        only(std::visit([](const auto& event) { return event.category; }, record.event));
    if ((recorded & category) != 0) attempt(file, [&] { file->write(kept); });
    if (const auto* wire = std::get_if<trace::Wire>(&record.event)) {
      attempt(capture, [&] { capture->write(heading.power_on + now.time_since_epoch(), *wire); });
    }
    if ((followed & category) != 0) {
      timeline.add(record);
      view.flush();
    }
    const auto* notice = std::get_if<trace::Notice>(&record.event);
    if (notice != nullptr && trace::is_hardstop(*notice)) keep_hardstop();
    if ((file || capture) && !std::exchange(unflushed, true)) changed.notify_one();
  }

  template <class Output, class Action>
  void attempt(std::unique_ptr<Output>& output, Action action) {
    try {
      if (output) action();
    } catch (const Error& error) {
      output.reset();
      tell(fmt::format("{}; nothing more is written to it", error.what()), true);
    }
  }

  // Not through the tracer, which belongs to the machine's thread, and in spite of --quiet.
  void tell(const std::string& text, bool error) {
    trace::Entry entry;
    entry.time = now;
    entry.place = "trace";
    entry.title = trace::printable(text);
    entry.error = error;
    view.show(entry);
    view.flush();
  }

  void flush_files() {
    if (!begun) return;
    unflushed = false;
    attempt(file, [this] { unflushed |= !file->flush(); });
    attempt(capture, [this] { unflushed |= !capture->flush(); });
  }

  void flush_when_written() {
    std::unique_lock lock(mutex);
    while (!closing) {
      changed.wait(lock, [this] { return unflushed || closing; });
      changed.wait_for(lock, flush_delay, [this] { return closing; });
      flush_files();
    }
  }

  std::vector<trace::Record> latest() const {
    std::vector<trace::Record> records;
    for (std::size_t i = written - std::min(written, ring.size()); i < written; ++i) {
      records.push_back(ring[i % ring.size()]);
    }
    return records;
  }

  Bytes saved_records() const {
    return trace::encode_trace(heading, at_hardstop.empty() ? latest() : at_hardstop);
  }

  void keep_hardstop() {
    at_hardstop = latest();
    flush_files();
    if (!hardstop_output) return;
    try {
      hardstop_output.write(saved_records());
      tell("the records before the hardstop are in " + hardstop_output.path(), false);
    } catch (const Error& error) {
      tell(error.what(), true);
    }
  }

  Tracer& tracer;
  std::unique_ptr<LiveText> live_text;
  std::ostream live_out;
  std::ostream& out;
  const trace::Pace pace;
  const trace::Heading heading;
  const trace::Rotation rotation;
  std::string trace_path;
  std::string capture_path;
  const Output hardstop_output;
  trace::Categories recorded;
  const trace::Filter filter;
  trace::Categories followed = 0;
  trace::TextView view;
  trace::Selection selection;
  trace::Timeline timeline;
  std::unique_ptr<trace::FileWriter> file;
  std::unique_ptr<trace::PcapngWriter> capture;

  std::vector<trace::Record> ring{records_kept};
  std::size_t written = 0;
  std::vector<trace::Record> at_hardstop;
  Time now;

  std::mutex mutex;
  std::condition_variable changed;
  bool begun = false;
  bool unflushed = false;
  bool closing = false;
  std::thread flusher;
};

TraceOutputs::TraceOutputs(Tracer& tracer, const TraceOptions& options)
    : impl_(std::make_unique<Impl>(tracer, options, std::cout, trace::terminal_has_colour())) {}

TraceOutputs::TraceOutputs(Tracer& tracer, const TraceOptions& options, std::ostream& text)
    : impl_(std::make_unique<Impl>(tracer, options, text, false)) {}

TraceOutputs::~TraceOutputs() = default;

void TraceOutputs::begin() {
  const std::lock_guard lock(impl_->mutex);
  impl_->begin();
  impl_->subscribe();
}

void TraceOutputs::flush_text() {
  const std::lock_guard lock(impl_->mutex);
  impl_->selection.flush();
  impl_->view.flush();
}

void TraceOutputs::print(std::string_view text) {
  flush_text();
  const std::lock_guard lock(impl_->mutex);
  impl_->out << text << std::flush;
}

void TraceOutputs::start_trace(const std::string& path, const std::string& categories) {
  const std::lock_guard lock(impl_->mutex);
  const trace::Categories wanted = trace::parse_categories("the categories", categories);
  auto opened =
      std::make_unique<trace::FileWriter>(path, impl_->heading, impl_->rotation, impl_->pace);
  opened->flush();
  impl_->flush_files();
  impl_->file = std::move(opened);
  impl_->trace_path = path;
  impl_->recorded = wanted;
  impl_->subscribe();
}

void TraceOutputs::start_capture(const std::string& path) {
  const std::lock_guard lock(impl_->mutex);
  auto opened = std::make_unique<trace::PcapngWriter>(path, impl_->rotation, impl_->pace);
  opened->flush();
  impl_->flush_files();
  impl_->capture = std::move(opened);
  impl_->capture_path = path;
  impl_->subscribe();
}

void TraceOutputs::stop_files() {
  const std::lock_guard lock(impl_->mutex);
  impl_->flush_files();
  impl_->file.reset();
  impl_->capture.reset();
  impl_->subscribe();
}

std::string TraceOutputs::files_text() const {
  const std::lock_guard lock(impl_->mutex);
  return fmt::format("Trace: {}\nCapture: {}\n", impl_->file ? impl_->trace_path : "off",
                     impl_->capture ? impl_->capture_path : "off");
}

const trace::Symbols& TraceOutputs::symbols() const { return impl_->heading.symbols; }

std::vector<trace::Record> TraceOutputs::latest_records() const { return impl_->latest(); }

void TraceOutputs::save_last_records(const std::string& path) const {
  const std::lock_guard lock(impl_->mutex);
  Output(path, file_kind::trace).write(impl_->saved_records());
}

}  // namespace emu3745::app
