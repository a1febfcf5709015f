// The length of the next step, and the report of a gas that allows none.
#pragma once

#include "rapid/step/simulation.hpp"

namespace rapid {

// Reduces the rates that the threads have found to `allowed_dt` and the bands' seams.
// Throws, on every rank alike, if the gas has broken down or the step has collapsed.
void choose_time_step(Simulation& simulation);

}  // namespace rapid
