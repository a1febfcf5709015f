// Sweeps across the rings and vertically: gathers one vector's width of a few dozen rings, and sweeps it.
#include <algorithm>

#include "rapid/hydro/floors.hpp"
#include "rapid/hydro/ghosts.simd.hpp"
#include "rapid/hydro/operators.simd.hpp"
#include "rapid/hydro/sweep.simd.hpp"
#include "rapid/hydro/tracers.simd.hpp"

namespace rapid::RAPID_VARIANT {
namespace {

// The rings `part` of a stack of `slices`; `other` is their k across the rings, or their i vertically.
template <Direction D>
struct Stack {
  Slices slices;
  const Halo& halo;
  Block part;
  int other;

  [[nodiscard]] int i(int n) const { return D == across ? part.first + n : other; }
  [[nodiscard]] int k(int n) const { return D == across ? other : part.first + n; }

  // Where the old state of the part's ring n is. The rings behind the part have been swept already.
  [[nodiscard]] Real* ring(const Fields& fields, int n) const {
    const int beyond = part.first + n - slices.block.last;
    std::byte* slice = n < 0 ? halo.at(n) : beyond >= 0 ? halo.at(beyond) : slices.at(part.first + n);
    return reinterpret_cast<Real*>(slice + (D == across ? other * fields.ring_bytes() : 0));
  }

  [[nodiscard]] const Real* held(const Solver& solver, Side side) const {
    return D == across ? solver.held[D].ring<Real>(side, other) : solver.held[D].ring<Real>(other, side);
  }
};

// The boundaries within `reach` of the part.
template <Direction D>
std::array<LineEnd, 2> ends_of(const Fluid& fluid, Block part, int reach) {
  std::array<LineEnd, 2> ends{};
  const int total = fluid.grid.cells(D);
  if (part.first < reach) ends[inner] = {fluid.boundaries[D][inner], -1 - part.first};
  if (total - part.last < reach) ends[outer] = {fluid.boundaries[D][outer], total - 1 - part.first};
  return ends;
}

template <class G, Direction D>
void sweep_stack(Fluid& fluid, G gas, const Solver& solver, Workspace& work, const Stack<D>& stack,
                 double dt) {
  const Fields& fields = fluid.fields;
  const int cells = stack.part.size();
  const int count = fields.count;
  const long stride = fields.stride;
  const int reach = halo_depth(fluid);
  const int first = stack.slices.periodic ? -reach : std::max(-reach, -stack.part.first);
  const int last =
      stack.slices.periodic ? cells + reach : std::min(cells + reach, stack.slices.total - stack.part.first);

  std::array<Metric<Real>, row_vectors> metrics;
  std::array<Real*, row_vectors> rings;
  for (int n = -reach; n < cells + reach; ++n) {
    metrics[max_reach + n] = solver.metric(D, stack.i(n), stack.k(n)).template times<Real>(dt);
    rings[max_reach + n] = stack.ring(fields, n);
  }

  const Sweep<G, D> sweep(fluid, gas, Rows<D>::in(work.stages));
  const View gathered{Rows<D>::in(work.line).origin, Rows<D>::stride, lanes};
  Line<D> line{.in = gathered,
               .out = {nullptr, stride, static_cast<long>(stack.slices.bytes / sizeof(Real))},
               .cells = cells,
               .ends = ends_of<D>(fluid, stack.part, reach),
               .metric = &metrics[max_reach],
               .courant = 0,
               .drift = 0};
  const auto borders = [&](Side side) {
    return line.ends[side].kind != Boundary::periodic &&
           line.ends[side].face == (side == inner ? -1 : cells - 1);
  };
  std::array<CellSum<G>, 2> lost{};
  std::array<double, longest_line> fallen{};

  for (int j = 0; j < fields.cells; j += lanes) {
    const Vec weight = lane_numbers() < real(fields.cells - j) ? splat(1) : Vec{};
    // 1. Gather the old state, and keep its last rings for the next part.
    for (int n = first; n < last; ++n) {
      const Real* ring = rings[max_reach + n] + j;
      for (int f = 0; f < G::fields; ++f) gathered.set(f, n, load(ring + f * stride));
      for (int f = G::fields; f < count; ++f) gathered.set(f, n, load(ring + f * stride));
    }
    if (stack.part.last < stack.slices.block.last) {
      for (int n = -reach; n < 0; ++n) {
        for (int f = 0; f < count; ++f) store(rings[max_reach + n] + f * stride + j, gathered(f, cells + n));
      }
    }
    // 2. Ghost cells.
    for (const Side side : {inner, outer}) {
      LineEnd& end = line.ends[side];
      if (end.kind == Boundary::periodic) continue;
      const auto cell = [&](int f, int depth) -> Vec& {
        return *reinterpret_cast<Vec*>(gathered.at(f, side == inner ? first - depth : last - 1 + depth));
      };
      const auto held = [&](int f) { return load(stack.held(solver, side) + f * stride + j); };
      end.held =
          fill_ghosts<Vec>(fluid, D, side, side == inner ? reach + first : cells + reach - last, cell, held);
    }
    // 3. Sweep, straight back into the grid.
    line.out.origin = rings[max_reach] + j;
    if (sweep_line(sweep, line)) {
      for (int n = 0; n < cells; ++n) fallen[n] += sum_of(weight * sweep.failed()(0, n));
    }
    if (count > G::fields) carry_tracers(line, G::fields, count, real(0.5), sweep.flux(), sweep.spare());
    for (const Side side : {inner, outer}) {
      if (borders(side)) lost[side].add(boundary_loss(sweep, line, side), weight);
    }
  }

  for (const Side side : {inner, outer}) {
    const int n = side == inner ? 0 : cells - 1;
    if (borders(side))
      fluid.ledgers[stack.i(n)].boundaries.add(lost[side].amounts(fluid, stack.i(n), stack.k(n)));
  }
  for (int n = 0; n < cells; ++n) {
    if (fallen[n] == 0) continue;
    fluid.ledgers[stack.i(n)].first_order_cells += fallen[n];
    apply_floors(fluid, stack.i(n), stack.k(n));
  }
}

}  // namespace

int halo_depth(const Fluid& fluid) { return sweep_reach(uses_high_order(fluid, across)); }

int part_count(Block block) { return (block.size() + longest_line - 1) / longest_line; }

void sweep_across(Fluid& fluid, const Solver& solver, Workspace& work, Block block, Block part, double dt) {
  if (!fluid.grid.axes[across].present) return;
  with_gas(fluid, [&](auto gas) {
    for (int k = 0; k < fluid.fields.layers; ++k) {
      sweep_stack(fluid, gas, solver, work,
                  Stack<across>{annuli_of(fluid, solver, block), work.annuli, part, k}, dt);
    }
  });
}

void sweep_vertically(Fluid& fluid, const Solver& solver, Workspace& work, int i, double dt) {
  with_gas(fluid, [&]<class G>(G gas) {
    if constexpr (G::components == 3) {
      const Fields& fields = fluid.fields;
      const bool periodic = fluid.boundaries[vertical][inner] == Boundary::periodic;
      const Block layers{0, fields.layers};
      const Slices rings{fields.annulus(i), fields.ring_bytes(), layers, fields.layers, periodic, periodic};
      work.rings.copy_edges(rings, halo_depth(fluid));
      for (int part = 0; part < part_count(layers); ++part) {
        sweep_stack(fluid, gas, solver, work,
                    Stack<vertical>{rings, work.rings, layers.share(part, part_count(layers)), i}, dt);
      }
    }
  });
}

}  // namespace rapid::RAPID_VARIANT
