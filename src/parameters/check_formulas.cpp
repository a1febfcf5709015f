// Every cell is tried at t = 0, and one cell of each ring at each later time. What the fields will be by then
// is not known, so a formula can still fail during the run, which then breaks down.
#include "rapid/parameters/formulas.hpp"
#include "rapid/physics/sources.hpp"

namespace rapid::input {
namespace {

constexpr int time_intervals = 100;

// The cells are the indices first <= (j, i, k) < last. A formula is given the fields of the nearest real one.
void check_cells(Reader& in, const Parameters& parameters, const Formula& formula, int fluid,
                 std::array<Block, 3> cells, double most_cells) {
  if (!formula.varies()) return;
  const Grid& grid = parameters.grid;
  const InitialState& initial = parameters.initial;
  const auto check = [&](int j, int i, int k, double time) {
    const auto real = [&](Direction d, int n) { return std::clamp(n, 0, grid.cells(d) - 1); };
    const Vector3 inside = grid.centre(real(radial, i), real(azimuthal, j), real(vertical, k));
    Primitive state = initial.first(fluid)(inside);
    if (fluid > 0) state.pressure = initial.gas(inside).density;
    static_cast<void>(formula.checked(field_arguments(grid, grid.centre(i, j, k), time, state)));
  };
  const std::vector<double> times =
      formula.uses("t") ? in.sample_times(time_intervals) : std::vector<double>{};
  const Block ring = cells[azimuthal];
  const bool whole =
      varies_along_rings(formula, grid) || parameters.bodies.star.mass == 0 || in.given("initial");
  if (!whole) cells[azimuthal].last = ring.first + 1;
  const auto tried = cells_to_try(cells, most_cells);
  for (const int i : tried[radial]) {
    for (const int k : tried[vertical]) {
      for (const int j : tried[azimuthal]) check(j, i, k, 0);
    }
  }
  if (times.empty()) return;
  cells[azimuthal].last = ring.first + 1;
  const auto rings = cells_to_try(cells, most_cells / time_intervals);
  for (const int i : rings[radial]) {
    for (const int k : rings[vertical]) {
      for (int n = 0; n < std::ssize(times); ++n)
        check(ring.first + (n + i + 1) % ring.size(), i, k, times[n]);
    }
  }
}

}  // namespace

std::array<std::vector<int>, 3> cells_to_try(const std::array<Block, 3>& blocks, double most) {
  std::array<long, 3> counts{blocks[0].size(), blocks[1].size(), blocks[2].size()};
  while (static_cast<double>(counts[0] * counts[1] * counts[2]) > most)
    *std::ranges::max_element(counts) /= 2;
  std::array<std::vector<int>, 3> indices;
  for (int d = 0; d < 3; ++d) {
    for (long n = 0; n < counts[d]; ++n)
      indices[d].push_back(blocks[d].first +
                           static_cast<int>(n * (blocks[d].size() - 1) / std::max(counts[d] - 1, 1L)));
  }
  return indices;
}

std::array<Block, 3> all_cells(const Grid& grid) {
  return {{{0, grid.cells(azimuthal)}, {0, grid.cells(radial)}, {0, grid.cells(vertical)}}};
}

void check_formulas(Reader& in, const Parameters& parameters, double most_cells) {
  const Grid& grid = parameters.grid;
  const std::array<Block, 3> all = all_cells(grid);
  const std::vector<SourceTerms> sources = read_source_terms(in.values(), parameters);
  for (int fluid = 0; fluid < std::ssize(sources); ++fluid) {
    for (const SourceTerm& term : sources[fluid])
      check_cells(in, parameters, term.rate, fluid, all, most_cells);
  }
  for (const Direction direction : {azimuthal, radial, vertical}) {
    for (const Side side : {inner, outer}) {
      std::array<Block, 3> ghosts = all;
      ghosts[direction] =
          side == inner ? Block{-1, 0} : Block{grid.cells(direction), grid.cells(direction) + 1};
      const std::vector<FluidRules>& rules = parameters.boundaries.edges[direction][side].rules;
      for (int fluid = 0; fluid < std::ssize(rules); ++fluid) {
        for (const FieldRule& field : rules[fluid])
          check_cells(in, parameters, field.formula, fluid, ghosts, most_cells);
      }
    }
  }
}

}  // namespace rapid::input
