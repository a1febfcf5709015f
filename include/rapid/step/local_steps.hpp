// A cycle: one double sweep of the outermost band, and those of the inner bands that fill the same time.
#pragma once

#include <vector>

#include "rapid/step/driver.hpp"

namespace rapid {

// One side's version of the annuli around a seam, while the other side's is in the flow.
struct Overlap {
  Buffer annuli;
  std::vector<std::vector<double>> ledger_rows;
  std::vector<RingMotion> motions;
  Seam seam;
};

// Advances the flow and the bodies by `span`, in bands that begin at the `seams`. `overlaps` is scratch.
// Collective.
void run_cycle(State& state, Driver& driver, std::vector<int> seams, double span,
               std::vector<Overlap>& overlaps);

}  // namespace rapid
