#include "rapid/keys/keys.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace rapid {

std::string describe(const Allowed& allowed) {
  if (!allowed.words.empty()) return fmt::format("{}", fmt::join(allowed.words, ", "));
  std::vector<std::string> bounds;
  if (std::isfinite(allowed.low)) {
    bounds.push_back(
        fmt::format("{} {:.7g}", allowed.excludes_low ? "greater than" : "at least", allowed.low));
  }
  if (std::isfinite(allowed.high)) {
    bounds.push_back(fmt::format("{} {:.7g}", allowed.excludes_high ? "less than" : "at most", allowed.high));
  }
  return fmt::format("{}", fmt::join(bounds, " and "));
}

}  // namespace rapid
