#include "rapid/hydro/solver.hpp"

#include <tuple>
#include <utility>

namespace rapid {
namespace {

bool needs_held_values(const Flow& flow, Direction direction) {
  const auto needs = [&](Side side) {
    const Boundary kind = flow.boundaries[direction][side];
    return holds_gas(kind) || !flow.boundaries.edges[direction][side].rules.empty() ||
           (kind != Boundary::periodic && flow.holds_inflow);
  };
  return needs(inner) || needs(outer);
}

// The initial state one cell beyond both sides, as a grid that has two cells in that direction.
Fields held_values(const Flow& flow, const InitialState& initial, Direction direction) {
  Grid sides = flow.grid;
  sides.axes[direction].cells = 2;
  // Viscosity reads one annulus beyond those that the rank advances.
  const Block room = flow.fields.room;
  Fields held(sides, direction == across ? Block{0, 2} : Block{room.first - 1, room.last + 1},
              flow.fields.count, flow.fields.precision);
  const auto ghost = [&](Direction axis, int index) {
    if (axis != direction) return (index + flow.grid.cells(axis)) % flow.grid.cells(axis);
    return index == inner ? -1 : flow.grid.cells(direction);
  };
  RingValues values;
  for (int i = held.owned.first; i < held.owned.last; ++i) {
    for (int k = 0; k < held.layers; ++k) {
      const Background& background = flow.background(ghost(across, i), ghost(vertical, k));
      const int annulus =
          flow.grid.shape(ghost(across, i), 0).radius > 0 ? ghost(across, i) : 0;  // as the background
      for (const Fluid& fluid : flow.fluids) {
        sample_ring(fluid, initial.held(fluid.number), initial, held.cells, values,
                    [&](int j) { return flow.grid.centre(annulus, ghost(along, j), ghost(vertical, k)); });
        store_ring(flow, fluid, background, values, held, i, k);
      }
    }
  }
  return held;
}

// `metrics` has lines of so many cells, with their ghosts.
template <class Real>
Solver::Packed pack(const std::vector<Metric<double>>& metrics, int cells) {
  constexpr int margin = Solver::Packed::margin;
  const std::size_t line = cells + 2 * max_reach;
  const std::size_t stride = (cells + 3 * margin - 1) / margin * margin;
  const std::size_t values = MetricRows<Real>::count * stride;
  // The stages look past the last line's end.
  Buffer rows(sizeof(Real) * (metrics.size() / line * values + 2 * ring_margin));
  for (std::size_t n = 0; n < metrics.size(); ++n) {
    Real* place = reinterpret_cast<Real*>(rows.data()) + n / line * values + n % line + margin - max_reach;
    std::ignore = metrics[n].map<Real>([&](double value, bool /*is_rate*/) {
      return *std::exchange(place, place + stride) = static_cast<Real>(value);
    });
  }
  return {static_cast<int>(stride), std::move(rows)};
}

}  // namespace

Solver::Solver(const Flow& flow, const InitialState& initial, bool spans_ranks)
    : room(flow.fields.room),
      layers(flow.fields.layers),
      wraps(flow.boundaries[across][inner] == Boundary::periodic && !spans_ranks),
      motions(static_cast<std::size_t>(room.size()) * layers) {
  for (const Direction direction : {along, across, vertical}) {
    if (needs_held_values(flow, direction)) held[direction] = held_values(flow, initial, direction);
  }
  for (int k = 0; k < layers; ++k) {
    for (int i = room.first - max_reach; i < room.last + max_reach; ++i) {
      metrics_across.push_back(ring_metric(flow, across, i, k));
    }
  }
  for (int i = room.first; flow.grid.axes[vertical].present && i < room.last; ++i) {
    for (int k = -max_reach; k < layers + max_reach; ++k) {
      metrics_vertical.push_back(ring_metric(flow, vertical, i, k));
    }
  }
  if (flow.fields.cells > 1) return;
  const auto packer = flow.fields.precision == Precision::single_precision ? pack<float> : pack<double>;
  packed[across] = packer(metrics_across, room.size());
  packed[vertical] = packer(metrics_vertical, layers);
}

Workspace::Workspace(const Flow& flow)
    : annuli(flow.fields.annulus_bytes()),
      rings(flow.fields.ring_bytes()),
      stages(ScratchRows{Layout::most}.bytes()),
      dust_stages(DustRows{flow.layout.components}.bytes(flow.species())),
      stride(flow.fields.stride + 2 * ring_margin) {
  const std::size_t row = std::max<std::size_t>(flow.fields.value_bytes() * stride, scratch_row_bytes);
  for (Buffer& copy : copies) copy = Buffer(row * (flow.fields.count + 1));
  if (flow.boundaries.has_rules(across, inner, 0) || flow.boundaries.has_rules(across, outer, 0))
    ghosts = Fields(flow.grid, Block{0, 2}, flow.fields.count, flow.fields.precision);
}

Slices annuli_of(const Flow& flow, const Solver& solver, Block block) {
  return {.first = flow.fields.annulus(block.first),
          .bytes = flow.fields.annulus_bytes(),
          .block = block,
          .total = flow.grid.cells(across),
          .periodic = flow.boundaries[across][inner] == Boundary::periodic,
          .wraps = solver.wraps};
}

}  // namespace rapid
