// The floors of density and pressure: the last resort, behind the positivity fallback.
#pragma once

#include "rapid/hydro/fluid.hpp"

namespace rapid {

// Raises the cells of ring (i, k) that lie below a floor, and books what that adds. NaN is left as it is.
void apply_floors(Fluid& fluid, int i, int k);

}  // namespace rapid
