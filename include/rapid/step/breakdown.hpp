// The report of a gas that allows no further step.
#pragma once

#include <string>

#include "rapid/mesh/error.hpp"
#include "rapid/step/simulation.hpp"

namespace rapid {

// It names the time, the cell, the quantity and the likely cause. `dt` is the step that the `limit` allows,
// or 0 if a cell is unphysical. Collective.
Error breakdown(const Simulation& simulation, double dt, const std::string& limit);

}  // namespace rapid
