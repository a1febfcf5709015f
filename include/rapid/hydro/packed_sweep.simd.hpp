// Sweeps across the rings and vertically on a grid without phi, whose rings have one cell. The cells of a
// line are gathered side by side, so that they fill the vectors.
#pragma once

#include "rapid/hydro/stack.simd.hpp"

namespace rapid::RAPID_VARIANT {

// Copies the old state of the stack, with `reach` rings beyond each end.
template <Course D>
RAPID_LOOP void gather(const Fields& fields, const Stack<D> stack, int reach, const Rows<D> copy) {
  const int count = fields.count;
  for (int n = -reach; n < stack.part.size() + reach; ++n) {
    const Real* ring = stack.ring(n, fields);
    for (long f = 0; f < count; ++f) {
      copy.origin[f * Rows<D>::stride + n] = ring[f * lone_stride];
      if (D == across) __builtin_prefetch(ring + (count + f) * lone_stride, 1, 2);  // the next layer's
    }
  }
}

// Each cell fills its ring's padding too.
template <Course D>
RAPID_LOOP void scatter(const Fields& fields, const Stack<D> stack, const Rows<D> result) {
  const int count = fields.count;
  Real* ring = stack.ring(0, fields);
  for (int n = 0; n < stack.part.size(); ++n, ring += stack.slices.bytes / sizeof(Real)) {
    for (long f = 0; f < count; ++f)
      store(ring + f * lone_stride, splat(result.origin[f * Rows<D>::stride + n]));
  }
}

template <Course D>
void fill_ghost_cells(const Flow& flow, const Solver& solver, int other, int reach, double time,
                      const Rows<D> copy, Line<D>& line) {
  for (const Side side : {inner, outer}) {
    LineEnd& end = line.ends[side];
    if (end.kind == Boundary::periodic) continue;
    const auto cell = [&](int f, int depth) -> Real& { return copy.after(f).origin[end.ghost(side, depth)]; };
    const auto held = [&](int f) { return solver.held_ring<Real>(D, side, other)[f * lone_stride]; };
    end.held =
        splat(fill_ghosts<Real>(flow, {D, side, other, 0, time}, line.ghosts(side, reach), cell, held));
  }
}

// Sweeps the `stack`, and then those of the next layers, until it has done `count` of them.
template <Direction Way, class G, Course D = Course(Way, true)>
void sweep_packed(Flow& flow, G gas, const Solver& solver, Workspace& work, Tally& tally,
                  std::type_identity_t<Stack<D>> stack, int count, double dt, const Seams& seams = {}) {
  const Fields& fields = flow.fields;
  const int cells = stack.part.size();
  const int reach = sweep_reach(uses_high_order(flow), D);
  const Rows<D> copy = Rows<D>::in(work.copies[0]);
  const Rows<D> result = Rows<D>::in(work.copies[1]);
  Real* heat_kept = copy.after(fields.count).origin;
  StackSweep<G, D> sweep(flow, gas, work);
  for (int n = -reach; sweep.gas.cools && n < cells + reach; ++n)
    heat_kept[n] = D == across || n == -reach ? heat_kept_in(flow, stack.i(n), dt) : heat_kept[n - 1];

  for (; count > 0; --count, ++stack.other) {
    stack.leave_edge(reach, fields);
    gather(fields, stack, reach, copy);
    for (int n = -reach; sweep.dust && n < cells + reach; ++n)
      sweep.dust->couple(n, flow.grain_rates(stack.i(n), stack.k(n)), dt);
    Line<D> line{.cells = cells,
                 .out = {result.origin, Rows<D>::stride, 1},
                 .ends = stack.ends(flow, reach),
                 .copy = copy.origin,
                 .metric_rows = solver.metric_rows(D, stack.i(0), stack.k(0), real(dt), heat_kept)};
    fill_ghost_cells(flow, solver, stack.other, reach, work.time, copy, line);
    sweep.low_dust = false;
    const bool fell = sweep.advance(line, {fields, tally, seams, stack, line});
    scatter(fields, stack, result);
    for (int n = 0; (fell || sweep.low_dust) && n < cells; ++n)
      sweep.report(solver, tally, stack.i(n), stack.k(n),
                   fell ? static_cast<int>(sweep.gas.failed().origin[n]) : 0);
  }
}

}  // namespace rapid::RAPID_VARIANT
