// Starting a new run from a snapshot of another.
#pragma once

#include "rapid/parameters/parameters.hpp"
#include "rapid/step/simulation.hpp"

namespace rapid {

// Replaces the initial state by that of `parameters.start_from`. Collective.
void start_from_snapshot(const Parameters& parameters, Simulation& simulation);

// The time at which a new run will begin. If its snapshot cannot be used, that draws a warning and gives 0.
double expected_start(const Parameters& parameters);

}  // namespace rapid
