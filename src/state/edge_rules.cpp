#include "rapid/state/edge_rules.hpp"

#include <cmath>

#include "rapid/state/field_formula.hpp"

namespace rapid {
namespace {

// The indices (j, i, k) of the cell that lies `depth` beyond the last real one.
std::array<int, 3> cell_of(const Grid& grid, const EdgePlace& place, int depth, int lane = 0) {
  std::array cell = place.with(place.side == inner ? -depth : grid.cells(place.direction) - 1 + depth);
  if (place.direction != azimuthal) cell[azimuthal] = std::min(place.j + lane, grid.cells(azimuthal) - 1);
  return cell;
}

const Background& background_of(const Flow& flow, const EdgePlace& place, int depth) {
  const auto [j, i, k] = cell_of(flow.grid, place, depth);
  return flow.background(i, k);
}

// From a stored value to code units.
EdgeMap unit_of(const Background& ring, const Layout& layout, int field) {
  if (field == Layout::density) return {ring.density};
  if (field == layout.energy()) return {ring.density * ring.speed * ring.speed};
  return {ring.speed, field == Layout::momentum + azimuthal ? ring.rotation : 0};
}

}  // namespace

EdgeMap edge_map(const Flow& flow, const Fluid& fluid, const EdgePlace& place, int field) {
  const Rule rule = flow.boundaries.edges[place.direction][place.side].rules[fluid.number][field].rule;
  const Background& last = background_of(flow, place, 0);
  const Background& ghost = background_of(flow, place, 1);
  const EdgeMap from = unit_of(last, fluid.layout, field);
  const EdgeMap to = unit_of(ghost, fluid.layout, field);
  if (rule == Rule::copy || rule == Rule::keplerian) {
    const double factor = rule == Rule::keplerian ? std::sqrt(last.radius / ghost.radius) : 1;
    return {factor * from.scale / to.scale, (factor * from.offset - to.offset) / to.scale};
  }
  if (field != Layout::momentum + azimuthal)
    return {rule == Rule::mirror && field == Layout::momentum + place.direction ? -1. : 1.};
  if (rule == Rule::mirror && place.direction == azimuthal) return {-1};
  // The paper's angular variables store some of the equilibrium's rotation, and that is what continues.
  return {1, (ghost.equilibrium_rotation - ghost.rotation) / ghost.speed -
                 (last.equilibrium_rotation - last.rotation) / last.speed};
}

double edge_formula(const Flow& flow, const Fluid& fluid, const EdgePlace& place, int field, int lane,
                    const Conserved& last) {
  const Layout& layout = fluid.layout;
  const Formula& formula =
      flow.boundaries.edges[place.direction][place.side].rules[fluid.number][field].formula;
  const EdgeMap to = unit_of(background_of(flow, place, 1), layout, field);
  if (!formula.varies()) return (formula.number() - to.offset) / to.scale;
  Primitive state;
  for (int f = 0; f <= layout.energy(); ++f) {
    const EdgeMap from = unit_of(background_of(flow, place, 0), layout, f);
    field_of(state, layout.components, f) =
        from.offset + from.scale * last[f < layout.first_tracer() ? f : Layout::density];
  }
  const auto [j, i, k] = cell_of(flow.grid, place, 1, lane);
  return (formula(field_arguments(flow.grid, flow.grid.centre(i, j, k), place.time, state)) - to.offset) /
         to.scale;
}

void book_edge(Flow& flow, Direction direction, Side side, int fluid, int i, int k, const Amounts& lost,
               double factor) {
  flow.ledger.book(flow.books.boundaries, fluid, i, k, lost, factor);
  const int column = flow.boundaries.edges[direction][side].column;
  if (column < 0) return;
  flow.ledger.add(i, k, column + 2 * fluid, factor * lost.mass);
  flow.ledger.add(i, k, column + 2 * fluid + 1, factor * lost.angular_momentum);
}

void open_edge_columns(Flow& flow) {
  for (const Direction direction : {radial, vertical}) {
    for (const Side side : {inner, outer}) {
      if (flow.boundaries[direction][side] == Boundary::periodic) continue;
      flow.boundaries.edges[direction][side].column = flow.ledger.columns();
      for (const Fluid& fluid : flow.fluids) {
        for (const char* amount : {"/mass/", "/angular_momentum/"})
          flow.ledger.open(fluid.name + amount + edge_name(flow.grid, direction, side));
      }
    }
  }
}

Amounts lost_through(const Edge& edge, int fluid, const double* ledger_row) {
  return {ledger_row[edge.column + 2 * fluid], ledger_row[edge.column + 2 * fluid + 1]};
}

std::string edge_name(const Grid& grid, Direction direction, Side side) {
  return grid.name(direction) + std::string(side == inner ? "_inner" : "_outer");
}

}  // namespace rapid
