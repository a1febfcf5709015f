// What the time step and the logs need to know of a ring. Neither changes the fluids.
#pragma once

#include "rapid/state/fluids.simd.hpp"

namespace rapid::RAPID_VARIANT {

// Notes the motion of the rings of these annuli and layers in `flow.motions`. Returns whether all are
// physical.
bool survey(Flow& flow, Block annuli, Block layers, double frame_rate);

// The sums of the stored fields over ring (i, k).
Conserved ring_sums(const Flow& flow, const Fluid& fluid, int i, int k);

}  // namespace rapid::RAPID_VARIANT
