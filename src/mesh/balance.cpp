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

std::vector<int> even_edges(Block annuli, int blocks) {
  std::vector<int> edges{annuli.first};
  for (int n = 0; n < blocks; ++n) edges.push_back(annuli.share(n, blocks).last);
  return edges;
}

const std::vector<int>& Balance::edges_for(Block annuli, int threads) {
  constexpr int balance_every = 16;  // double sweeps: enough for the times to be more than noise
  const int blocks = std::clamp(annuli.size(), 1, threads);
  // A band's ends wander, and the edges between its threads stay as long as each is left some annuli.
  const bool fit =
      std::ssize(edges_) == blocks + 1 && annuli.first < edges_[1] && edges_[blocks - 1] < annuli.last;
  if (fit) {
    edges_.front() = annuli.first;
    edges_.back() = annuli.last;
  }
  if (fit && ++sweeps_ < balance_every) return edges_;
  edges_ = fit ? balanced_edges(edges_, seconds_) : even_edges(annuli, blocks);
  seconds_.assign(blocks, 0);
  sweeps_ = 0;
  return edges_;
}

}  // namespace rapid
