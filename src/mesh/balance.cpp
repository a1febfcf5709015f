#include "rapid/mesh/balance.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace rapid {

std::vector<int> balanced_edges(const std::vector<int>& edges, const std::vector<double>& seconds) {
  if (std::ranges::min(seconds) <= 0) return edges;
  const int blocks = static_cast<int>(seconds.size());
  const double each = std::accumulate(seconds.begin(), seconds.end(), 0.0) / blocks;
  std::vector<int> moved = edges;
  int block = 0;
  double before = 0;  // the time of the blocks before that one
  for (int n = 1; n < blocks; ++n) {
    while (block < blocks - 1 && before + seconds[block] < n * each) before += seconds[block++];
    const double ideal =
        edges[block] + (edges[block + 1] - edges[block]) * (n * each - before) / seconds[block];
    moved[n] = std::clamp(static_cast<int>(std::lround(0.5 * (edges[n] + ideal))), moved[n - 1] + 1,
                          edges.back() - (blocks - n));
  }
  return moved;
}

}  // namespace rapid
