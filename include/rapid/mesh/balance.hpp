// Shares annuli out so that every block takes the same time.
#pragma once

#include <vector>

#include "rapid/mesh/grid.hpp"

namespace rapid {

// Block n lies between edges n and n + 1.
std::vector<int> even_edges(Block annuli, int blocks);

// Block n took seconds[n]. Moves each inner edge half way to where the times would be equal, so that noise is
// not chased. No block is left empty.
std::vector<int> balanced_edges(const std::vector<int>& edges, const std::vector<double>& seconds);

// How the threads share one band. Annuli differ in cost, and cores in speed. Which thread has which annulus
// changes no bit of the result.
class Balance {
 public:
  // For the next double sweep. There are fewer blocks than threads if there are too few annuli.
  const std::vector<int>& edges_for(Block annuli, int threads);
  // Each thread calls it for itself.
  void charge(int thread, double seconds) {
    if (thread < std::ssize(seconds_)) seconds_[thread] += seconds;
  }

 private:
  std::vector<int> edges_;
  std::vector<double> seconds_;  // since the edges last moved
  int sweeps_ = 0;
};

}  // namespace rapid
