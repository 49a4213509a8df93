#include <fmt/format.h>
#include <unistd.h>

#include <iostream>

#include "app/command.hpp"
#include "app/numbers.hpp"
#include "app/trace/json_views.hpp"
#include "app/trace/pcapng.hpp"
#include "app/trace/selection.hpp"
#include "app/trace/summary.hpp"
#include "app/trace/text_view.hpp"
#include "app/trace/timeline.hpp"
#include "app/trace/trace_file.hpp"
#include "app/trace/words.hpp"
#include "core/error.hpp"
#include "links/io/reactor.hpp"

namespace emu3745::app {
namespace {

constexpr Duration follow_interval = 100ms;

void warn(const std::string& text) {
  std::cout.flush();
  std::cerr << "emu3745: " << text << '\n';
}

// On standard error, once a file has taken half a second.
class ProgressBar {
 public:
  explicit ProgressBar(bool wanted) : wanted_(wanted && isatty(STDERR_FILENO) == 1) {}
  ~ProgressBar() {
    if (drawn_) std::cerr << '\r' << std::string(width + 7, ' ') << '\r';
  }
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void update(const trace::FileReader& reader) {
    if (!wanted_ || Clock::now() < due_ || reader.size() == 0) return;
    const std::uint64_t done =
        std::min<std::uint64_t>(100, 100 * reader.position() / reader.size());
    std::cerr << fmt::format("\r[{:<{}}] {:3}%", std::string(done * width / 100, '#'), width, done);
    due_ = Clock::now() + 200ms;
    drawn_ = true;
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::size_t width = 40;
  bool wanted_;
  bool drawn_ = false;
  Clock::time_point due_ = Clock::now() + 500ms;
};

class CaptureView final : public trace::View {
 public:
  CaptureView(const std::string& path, const Duration& power_on)
      : writer_(path), power_on_(power_on) {}
  void show(const trace::Entry& entry) override {
    if (entry.type != trace::Entry::Type::frame || !entry.unit || !entry.direction) return;
    writer_.write(power_on_ + entry.time.time_since_epoch(),
                  {*entry.unit, entry.medium, *entry.direction, {entry.bytes, entry.end}});
  }
  void flush() override { writer_.flush(); }

 private:
  trace::PcapngWriter writer_;
  const Duration& power_on_;
};

Time time_option(std::string_view option, const std::string& text) {
  try {
    return parse_time(text);
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", option, error.what()));
  }
}

std::vector<std::string> split_at_commas(const std::vector<std::string>& lists) {
  std::vector<std::string> items;
  for (const std::string& list : lists) {
    for (const std::string_view item : trace::split_list(list)) items.emplace_back(item);
  }
  return items;
}

class Trace final : public Command {
 public:
  void declare(Options& options) override {
    options.add("FILE", paths_, "FILE", "A trace, or the rotated parts of one").required();
    options.flag("--json", json_, "Print JSON Lines");
    options.flag("--summary", summary_, "Print counts, latencies and errors by command and line");
    options.add("--html", html_, "OUT", "Write one page with a sequence diagram");
    options.add("--pcapng", pcapng_, "OUT", "Write the frames for Wireshark");
    options.flag("-v,--verbose", verbose_, "Print every field by name, and the bytes");
    options.flag("-f,--follow", follow_, "Go on as a running controller adds to the file");
    options.add("--line", lines_, "N", "Only these lines or ports");
    options.add("--adapter", adapters_, "NAME", "Only these adapters, as ca1, scanner or hptss2");
    options.add("--kind", kinds_, "CATEGORIES",
                "Only these of channel, ioh, interrupt, command, frame, leads and console; "
                "'all' adds the I/O instructions and other small steps");
    options.add("--from", from_, "TIME", "Leave out what is earlier, in seconds since power-on");
    options.add("--to", to_, "TIME", "Leave out what is later");
    options.flag("--errors", errors_, "Only errors, each with the whole flow that it is in");
    options.flag("--no-fold", no_fold_, "Show every poll");
    options.add("--symbols", symbol_file_, "SOURCE", trace::symbols_help);
  }

  int run() override {
    check_options();
    paths_ = trace::oldest_first(paths_);
    if (!symbol_file_.empty()) symbols_ = trace::read_names(symbol_file_).labels;
    const trace::Filter filter = make_filter();
    // Before an output is made, so that a wrong name costs nothing.
    std::vector<trace::FileReader> readers(paths_.begin(), paths_.end());
    const std::unique_ptr<trace::View> view = make_view();
    trace::Selection selection(filter, *view);
    trace::Timeline timeline(symbols_,
                             [&](trace::Entry&& entry) { selection.add(std::move(entry)); });

    std::vector<std::string> warnings;
    int status = 0;
    try {
      for (std::size_t i = 0; i < readers.size(); ++i) {
        if (follow_ && i + 1 == readers.size()) {
          follow(readers[i], timeline, *view);
        } else {
          read_whole(readers[i], timeline, paths_[i], warnings);
        }
      }
    } catch (const Error& error) {
      // What came before the damage is still shown.
      if (records_ == 0) throw;
      warnings.emplace_back(error.what());
      status = 1;
    }
    selection.flush();
    view->finish();
    if (const auto* page = dynamic_cast<trace::HtmlView*>(view.get());
        page && page->left_out() != 0) {
      warnings.push_back(
          fmt::format("{}: the last {} rows do not fit; choose with --from or --line", html_,
                      page->left_out()));
    }
    if (selection.shown() == 0 && records_ != 0) {
      warnings.push_back(errors_ ? "no errors match" : "no records match");
    }
    for (const std::string& warning : warnings) warn(warning);
    if (!std::cout) throw Error("cannot write to standard output");
    return status;
  }

 private:
  bool is_text() const { return !json_ && !summary_ && html_.empty() && pcapng_.empty(); }

  void check_options() const {
    if (int{json_} + int{summary_} + int{!html_.empty()} + int{!pcapng_.empty()} > 1) {
      throw Error("give only one of --json, --summary, --html and --pcapng");
    }
    for (const std::string& path : paths_) {
      if (trace::same_file(path, html_) || trace::same_file(path, pcapng_)) {
        throw Error(fmt::format("{}: the output would replace the trace", path));
      }
    }
  }

  trace::Filter make_filter() const {
    trace::Filter filter{.lines = split_at_commas(lines_),
                         .adapters = split_at_commas(adapters_),
                         .errors_only = errors_,
                         .live = follow_};
    const bool for_people = is_text() || !html_.empty();
    if (!kinds_.empty()) filter.categories = trace::parse_categories("--kind", kinds_);
    const bool every_step = !kinds_.empty() && trace::asks_for_every_step(filter.categories);
    filter.minor = every_step || !for_people;
    filter.fold = for_people && !every_step && !no_fold_;
    if (!from_.empty()) filter.from = time_option("--from", from_);
    // The rows give whole microseconds.
    if (!to_.empty()) filter.to = time_option("--to", to_) + 999ns;
    if (filter.to < filter.from) throw Error("--to is earlier than --from");
    return filter;
  }

  std::unique_ptr<trace::View> make_view() const {
    if (json_) return std::make_unique<trace::JsonView>(std::cout);
    if (summary_) return std::make_unique<trace::Summary>(std::cout);
    if (!pcapng_.empty()) return std::make_unique<CaptureView>(pcapng_, power_on_);
    if (!html_.empty()) {
      const std::string& path = paths_.back();
      return std::make_unique<trace::HtmlView>(html_, path.substr(path.rfind('/') + 1));
    }
    return std::make_unique<trace::TextView>(
        std::cout, trace::TextStyle{verbose_, trace::terminal_has_colour()});
  }

  // False when no whole record is left.
  bool read_some(trace::FileReader& reader, trace::Timeline& timeline) {
    constexpr int batch = 1024;
    for (int i = 0; i < batch; ++i) {
      const bool first = !reader.heading();
      const std::optional<trace::Record> record = reader.next();
      if (const auto& heading = reader.heading(); first && heading) {
        symbols_.insert(heading->symbols.begin(), heading->symbols.end());
        power_on_ = heading->power_on;
      }
      if (!record) return false;
      timeline.add(*record);
      ++records_;
    }
    return true;
  }

  void read_whole(trace::FileReader& reader, trace::Timeline& timeline, const std::string& path,
                  std::vector<std::string>& warnings) {
    // Rows that scroll by, or fill a pager, show progress themselves.
    ProgressBar bar(!(is_text() || json_) || lseek(STDOUT_FILENO, 0, SEEK_CUR) >= 0);
    while (read_some(reader, timeline)) bar.update(reader);
    if (!reader.heading()) throw Error(fmt::format("{}: not a trace: it is too short", path));
    if (reader.cut()) {
      warnings.push_back(
          fmt::format("{}: cut short; it is shown up to byte {}", path, reader.position()));
    }
    if (reader.skipped() != 0) {
      warnings.push_back(fmt::format("{}: left out {} that only a later release can read", path,
                                     trace::counted(reader.skipped(), "record")));
    }
  }

  void follow(trace::FileReader& reader, trace::Timeline& timeline, trace::View& view) {
    links::Reactor reactor;
    bool stopped = false;
    reactor.on_termination([&stopped] { stopped = true; });
    while (!stopped && std::cout) {
      const bool more = read_some(reader, timeline) || reader.follow();
      if (!more) view.flush();
      reactor.run_ready(more ? Duration{} : follow_interval);
    }
  }

  std::vector<std::string> paths_;
  bool json_ = false;
  bool summary_ = false;
  std::string html_;
  std::string pcapng_;
  bool verbose_ = false;
  bool follow_ = false;
  std::vector<std::string> lines_;
  std::vector<std::string> adapters_;
  std::string kinds_;
  std::string from_;
  std::string to_;
  bool errors_ = false;
  bool no_fold_ = false;
  std::string symbol_file_;

  trace::Symbols symbols_;
  Duration power_on_{};
  std::uint64_t records_ = 0;
};

const CommandRegistration<Trace> trace_command("trace", "Show a recorded trace");

}  // namespace
}  // namespace emu3745::app
