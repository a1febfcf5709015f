// Which annuli take which time step. Steps double from one band to the next, outward.
#pragma once

#include <algorithm>
#include <vector>

#include "rapid/physics/operator.hpp"

namespace rapid {

// Each band advances this many annuli of its neighbour too. A wave crosses under two of them in the meantime,
// and the rest keep what happens at their far end from reaching the band.
inline constexpr int band_overlap = 4;

// The longest step is at most 2^this times the shortest.
inline constexpr int most_doublings = 5;

// The first annulus of each band but the innermost, from the inside out; none if one step serves best. It
// depends on the state alone, so neither ranks nor restarts change it. `rates` has 1 / dt of this rank's
// annuli, `top` is the largest of the grid, and `whole` that which no band may exceed. Collective.
std::vector<int> choose_interfaces(const State& state, const std::vector<double>& rates, double top,
                                   double whole);

// The ranks that share a band of so many annuli, its overlaps included. Each has enough to hold an
// interface's.
inline int ranks_for_band(int annuli, int ranks) { return std::clamp(annuli / (2 * band_overlap), 1, ranks); }

// The time that those bands take on so many ranks and threads, over that of one step for all.
double relative_cost(const std::vector<int>& interfaces, int annuli, int ranks = 1, int threads = 1);

}  // namespace rapid
