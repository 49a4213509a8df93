#include "app/console/line_editor.hpp"

#include <fmt/format.h>
#include <histedit.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <clocale>
#include <cwchar>
#include <filesystem>

#include "app/trace/words.hpp"
#include "core/error.hpp"

namespace emu3745::app {
namespace {

constexpr int history_size = 1000;

/// Empty if there is nowhere to keep it.
std::string history_path() {
  const char* state = std::getenv("XDG_STATE_HOME");
  const char* home = std::getenv("HOME");
  if (state == nullptr && home == nullptr) return "";
  const std::string folder =
      (state != nullptr ? std::string(state) : fmt::format("{}/.local/state", home)) + "/emu3745";
  std::error_code ignored;
  std::filesystem::create_directories(folder, ignored);
  return folder + "/history";
}

}  // namespace

// libedit calls back through C, so a failure is kept until it returns.
struct LineEditor::Impl {
  static Impl& of(EditLine* editor) {
    void* self = nullptr;
    el_get(editor, EL_CLIENTDATA, &self);
    return *static_cast<Impl*>(self);
  }

  static const char* prompt(EditLine* /*editor*/) { return "emu3745> "; }

  static int read_key(EditLine* editor, wchar_t* key) {
    Impl& self = of(editor);
    for (std::mbstate_t state{}; self.failure.empty();) {
      std::array<pollfd, 2> watched = {{{STDIN_FILENO, POLLIN}, {self.front.descriptor, POLLIN}}};
      if (poll(watched.data(), watched.size(), -1) < 0) continue;
      if (watched[1].revents != 0)
        self.attempt([&self] { self.redraw_below(self.front.take_events()); });
      if (watched[0].revents == 0) continue;
      char byte = 0;
      if (::read(STDIN_FILENO, &byte, 1) != 1) break;
      if (byte == '\t') {
        self.attempt([&self] { self.complete(); });
        continue;
      }
      const std::size_t length = std::mbrtowc(key, &byte, 1, &state);
      if (length <= 1) return 1;
      if (length == static_cast<std::size_t>(-1)) state = {};
    }
    return 0;
  }

  // Not a function of libedit's own, because it never frees the names of those.
  void complete() const {
    const LineInfo* info = el_line(editor);
    const std::string line(info->buffer, info->cursor);
    const std::vector<std::string> candidates = front.complete(line);
    if (candidates.empty()) return;
    std::string common = candidates.front();
    std::string list;
    for (const std::string& candidate : candidates) {
      common.erase(std::ranges::mismatch(common, candidate).in1, common.end());
      trace::extend(list, candidate, "  ");
    }
    const std::size_t typed = line.size() - (line.rfind(' ') + 1);
    if (candidates.size() > 1 && common.size() <= typed) {
      return redraw_below(list + '\n');
    }
    el_deletestr(editor, static_cast<int>(typed));
    el_insertstr(editor, (candidates.size() == 1 ? common + ' ' : common).c_str());
    redraw_below("");
  }

  void redraw_below(const std::string& text) const {
    fmt::print("\r\033[K{}", text);
    el_set(editor, EL_REFRESH);
  }

  void attempt(const std::function<void()>& action) {
    try {
      action();
    } catch (const Error& error) {
      failure = error.what();
    }
  }

  const ConsoleFront& front;
  EditLine* editor = el_init("emu3745", stdin, stdout, stderr);
  History* lines = history_init();
  HistEvent event{};
  std::string path = history_path();
  std::string failure;
};

LineEditor::LineEditor(const ConsoleFront& front) {
  std::setlocale(LC_CTYPE, "");
  impl_ = std::make_unique<Impl>(Impl{front});
  history(impl_->lines, &impl_->event, H_SETSIZE, history_size);
  history(impl_->lines, &impl_->event, H_SETUNIQUE, 1);
  history(impl_->lines, &impl_->event, H_LOAD, impl_->path.c_str());
  EditLine* editor = impl_->editor;
  el_set(editor, EL_CLIENTDATA, impl_.get());
  el_set(editor, EL_EDITOR, "emacs");
  el_set(editor, EL_SIGNAL, 1);
  el_set(editor, EL_PROMPT, Impl::prompt);
  el_set(editor, EL_HIST, history, impl_->lines);
  el_set(editor, EL_GETCFN, Impl::read_key);
}

LineEditor::~LineEditor() {
  el_end(impl_->editor);
  history_end(impl_->lines);
}

std::optional<std::string> LineEditor::read() {
  int length = 0;
  const char* typed = el_gets(impl_->editor, &length);
  if (typed == nullptr) fmt::print("\n");
  if (!impl_->failure.empty()) throw Error(impl_->failure);
  if (typed == nullptr) return std::nullopt;
  std::string line(typed);
  if (line.ends_with('\n')) line.pop_back();
  if (!line.empty()) {
    history(impl_->lines, &impl_->event, H_ENTER, line.c_str());
    history(impl_->lines, &impl_->event, H_SAVE, impl_->path.c_str());
  }
  return line;
}

}  // namespace emu3745::app
