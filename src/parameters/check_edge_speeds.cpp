// A velocity at an edge that is far beyond Kepler's was written in other units, and would break the run at
// once.
#include <fmt/format.h>

#include <cmath>

#include "rapid/parameters/formulas.hpp"
#include "rapid/state/field_formula.hpp"

namespace rapid::input {
namespace {

constexpr double most_keplerian_speeds = 100;

// At t = 0, in the first cell of each ghost ring.
void check_speed(const Reader& in, const Parameters& parameters, Direction direction, Side side, int fluid,
                 Direction component) {
  const FieldRule& field = parameters.boundaries.edges[direction][side].rules[fluid][1 + component];
  if (field.rule != Rule::formula) return;
  const Grid& grid = parameters.grid;
  const Direction other = direction == radial ? vertical : radial;
  for (int n = 0; n < grid.cells(other); ++n) {
    Vector3 last = grid.centre(0, 0, 0);
    last[other] = grid.axes[other].centre(n);
    Vector3 ghost = last;
    last[direction] = grid.axes[direction].centre(side == inner ? 0 : grid.cells(direction) - 1);
    ghost[direction] = grid.axes[direction].centre(side == inner ? -1 : grid.cells(direction));
    const double speed =
        field.formula(field_arguments(grid, ghost, 0, parameters.initial.first(fluid)(last)));
    const double ratio = std::abs(speed) * std::sqrt(last[radial] / parameters.bodies.star.central_mass());
    if (ratio <= most_keplerian_speeds) continue;
    throw in.refusal(
        fmt::format("boundaries.{}.{}", grid.name(direction), side == inner ? "inner" : "outer"),
        fmt::format(
            "gives the {} a velocity_{} of {:.3g}, which is {:.3g} times Kepler's speed there; it must be in "
            "code units, in which G is 1",
            fluid == 0 ? "gas" : "dust", grid.name(component), speed, ratio));
  }
}

}  // namespace

void check_edge_speeds(const Reader& in, const Parameters& parameters) {
  if (parameters.bodies.star.mass == 0) return;
  for (const Direction direction : {radial, vertical}) {
    for (const Side side : {inner, outer}) {
      for (int fluid = 0; fluid < std::ssize(parameters.boundaries.edges[direction][side].rules); ++fluid) {
        if (!parameters.boundaries.has_rules(direction, side, fluid)) continue;
        for (int component = 0; component < parameters.grid.velocity_components(); ++component)
          check_speed(in, parameters, direction, side, fluid, static_cast<Direction>(component));
      }
    }
  }
}

}  // namespace rapid::input
