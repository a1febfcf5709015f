// A point explosion in a cold, uniform gas, in one to three dimensions.
#include <algorithm>
#include <cmath>

#include "rapid/problems/problem.hpp"

namespace rapid {
namespace {

struct Blast {
  Grid grid;
  Vector3 centre{};
  Vector3 periods{};
  double radius = 0;

  [[nodiscard]] bool holds(const Vector3& position) const {
    Vector3 offset{};  // from the nearest of the centre's periodic images
    for (const Direction d : {azimuthal, radial, vertical}) {
      offset[d] = position[d] - centre[d];
      if (periods[d] > 0) offset[d] = std::remainder(offset[d], periods[d]);
    }
    const Place middle = grid.place(centre);
    const Place here = grid.place({0, position[radial], centre[vertical] + offset[vertical]});
    if (grid.is_angle(azimuthal))
      offset[azimuthal] =
          2 * std::sqrt(std::abs(here.radius * middle.radius)) * std::sin(0.5 * offset[azimuthal]);
    if (grid.is_angle(vertical))
      offset = {offset[azimuthal], here.radius - middle.radius, here.height - middle.height};
    // The margin treats alike the cells that are exactly one radius away.
    return std::hypot(offset[azimuthal], offset[radial], offset[vertical]) <= radius * (1 + 1e-9);
  }

  // The cells along one axis that can hold a part of the blast.
  [[nodiscard]] std::vector<int> near(Direction direction) const {
    Blast wider = *this;
    if (grid.is_angle(direction)) {  // which spans the least length in an inner corner of the grid
      const double least = std::min(grid.shape(0, 0).radius, grid.shape(0, grid.cells(vertical) - 1).radius);
      wider.radius *= std::sqrt(centre[radial] / least);
    }
    std::vector<int> cells;
    for (int n = 0; n < grid.cells(direction); ++n) {
      Vector3 position = centre;
      position[direction] = grid.axes[direction].centre(n);
      if (wider.holds(position)) cells.push_back(n);
    }
    return cells;
  }
};

Blast read_blast(const Values& values, const Grid& grid) {
  Blast blast{.grid = grid};
  double cell = 0;
  for (const Direction direction : {azimuthal, radial, vertical}) {
    const Axis& axis = grid.axes[direction];
    if (!axis.present) continue;
    const std::string key = std::string("sedov.center.") + grid.name(direction);
    values.suggest(key, 0.5 * (axis.min + axis.max));
    blast.centre[direction] = values.number(key);
    if (blast.centre[direction] < axis.min || blast.centre[direction] > axis.max) {
      throw values.refusal(key, "lies outside the grid");
    }
    blast.periods[direction] = period(values, grid, direction);
    cell = std::max(cell, grid.shape(grid.cells(radial) / 2, 0).length[direction]);
  }
  values.suggest("sedov.radius", 3.5 * cell);
  blast.radius = values.number("sedov.radius");
  return blast;
}

// Of the very cells that are heated, so that the grid receives exactly the energy asked for.
double heated_volume(const Values& values, const Blast& blast) {
  const std::array near{blast.near(azimuthal), blast.near(radial), blast.near(vertical)};
  constexpr std::size_t most_cells = 10'000'000;
  if (near[azimuthal].size() * near[radial].size() * near[vertical].size() > most_cells) {
    throw values.refusal("sedov.radius", "spans over ten million cells, which is not a point explosion");
  }
  double volume = 0;
  for (const int i : near[radial]) {
    const double first = blast.grid.shape(i, 0).volume();
    double cells = 0;  // of that volume
    for (const int k : near[vertical]) {
      const auto heated = std::ranges::count_if(
          near[azimuthal], [&](int j) { return blast.holds(blast.grid.centre(i, j, k)); });
      cells += static_cast<double>(heated) * (blast.grid.shape(i, k).volume() / first);
    }
    volume += cells * first;
  }
  if (volume == 0) throw values.refusal("sedov.radius", "is too small to hold the centre of any cell");
  return volume;
}

InitialState start(const Values& values, const Setup& setup) {
  if (!setup.gas.adiabatic()) throw values.refusal("gas.eos", "a blast needs an adiabatic gas");
  const Blast blast = read_blast(values, setup.grid);
  const double density = values.number("sedov.density");
  const double cold = values.number("sedov.pressure");
  const double hot =
      cold + (setup.gas.gamma - 1) * values.number("sedov.energy") / heated_volume(values, blast);
  if (cold <= setup.gas.pressure_floor * hot) {
    throw values.refusal("sedov.pressure",
                         "is under gas.floors.pressure times the blast's; lower that floor");
  }
  InitialState state;
  state.equilibrium = at_rest(density, hot);
  state.gas = [=](const Vector3& position) {
    return Primitive{density, {}, blast.holds(position) ? hot : cold};
  };
  return state;
}

}  // namespace

Problem sedov() {
  return {.name = "sedov",
          .keys = {{"sedov.energy", Kind::number, "1", above(0),
                    "Heat put on the grid. An octant between walls is an eighth of a blast of 8 times this."},
                   {"sedov.density", Kind::number, "1", above(0), "Of the gas at rest."},
                   {"sedov.pressure", Kind::number, "1e-5", above(0), "Of the gas at rest."},
                   {"sedov.radius", Kind::length, "", above(0),
                    "Cells centred within it share the heat. By default 3.5 cells."},
                   {"sedov.center.{r,phi,theta,x,y,z}", Kind::number, "", any(),
                    "By default the middle of the grid."}},
          .defaults = {},
          .start = start};
}

}  // namespace rapid
