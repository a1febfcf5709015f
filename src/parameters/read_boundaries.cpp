#include <fmt/format.h>

#include <cmath>

#include "rapid/parameters/sections.hpp"
#include "rapid/problems/rotating_gas.hpp"

namespace rapid::input {
namespace {

// A viscous inflow is a fixed boundary around a disk that already drifts.
Boundary read_side(Reader& in, const Problem& problem, const Parameters& parameters, const std::string& key,
                   bool& inflow) {
  if (in.word(key) != "viscous_inflow") return in.choice<Boundary>(key);
  if (problem.bodies != Bodies::star_and_planets || !key.starts_with("boundaries.r.") ||
      !parameters.viscosity.active()) {
    throw in.refusal(key, "viscous_inflow is for the r boundaries of a disk with gas.viscosity");
  }
  inflow = true;
  return Boundary::fixed;
}

void check_periodicity(const Reader& in, const std::string& key, const std::array<Boundary, 2>& sides,
                       const Grid& grid, bool orbits) {
  const bool periodic = sides[inner] == Boundary::periodic;
  if (periodic != (sides[outer] == Boundary::periodic))
    throw in.refusal(key, "must be periodic on both sides or on neither");
  if (key == "boundaries.r" && periodic)
    throw in.refusal(key, "cannot be periodic: the two edges differ in length");
  if (key == "boundaries.phi" && orbits && !periodic)
    throw in.refusal(key, "must be periodic for gas in orbit");
  if (key == "boundaries.z" && orbits && periodic && !grid.is_symmetric()) {
    throw in.refusal(key, "can be periodic in a stratified disk only if z is symmetric about 0");
  }
  if (key == "boundaries.theta" && periodic && !grid.is_symmetric())
    throw in.refusal(key,
                     "can be periodic only if theta is symmetric about pi/2: the two edges differ in area");
}

void start_inflow(Reader& in, Parameters& parameters) {
  add_viscous_drift(parameters.initial, parameters.viscosity, parameters.bodies.star.central_mass());
  const double steady_slope = parameters.viscosity.alpha > 0 ? 0.5 + 2 * in.number("disk.flaring_index") : 0;
  if (std::abs(in.number("disk.density_slope") - steady_slope) > 1e-3) {
    parameters.warnings.push_back(fmt::format(
        "the viscous inflow is steady only if nu Sigma is uniform, which needs disk.density_slope: {:g}",
        steady_slope));
  }
}

}  // namespace

void read_boundaries(Reader& in, const Problem& problem, Parameters& parameters) {
  const Grid& grid = parameters.grid;
  const bool orbits = problem.bodies != Bodies::none;
  bool inflow = false;
  for (const Direction direction : {along, across, vertical}) {
    const std::string key = dotted("boundaries", grid.name(direction));
    auto& sides = parameters.boundaries[direction];
    if (!grid.axes[direction].present) {
      in.forbid(key, "the grid has no such axis");
      sides = {Boundary::periodic, Boundary::periodic};
      continue;
    }
    sides[inner] = read_side(in, problem, parameters, key + ".inner", inflow);
    sides[outer] = read_side(in, problem, parameters, key + ".outer", inflow);
    check_periodicity(in, key, sides, grid, orbits);
  }
  if (inflow) start_inflow(in, parameters);
}

}  // namespace rapid::input
