// The ghost cells beyond a boundary that is not periodic.
#pragma once

#include <algorithm>

#include "rapid/hydro/line.simd.hpp"

namespace rapid::RAPID_VARIANT {

// Fills the ghost cells of a line. A value T is a vector of parallel lines, or one number along a ring.
//   cell(field, depth)   a reference to the cell `depth` beyond the last real one, which is at depth 0
//   held(field)          what a fixed boundary holds
// Returns 1 where an outflow boundary holds the gas that enters through it, and otherwise 0.
template <class T, class Cell, class Held>
T fill_ghosts(const Fluid& fluid, Direction direction, Side side, int depth, Cell cell, Held held) {
  const Boundary kind = fluid.boundaries[direction][side];
  const int normal = momentum + direction;
  const Real outward = side == outer ? 1 : -1;
  T holds{};
  if (kind == Boundary::fixed) holds += 1;
  if (kind == Boundary::outflow && fluid.holds_inflow) holds = outward * held(normal) < 0 ? holds + 1 : holds;
  const bool any_held = kind == Boundary::fixed || fluid.holds_inflow;

  for (int f = 0; f < fluid.layout.count(); ++f) {
    if (kind == Boundary::reflecting) {
      for (int g = 1; g <= depth; ++g) {
        const T image = cell(f, 1 - std::min(g, fluid.grid.cells(direction)));
        cell(f, g) = f == normal ? -image : image;
      }
    } else {
      // The stored values are departures from the background, so a copy continues the equilibrium outward.
      T value = f == normal ? outward * abs(cell(f, 0)) : cell(f, 0);
      if (any_held) value = holds > 0 ? held(f) : value;
      for (int g = 1; g <= depth; ++g) cell(f, g) = value;
    }
  }
  return holds;
}

}  // namespace rapid::RAPID_VARIANT
