// Where a running controller's trace records go: the terminal, a trace file and a capture.
#pragma once

#include <iosfwd>
#include <memory>

#include "app/command.hpp"
#include "app/trace/symbols.hpp"
#include "core/trace.hpp"

namespace emu3745::app {

/// Categories are a list, separated by commas, of channel, ioh, interrupt, command, frame, leads
/// and console, or `all` or `none`. A command may change the defaults before declare().
struct TraceOptions {
  std::string trace;               ///< --trace FILE
  std::string capture;             ///< --capture FILE
  std::string categories = "all";  ///< --trace-categories: what the trace file gets
  std::string show;                ///< --show: live text, such as "command,frame"
  std::string rotate;              ///< --rotate SIZE, for both files
  std::uint64_t keep = 4;          ///< --rotate-keep: how many full files
  std::string hardstop_trace;      ///< --hardstop-trace FILE
  std::string symbol_file;         ///< --symbols SOURCE
  bool quiet = false;              ///< --quiet: no panel codes or notices
  trace::Symbols symbols;          ///< For a command that knows the program it loads
  /// For a controller that keeps real time. No file is replaced before TraceOutputs::begin(), and
  /// no reader is waited for.
  bool live = false;

  void declare(Options& options);
};

/// Opens the outputs, or throws Error, and closes them whole. Panel codes and notices are printed
/// as they happen. An output that fails later stops with a notice, and the controller runs on.
/// The tracer must outlive this.
class TraceOutputs {
 public:
  /// Text goes to standard output.
  TraceOutputs(Tracer& tracer, const TraceOptions& options);
  TraceOutputs(Tracer& tracer, const TraceOptions& options, std::ostream& text);
  ~TraceOutputs();
  TraceOutputs(const TraceOutputs&) = delete;
  TraceOutputs& operator=(const TraceOutputs&) = delete;

  /// With TraceOptions::live: the controller has started, so the files may lose what they held.
  /// Throws Error.
  void begin();

  /// Prints what the live text holds back while it folds idle polling. Call it before printing
  /// lines of your own among the trace's.
  void flush_text();

  /// Prints among the trace's lines.
  void print(std::string_view text);

  // Each of the first two replaces the one before. They throw Error, and then change nothing.
  void start_trace(const std::string& path, const std::string& categories);
  void start_capture(const std::string& path);
  void stop_files();
  /// What is being written, in a line or two.
  std::string files_text() const;

  static constexpr std::size_t records_kept = 1000;

  const trace::Symbols& symbols() const;
  /// The last thousand. Those of I/O instructions and interrupts are among them only if asked for.
  std::vector<trace::Record> latest_records() const;
  /// Writes as a trace file the records that led to the last hardstop or, if there has been none,
  /// the latest. They are kept whatever the options. Throws Error.
  void save_last_records(const std::string& path) const;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace emu3745::app
