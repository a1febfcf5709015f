// A boundary with a rule for each field: what is the same for all the cells of a ring, and its formulas.
#pragma once

#include "rapid/state/flow.hpp"

namespace rapid {

// Where ghost cells are wanted, and when.
struct EdgePlace {
  Direction direction{};
  Side side{};
  int i = 0, j = 0, k = 0;  // the first cell that needs them; its index in that direction does not count
  double time = 0;

  // The indices (j, i, k), with this one in the place's direction.
  [[nodiscard]] std::array<int, 3> with(int index) const {
    std::array indices{j, i, k};
    indices[direction] = index;
    return indices;
  }
};

// A row of the ghost cells there, as a fixed boundary holds them.
template <class Real>
const Real* held_row(const Flow& flow, const EdgePlace& place, int row) {
  const Fields& held = flow.held[place.direction];
  const auto [j, i, k] = place.with(place.side);
  return held.ring<Real>(i, k) + row * held.stride + j;
}

// Here a cell is its density, velocities and pressure, in the stored units of its ring. A ghost's value is
// `scale` times that of the cell inside, plus `offset`.
struct EdgeMap {
  double scale = 1;
  double offset = 0;
};
EdgeMap edge_map(const Flow& flow, const Fluid& fluid, const EdgePlace& place, int field);

// What a field's formula gives the ghost of the `last` cell, which lies `lane` cells on from the place.
double edge_formula(const Flow& flow, const Fluid& fluid, const EdgePlace& place, int field, int lane,
                    const Conserved& last);

// Books what a fluid has lost through a boundary, also to that edge's own columns if they are open.
void book_edge(Flow& flow, Direction direction, Side side, int fluid, int i, int k, const Amounts& lost,
               double factor = 1);

// Opens those columns, for every boundary that is not periodic.
void open_edge_columns(Flow& flow);
Amounts lost_through(const Edge& edge, int fluid, const double* ledger_row);

// "r_inner"
std::string edge_name(const Grid& grid, Direction direction, Side side);

}  // namespace rapid
