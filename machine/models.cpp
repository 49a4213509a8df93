#include "machine/models.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"

namespace emu3745::machine {

void check_model_limits(const Description& description) {
  const int model = description.moss.model;
  const auto limits = std::ranges::find(models, model, &ModelLimits::model);
  if (limits == models.end()) throw Error(fmt::format("there is no 3745-{}", model));
  const auto refuse = [model](const std::string& limit) {
    throw Error(fmt::format("a 3745-{} has {}", model, limit));
  };

  for (const ChannelAdapterDescription& adapter : description.channel_adapters) {
    if (limits->last_adapter == 0) refuse("no channel adapters");
    if (adapter.number < limits->first_adapter || adapter.number > limits->last_adapter) {
      refuse(fmt::format("only channel adapters {} to {}, not {}", limits->first_adapter,
                         limits->last_adapter, adapter.number));
    }
  }
  const std::size_t lines = std::ranges::count_if(
      description.lines, [](const auto& line) { return line.number < first_hptss_line; });
  if (lines > limits->lines) {
    refuse(fmt::format("{} scanner lines at most, not {}", limits->lines, lines));
  }
}

}  // namespace emu3745::machine
