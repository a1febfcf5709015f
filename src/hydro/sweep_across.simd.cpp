// Sweeps across the rings and vertically, one vector's width of a few dozen rings at a time.
#include <utility>

#include "rapid/hydro/floors.hpp"
#include "rapid/hydro/packed_sweep.simd.hpp"

namespace rapid::RAPID_VARIANT {
namespace {

// Fills the line's column of the ghost rings.
template <Course D>
void fill_ghost_rings(const Flow& flow, const Solver& solver, int other, int reach, double time,
                      Line<D>& line) {
  for (const Side side : {inner, outer}) {
    LineEnd& end = line.ends[side];
    if (end.kind == Boundary::periodic) continue;
    const auto cell = [&](int f, int depth) -> Vec& {
      return *reinterpret_cast<Vec*>(line.rings[end.ghost(side, depth)] + line.column + f * line.out.stride);
    };
    const auto held = [&](int f) {
      return load(solver.held_ring<Real>(D, side, other) + line.column + f * line.out.stride);
    };
    end.held =
        fill_ghosts<Vec>(flow, {D, side, other, line.column, time}, line.ghosts(side, reach), cell, held);
  }
}

// Beyond `real_cells` there are only ghosts, or stand-ins for another band.
template <class G, Course D>
void sweep_stack(Flow& flow, G gas, const Solver& solver, Workspace& work, Tally& tally,
                 const Stack<D>& stack, Block real_cells, double dt, const Seams& seams = {}) {
  const Fields& fields = flow.fields;
  const int cells = stack.part.size();
  const int reach = sweep_reach(uses_high_order(flow), D);
  stack.leave_edge(reach, fields);

  // The stages look a few rings past those that count.
  std::array<Metric<Real>, row_vectors> metrics;
  std::array<Real*, row_vectors> rings{};
  StackSweep<G, D> sweep(flow, gas, work);
  for (int n = -reach; n < cells + reach + stage_lag; ++n) {
    const int known = std::min(n, cells + reach - 1);
    metrics[max_reach + n] = solver.metric(D, stack.i(known), stack.k(known)).template times<Real>(dt);
    if (sweep.gas.cools) metrics[max_reach + n].heat_kept = heat_kept_in(flow, stack.i(known), dt);
    if (sweep.dust && n == known) sweep.dust->couple(n, flow.grain_rates(stack.i(n), stack.k(n)), dt);
    rings[max_reach + n] = stack.ring(known, fields);
  }

  // With `tvd`, the dust needs the half step of those ghosts anyway.
  const auto watched = [&](int beyond) {
    return sweep.gas.high && !stack.slices.periodic ? std::min(beyond, fallback_rounds) : fallback_rounds;
  };
  Line<D> line{
      .cells = cells,
      .out = {nullptr, fields.stride, static_cast<long>(stack.slices.bytes / sizeof(Real))},
      .ends = stack.ends(flow, reach),
      .watched = {watched(stack.part.first - real_cells.first), watched(real_cells.last - stack.part.last)},
      .rings = &rings[max_reach],
      .metrics = &metrics[max_reach]};
  std::array<int, longest_line> fallen{};
  const Crossings<D> crossings(fields, tally, seams, stack, line);
  for (int j = stack.columns.first; j < stack.columns.last; j += lanes) {
    line.column = j;
    line.out.origin = line.rings[0] + j;
    fill_ghost_rings(flow, solver, stack.other, reach, work.time, line);
    if (!sweep.advance(line, crossings)) continue;
    const Mask counts = lane_numbers() < real(fields.cells - j);
    for (int n = 0; n < cells; ++n)
      fallen[n] += static_cast<int>(sum_of(counts ? sweep.gas.failed()(0, n) : Vec{}));
  }
  for (int n = 0; n < cells; ++n) sweep.report(solver, tally, stack.i(n), stack.k(n), fallen[n]);
}

// Books what has left ring (i, k) through that boundary.
void book_boundary(Flow& flow, const Tally& tally, Direction direction, Side side, int i, int k) {
  const Fields& fields = flow.fields;
  if (flow.boundaries[direction][side] == Boundary::periodic) return;
  for (const Fluid& fluid : flow.fluids) {
    const Real* gains = tally.gains<Real>(side, direction == across ? k : 0) + fluid.first * fields.stride;
    Conserved lost{};
    for (int f = 0; f < fluid.layout.first_tracer(); ++f)
      lost[f] = -row_sum(gains + f * fields.stride, fields.cells);
    book_edge(flow, direction, side, fluid.number, i, to_amounts(flow, i, k, lost));
  }
}

// Raises those rings of the annuli that the tally marks to their floors.
void apply_marked_floors(Flow& flow, const Solver& solver, Tally& tally, Direction direction, Block annuli) {
  int* const fallen = &tally.fallen[place_in_tally(solver, direction, annuli.first, 0)];
  int* const low_dust = &tally.low_dust[place_in_tally(solver, direction, annuli.first, 0)];
  const int layers = flow.fields.layers;
  for (int n = 0; n < annuli.size() * layers; ++n) {
    if (low_dust[n] + fallen[n] == 0) [[likely]]
      continue;
    const int i = annuli.first + n / layers;
    if (std::exchange(low_dust[n], 0) > 0) apply_dust_floors(flow, i, n % layers);
    if (fallen[n] == 0) continue;
    flow.ledger.add(i, flow.books.first_order_cells, std::exchange(fallen[n], 0));
    apply_floors(flow, i, n % layers);
  }
}

int vectors_in_ring(const Fields& fields) { return (fields.cells + lanes - 1) / lanes; }

}  // namespace

int halo_depth(const Flow& flow) { return sweep_reach(uses_high_order(flow), across); }

int part_count(const Flow& flow, Block block) {
  return part_count(block, flow.fields.cells == 1 ? lanes : 1);
}

void sweep_across(Flow& flow, const Solver& solver, Workspace& work, Tally& tally, const Share& share,
                  int part, double dt) {
  const int vectors = vectors_in_ring(flow.fields);
  const Block strip = share.strip.of({0, vectors * flow.fields.layers});
  const Slices annuli = annuli_of(flow, solver, share.block);
  with_gas(flow, [&](auto gas) {
    if (flow.fields.cells == 1)
      return sweep_packed<across>(flow, gas, solver, work, tally,
                                  {annuli, share.halo, part, strip.first, {0, 1}}, strip.size(), dt,
                                  share.seams);
    for (int k = 0; k < flow.fields.layers; ++k) {
      const Block mine = overlap({strip.first - k * vectors, strip.last - k * vectors}, {0, vectors});
      if (mine.size() == 0) continue;
      const Stack<across> stack(annuli, share.halo, part, k, {mine.first * lanes, mine.last * lanes});
      sweep_stack(flow, gas, solver, work, tally, stack, share.swept, dt, share.seams);
    }
  });
}

void settle_across(Flow& flow, const Solver& solver, Tally& tally, const Seams& seams, Block annuli) {
  const Fields& fields = flow.fields;
  for (const Side side : {inner, outer}) {
    const int last = side == inner ? 0 : flow.grid.cells(across) - 1;
    for (int k = 0; annuli.holds(last) && k < fields.layers; ++k)
      book_boundary(flow, tally, across, side, last, k);
    const Seam* seam = seams.ends[side];
    for (int k = 0; seam != nullptr && annuli.holds(seam->annulus) && k < fields.layers; ++k) {
      const Real* gains = tally.gains<Real>(Tally::first_seam + side, k);
      for (int f = 0; f < fields.count; ++f)
        seams.cross(seam->annulus, k, f, row_sum(gains + f * fields.stride, fields.cells));
    }
  }
  apply_marked_floors(flow, solver, tally, across, annuli);
}

void sweep_vertically(Flow& flow, const Solver& solver, Workspace& work, Tally& tally, int i, Strip strip,
                      double dt) {
  const Block vectors = strip.of({0, vectors_in_ring(flow.fields)});
  if (vectors.size() == 0) return;
  with_gas(flow, [&]<class G>(G gas) {
    if constexpr (G::components == 3) {
      const Fields& fields = flow.fields;
      const bool periodic = flow.boundaries[vertical][inner] == Boundary::periodic;
      const Block layers{0, fields.layers};
      const Slices rings{fields.annulus(i), fields.ring_bytes(), layers, fields.layers, periodic, periodic};
      work.rings.copy_edges(rings, halo_depth(flow), layers);
      for (int part = 0; part < part_count(flow, layers); ++part) {
        if (fields.cells == 1) {
          sweep_packed<vertical>(flow, gas, solver, work, tally, {rings, work.rings, part, i, {0, 1}}, 1, dt);
          continue;
        }
        const Stack<vertical> stack(rings, work.rings, part, i,
                                    {vectors.first * lanes, vectors.last * lanes});
        sweep_stack(flow, gas, solver, work, tally, stack, layers, dt);
      }
    }
  });
}

void settle_vertically(Flow& flow, const Solver& solver, Tally& tally, int i) {
  book_boundary(flow, tally, vertical, inner, i, 0);
  book_boundary(flow, tally, vertical, outer, i, flow.fields.layers - 1);
  apply_marked_floors(flow, solver, tally, vertical, {i, i + 1});
}

}  // namespace rapid::RAPID_VARIANT
