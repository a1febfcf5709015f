// The length of the next step.
#pragma once

#include "rapid/step/simulation.hpp"

namespace rapid {

// Below this the step has collapsed.
double shortest_step(const Simulation& simulation);

// The step that the fastest signal allows, or 0 if a cell is unphysical. Collective.
double acoustic_step(const Simulation& simulation);

// Reduces the rates that the threads have found to `allowed_dt` and the bands' interfaces.
// Throws, on every rank alike, if the gas has broken down or the step has collapsed.
void choose_time_step(Simulation& simulation);

}  // namespace rapid
