// The correction of the ring beside a seam, for the difference between two bands' fluxes through it.
#pragma once

#include "rapid/hydro/flow.hpp"

namespace rapid {

// Adds `gains` to the sums of a fluid's stored fields over ring (i, k). What the ring cannot give is booked
// as added by the floors.
void spread_over_ring(Flow& flow, const Fluid& fluid, int i, int k, const double* gains);

}  // namespace rapid
