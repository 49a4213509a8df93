// IP addresses, by which switches know and rank each other.
#pragma once

#include <string>

namespace emu3745::links {

/// One spelling for each address; empty if the text is not one.
std::string canonical_address(std::string text);
/// As numbers. False if they are equal, or are not addresses.
bool is_lower_address(const std::string& one, const std::string& other);

}  // namespace emu3745::links
