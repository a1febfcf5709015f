// What the user is told of the planets.
#pragma once

#include <string>
#include <vector>

#include "rapid/physics/planets.hpp"

namespace rapid {

// The header of orbit_N.csv, from `time` on, and a planet's row now.
std::vector<std::string> orbit_columns();
std::vector<double> orbit_row(const PlanetSystem& system, int planet);

// A line for each planet that is off the grid, or unbound, for the first time. Call it after every step.
std::vector<std::string> new_departures(PlanetSystem& system, const Grid& grid);

}  // namespace rapid
