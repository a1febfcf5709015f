#include "rapid/run/floor_use.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace rapid {

std::string heavy_floor_use(const Row& history) {
  constexpr double most_unremarked = 1e-4;
  std::string use;
  for (const auto& [name, total] : history) {
    if (!name.ends_with("mass") && name != "energy") continue;
    const auto added = std::ranges::find(history, name + "_floors", &Row::value_type::first);
    const double share = std::abs(added->second / total);
    if (share > most_unremarked)
      use += fmt::format("{}{:.3g}% of the {}", use.empty() ? "" : " and ", 100 * share, name);
  }
  return use;
}

}  // namespace rapid
