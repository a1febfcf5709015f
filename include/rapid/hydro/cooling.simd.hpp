// The temperature relaxes as `flow.cooling` says, integrated exactly. scheme/midpoint.simd.hpp says how the
// sweeps allow for that.
#pragma once

#include "rapid/state/fluids.simd.hpp"

namespace rapid::RAPID_VARIANT {

// For some layers of annulus i, or for a copy of ring (i, k). Neither does anything unless the flow cools.
void cool(Flow& flow, int i, Block layers, double span);
void cool_copy(Flow& flow, Real* ring, long stride, int i, int k, double span);

}  // namespace rapid::RAPID_VARIANT
