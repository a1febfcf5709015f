#include "rapid/mesh/refine.hpp"

#include <algorithm>
#include <cmath>

namespace rapid {
namespace {

double centre(const Edges& edges, std::size_t n) { return 0.5 * (edges[n] + edges[n + 1]); }

// One line of cells, `stride` values apart.
void refine_line(const double* old, const Edges& from, double* fine, const Edges& to, std::size_t stride) {
  const std::size_t cells = from.size() - 1;
  const auto gradient = [&](std::size_t n) {
    return (old[(n + 1) * stride] - old[n * stride]) / (centre(from, n + 1) - centre(from, n));
  };
  const auto slope = [&](std::size_t n) {
    if (n == 0 || n + 1 == cells) return 0.0;
    const double left = gradient(n - 1);
    const double right = gradient(n);
    return left * right > 0 ? std::copysign(std::min(std::abs(left), std::abs(right)), left) : 0;
  };

  std::size_t first = 0;  // the first old cell that reaches into the new one
  for (std::size_t m = 0; m + 1 < to.size(); ++m) {
    while (first + 1 < cells && from[first + 1] <= to[m]) ++first;
    double sum = 0;
    double covered = 0;
    for (std::size_t n = first; n < cells && from[n] < to[m + 1]; ++n) {
      const double low = std::max(from[n], to[m]);
      const double high = std::min(from[n + 1], to[m + 1]);
      sum += (high - low) * (old[n * stride] + slope(n) * (0.5 * (low + high) - centre(from, n)));
      covered += high - low;
    }
    fine[m * stride] = sum / covered;
  }
}

}  // namespace

std::vector<double> refine(const std::vector<double>& values, const Edges& from, const Edges& to,
                           std::size_t inner) {
  const std::size_t old_size = (from.size() - 1) * inner;
  const std::size_t new_size = (to.size() - 1) * inner;
  const std::size_t outer = values.size() / old_size;
  std::vector<double> result(outer * new_size);
  for (std::size_t block = 0; block < outer; ++block) {
    for (std::size_t line = 0; line < inner; ++line) {
      refine_line(&values[block * old_size + line], from, &result[block * new_size + line], to, inner);
    }
  }
  return result;
}

}  // namespace rapid
