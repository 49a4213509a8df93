// File names that no shell has seen: those in a configuration or a console command.
#pragma once

#include <string>

namespace emu3745::app {

/// A relative name starts from `folder`, and ~ or ~USER is a home folder. Throws Error for a name
/// that begins with a variable. A file that has the very name is always meant.
std::string user_path(const std::string& name, const std::string& folder);

}  // namespace emu3745::app
