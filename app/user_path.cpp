#include "app/user_path.hpp"

#include <fmt/format.h>
#include <pwd.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>

#include "core/error.hpp"

namespace emu3745::app {
namespace {

std::string home_folder(const std::string& user) {
  const char* home = std::getenv("HOME");
  if (user.empty() && home != nullptr && *home != '\0') return home;
  const passwd* entry = user.empty() ? getpwuid(getuid()) : getpwnam(user.c_str());
  if (entry == nullptr) throw Error(fmt::format("~{} has no home folder", user));
  return entry->pw_dir;
}

}  // namespace

std::string user_path(const std::string& name, const std::string& folder) {
  std::string literal = std::filesystem::path(folder) / name;
  if (std::error_code ignored; std::filesystem::exists(literal, ignored)) return literal;
  const std::string first = name.substr(0, name.find('/'));
  if (first == "~" || (first.starts_with('~') && first != name)) {
    return home_folder(first.substr(1)) + name.substr(first.size());
  }
  if (name.starts_with('$')) {
    throw Error(fmt::format("variables such as '{}' are not expanded; ~ is, and ./{} is that name",
                            first, name));
  }
  return literal;
}

}  // namespace emu3745::app
