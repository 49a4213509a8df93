#pragma once

#include <iostream>

#include "app/trace/outputs.hpp"

namespace emu3745::app::demo {

/// The trace, with the host's story told among its lines. Each line of the story waits until the
/// next command begins, so that it does not cut one's flow in two.
class Story final : private trace::Sink {
 public:
  Story(Tracer& tracer, const TraceOptions& options) : tracer_(tracer) {
    // This is added first, so that it sees each record first.
    tracer_.add(*this, trace::only(trace::Category::command));
    try {
      outputs_.emplace(tracer, options);
    } catch (...) {
      tracer_.remove(*this);
      throw;
    }
  }
  ~Story() override { tracer_.remove(*this); }
  Story(const Story&) = delete;
  Story& operator=(const Story&) = delete;

  void add(const std::string& line) { waiting_ += "== " + line + '\n'; }
  void tell() {
    if (waiting_.empty() || !outputs_) return;
    outputs_->flush_text();
    std::cout << '\n' << std::exchange(waiting_, {}) << std::flush;
  }

 private:
  void write(const trace::Record& record) override {
    if (std::holds_alternative<trace::Command>(record.event)) tell();
  }

  Tracer& tracer_;
  std::optional<TraceOutputs> outputs_;
  std::string waiting_;
};

}  // namespace emu3745::app::demo
