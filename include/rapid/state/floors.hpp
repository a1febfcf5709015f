// The floors of density and pressure: the last resort, behind the first-order flux correction.
#pragma once

#include "rapid/state/flow.hpp"

namespace rapid {

// Raises the cells of ring (i, k) that lie below a floor, and books what that adds. NaN is left as it is.
void apply_floors(Flow& flow, int i, int k);
void apply_dust_floors(Flow& flow, int i, int k);  // the same, for the dust alone

}  // namespace rapid
