// A profile of the first disk that is costly to work out, and so is tabulated.
#pragma once

#include <algorithm>
#include <vector>

#include "rapid/mesh/grid.hpp"

namespace rapid {

// The axis itself, unless it is so fine that tabulating on it would hold up `rapid check`.
inline Axis sampling_axis(Axis axis, int most_cells = 2048) {
  axis.cells = std::min(axis.cells, most_cells);
  return axis;
}

struct RadialTable {
  std::vector<double> radii, values;

  // At the centres of the cells.
  template <class Function>
  static RadialTable on(const Axis& r_axis, Function function) {
    RadialTable table;
    for (int i = 0; i < r_axis.cells; ++i) {
      table.radii.push_back(r_axis.centre(i));
      table.values.push_back(function(r_axis.centre(i)));
    }
    return table;
  }

  // Straight lines join the rows. They go on for one more interval at each end, and then level off.
  [[nodiscard]] double operator()(double r) const {
    if (radii.size() == 1) return values[0];
    const auto n = std::upper_bound(radii.begin() + 1, radii.end() - 1, r) - radii.begin();
    const double share = std::clamp((r - radii[n - 1]) / (radii[n] - radii[n - 1]), -1.0, 2.0);
    return (1 - share) * values[n - 1] + share * values[n];
  }

  // Centred differences, and one-sided ones at the ends.
  [[nodiscard]] RadialTable derivative() const {
    RadialTable slopes = *this;
    for (std::size_t n = 0; n < radii.size(); ++n) {
      const std::size_t low = n > 0 ? n - 1 : n;
      const std::size_t high = std::min(n + 1, radii.size() - 1);
      slopes.values[n] = high == low ? 0 : (values[high] - values[low]) / (radii[high] - radii[low]);
    }
    return slopes;
  }
};

}  // namespace rapid
