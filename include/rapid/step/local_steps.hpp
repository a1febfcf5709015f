// A cycle: one double sweep of the outermost band, and those of the inner bands that fill the same time.
#pragma once

#include <functional>
#include <vector>

#include "rapid/step/driver.hpp"

namespace rapid {

// One side's version of the annuli around an interface, while the other side's is in the flow.
struct Overlap {
  std::vector<std::byte> annuli;
  LevelInterface interface;
};

// What is looked at before each step of an inner band.
struct CycleWatch {
  double shortest_step = 0;  // below this the step has collapsed
  std::function<bool()> must_stop;
};

// A cycle that is not complete leaves the bands at unlike times, so the run cannot go on from there.
enum class CycleEnd { complete, collapsed, abandoned };

// Advances the flow and the bodies by `span`, in bands that begin at the `interfaces`. `overlaps` is scratch.
// Collective.
CycleEnd run_cycle(State& state, Driver& driver, std::vector<int> interfaces, double span,
                   std::vector<Overlap>& overlaps, const CycleWatch& watch);

}  // namespace rapid
