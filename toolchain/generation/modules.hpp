// The two load modules that VTAM looks for, and the job that links them.
#pragma once

#include "toolchain/generation/network.hpp"
#include "toolchain/image.hpp"

namespace emu3745::generation {

/// The resource resolution table: the text of the module that is named as the NCP with an R behind.
Bytes resource_table(const Network& network);

/// Near the top of every such job.
inline constexpr std::string_view link_job_mark = "//* LINKS THE OPEN NCP";

/// JCL that assembles the NCP and its table from hexadecimal constants, which no card reader's
/// translation can harm, and links them into the data set `library`. Throws Error if VTAM could not
/// use the NCP's name, or `library` is no data set's.
std::string link_job(const Network& network, const toolchain::Image& ncp,
                     const std::string& library);

}  // namespace emu3745::generation
