// Sweeps across the rings and vertically, one vector's width of a few dozen rings at a time.
#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "rapid/hydro/dust.simd.hpp"
#include "rapid/hydro/floors.hpp"
#include "rapid/hydro/ghosts.simd.hpp"
#include "rapid/hydro/operators.simd.hpp"
#include "rapid/hydro/stiff.hpp"
#include "rapid/hydro/sweep.simd.hpp"
#include "rapid/hydro/tracers.simd.hpp"

namespace rapid::RAPID_VARIANT {
namespace {

// One part of a block of `slices`: a stack of rings. `other` is their k across the rings, or their i
// vertically.
template <Direction D>
struct Stack {
  Stack(const Slices& all, const Halo& copies, int part_number, int other_index, Block its_columns)
      : slices(all),
        halo(copies),
        number(part_number),
        part(all.block.share(number, part_count(all.block))),
        other(other_index),
        columns(its_columns) {}

  Slices slices;
  const Halo& halo;
  int number;
  Block part;
  int other;
  Block columns;  // the cells of each ring that this thread sweeps, in whole vectors

  [[nodiscard]] int i(int n) const { return D == across ? part.first + n : other; }
  [[nodiscard]] int k(int n) const { return D == across ? other : part.first + n; }
  [[nodiscard]] Real* ring_in(std::byte* slice, const Fields& fields) const {
    return reinterpret_cast<Real*>(slice + (D == across ? other * fields.ring_bytes() : 0));
  }

  // Where the old state of the part's ring n is. The rings behind the part have been swept already.
  [[nodiscard]] Real* ring(int n, const Fields& fields) const {
    const int beyond = part.first + n - slices.block.last;
    return ring_in(n < 0         ? halo.before(n, number)
                   : beyond >= 0 ? halo.after(beyond)
                                 : slices.at(part.first + n),
                   fields);
  }

  // Keeps the old state of the last rings for the next part.
  void leave_edge(int reach, const Fields& fields) const {
    for (int n = -reach; n < 0 && part.last < slices.block.last; ++n) {
      Real* kept = ring_in(halo.before(n, number + 1), fields);
      for (long f = 0; f < fields.count; ++f) {
        const long first = f * fields.stride + columns.first;
        std::copy_n(ring(part.size() + n, fields) + first, columns.size(), kept + first);
      }
    }
  }

  // The boundaries within `reach` of the part.
  [[nodiscard]] std::array<LineEnd, 2> ends(const Flow& flow, int reach) const {
    std::array<LineEnd, 2> found{};
    if (part.first < reach) found[inner] = {flow.boundaries[D][inner], -1 - part.first};
    if (slices.total - part.last < reach)
      found[outer] = {flow.boundaries[D][outer], slices.total - 1 - part.first};
    return found;
  }
};

// Fills the line's column of the ghost rings.
template <Direction D>
void fill_ghost_rings(const Flow& flow, const Solver& solver, int other, int reach, double time,
                      Line<D>& line) {
  for (const Side side : {inner, outer}) {
    LineEnd& end = line.ends[side];
    if (end.kind == Boundary::periodic) continue;
    const auto cell = [&](int f, int depth) -> Vec& {
      Real* ring = line.rings[side == inner ? end.face + 1 - depth : end.face + depth];
      return *reinterpret_cast<Vec*>(ring + line.column + f * line.out.stride);
    };
    const auto held = [&](int f) {
      const Real* ring =
          D == across ? solver.held[D].ring<Real>(side, other) : solver.held[D].ring<Real>(other, side);
      return load(ring + line.column + f * line.out.stride);
    };
    const int depth = reach - (side == inner ? -1 - end.face : end.face + 1 - line.cells);
    end.held = fill_ghosts<Vec>(flow, {D, side, other, line.column, time}, depth, cell, held);
  }
}

int place_in_tally(const Solver& solver, Direction direction, int i, int k) {
  return direction == across ? solver.ring_index(i, k) : k;
}

// The boundaries and seams of a stack, whose fluxes go into the tally.
template <Direction D>
class Crossings {
 public:
  Crossings(const Tally& tally, const Seams& seams, const Stack<D>& stack, const Line<D>& line) {
    const int layer = D == across ? stack.other : 0;
    for (const Side side : {inner, outer}) {
      if (line.borders(side))
        faces_[count_++] = {side == inner ? 0 : line.cells - 1, side, tally.gains<Real>(side, layer)};
      const Seam* seam = seams.ends[side];
      if (seam != nullptr && stack.part.holds(seam->annulus))
        faces_[count_++] = {seam->annulus - stack.part.first, inner,
                            tally.gains<Real>(Tally::first_seam + side, layer)};
    }
  }

  // The fluxes are those of a fluid of the kind F, whose fields begin at `first`.
  template <class F>
  void note(const Line<D>& line, Rows<D> flux, int first) const {
    for (const Face& face : std::span(faces_.data(), count_)) {
      F::write(face.gains + first * line.out.stride + line.column, line.out.stride,
               gain_through<F>(flux, line, face.side, face.ring));
    }
  }
  // A tracer is booked only at a seam, which is an inner face.
  void note_tracer(const Line<D>& line, Rows<D> flux, int field) const {
    for (const Face& face : std::span(faces_.data(), count_)) {
      store(face.gains + field * line.out.stride + line.column,
            line.face(inner, density, face.ring) * flux(0, face.ring - 1));
    }
  }

 private:
  struct Face {
    int ring;
    Side side;
    Real* gains;
  };
  std::array<Face, 4> faces_{};
  std::size_t count_ = 0;
};

template <class G, Direction D>
void sweep_stack(Flow& flow, G gas, const Solver& solver, Workspace& work, Tally& tally,
                 const Stack<D>& stack, double dt, const Seams& seams = {}) {
  const Fields& fields = flow.fields;
  const int cells = stack.part.size();
  const int reach = sweep_reach(uses_high_order(flow), D);
  stack.leave_edge(reach, fields);

  // The stages look a few rings past those that count.
  std::array<Metric<Real>, row_vectors> metrics;
  std::array<Real*, row_vectors> rings{};
  std::optional<DustSweep<G, D>> dust;
  if (flow.species() > 0) dust.emplace(flow, gas, work.dust_stages);
  for (int n = -reach; n < cells + reach + stage_lag; ++n) {
    const int known = std::min(n, cells + reach - 1);
    metrics[max_reach + n] = solver.metric(D, stack.i(known), stack.k(known)).template times<Real>(dt);
    if (!flow.cooling_rates.empty()) {
      const int i = std::clamp(stack.i(known), 0, flow.grid.cells(across) - 1);
      metrics[max_reach + n].heat_kept = real(share_kept(flow.cooling_rates[i] * dt));
    }
    if (dust && n == known) dust->couple(n, flow.grain_rates(stack.i(n), stack.k(n)), dt);
    rings[max_reach + n] = stack.ring(known, fields);
  }

  Sweep<G, D> sweep(flow, gas, Rows<D>::in(work.stages));
  if (dust) sweep.mixture = dust->mixture();
  using Dust = Gas<G::components, false>;
  bool low_dust = false;
  Line<D> line{.cells = cells,
               .out = {nullptr, fields.stride, static_cast<long>(stack.slices.bytes / sizeof(Real))},
               .ends = stack.ends(flow, reach),
               .rings = &rings[max_reach],
               .metric = &metrics[max_reach]};
  std::array<int, longest_line> fallen{};
  const Crossings<D> crossings(tally, seams, stack, line);
  for (int j = stack.columns.first; j < stack.columns.last; j += lanes) {
    line.column = j;
    line.out.origin = line.rings[0] + j;
    fill_ghost_rings(flow, solver, stack.other, reach, work.time, line);
    if (dust) predict(*dust, line);
    if (sweep_line(sweep, line)) {
      const Mask counts = lane_numbers() < real(fields.cells - j);
      for (int n = 0; n < cells; ++n)
        fallen[n] += static_cast<int>(sum_of(counts ? sweep.failed()(0, n) : Vec{}));
    }
    if (flow.layout.tracers > 0) {
      for (const int n : {-tracer_reach, cells + tracer_reach - 1})
        sweep.saved().set(density, n, line(density, n));
    }
    for (int f = G::fields; f < flow.layout.count(); ++f) {
      carry_tracers(line, {f, f + 1}, sweep.high, real(0.5), sweep.flux(), sweep.saved(), sweep.spare());
      crossings.note_tracer(line, sweep.spare().after(1), f);
    }
    crossings.template note<G>(line, sweep.flux(), 0);
    if (!dust) continue;
    for (int s = 0; s < dust->count(); ++s) {
      set_kinds(flow, 1 + s, line);
      low_dust = move(*dust, line, s, sweep.flux()) || low_dust;
      crossings.template note<Dust>(line, dust->flux(), dust->fluids[s].first);
    }
    set_kinds(flow, 0, line);
    drag(*dust, line);
  }

  for (int n = 0; n < cells; ++n) {
    if (fallen[n] == 0 && !low_dust) continue;
    const int ring = place_in_tally(solver, D, stack.i(n), stack.k(n));
#pragma omp atomic
    tally.fallen[ring] += fallen[n];
#pragma omp atomic
    tally.low_dust[ring] += low_dust ? 1 : 0;
  }
}

void settle_ring(Flow& flow, const Solver& solver, Tally& tally, Direction direction, int i, int k) {
  const Fields& fields = flow.fields;
  for (const Side side : {inner, outer}) {
    const int last = side == inner ? 0 : flow.grid.cells(direction) - 1;
    if ((direction == across ? i : k) != last || flow.boundaries[direction][side] == Boundary::periodic)
      continue;
    for (const Fluid& fluid : flow.fluids) {
      const Real* gains = tally.gains<Real>(side, direction == across ? k : 0) + fluid.first * fields.stride;
      Conserved lost{};
      for (int f = 0; f < fluid.layout.first_tracer(); ++f)
        lost[f] = -row_sum(gains + f * fields.stride, fields.cells);
      book_edge(flow, direction, side, fluid.number, i, to_amounts(flow, i, k, lost));
    }
  }
  const int ring = place_in_tally(solver, direction, i, k);
  if (std::exchange(tally.low_dust[ring], 0) > 0) apply_dust_floors(flow, i, k);
  if (tally.fallen[ring] == 0) return;
  flow.ledger.row(i)[flow.books.first_order_cells] += std::exchange(tally.fallen[ring], 0);
  apply_floors(flow, i, k);
}

int vectors_in_ring(const Fields& fields) { return (fields.cells + lanes - 1) / lanes; }

}  // namespace

int halo_depth(const Flow& flow) { return sweep_reach(uses_high_order(flow), across); }

int part_count(Block block) {
  return std::max((block.size() + longest_line - 1) / longest_line, block.size() / best_line);
}

void sweep_across(Flow& flow, const Solver& solver, Workspace& work, Tally& tally, const Share& share,
                  int part, double dt) {
  const int vectors = vectors_in_ring(flow.fields);
  const Block strip = Block{0, vectors * flow.fields.layers}.share(share.strip.number, share.strip.count);
  with_gas(flow, [&](auto gas) {
    for (int k = 0; k < flow.fields.layers; ++k) {
      const Block mine = overlap({strip.first - k * vectors, strip.last - k * vectors}, {0, vectors});
      if (mine.size() == 0) continue;
      const Stack<across> stack(annuli_of(flow, solver, share.block), share.halo, part, k,
                                {mine.first * lanes, mine.last * lanes});
      sweep_stack(flow, gas, solver, work, tally, stack, dt, share.seams);
    }
  });
}

void settle_across(Flow& flow, const Solver& solver, Tally& tally, const Seams& seams, int i) {
  const Fields& fields = flow.fields;
  for (int k = 0; k < fields.layers; ++k) {
    settle_ring(flow, solver, tally, across, i, k);
    if (seams.at(i) == nullptr) continue;
    const Real* gains =
        tally.gains<Real>(Tally::first_seam + (seams.at(i) == seams.ends[inner] ? inner : outer), k);
    for (int f = 0; f < fields.count; ++f)
      seams.cross(i, k, f, row_sum(gains + f * fields.stride, fields.cells));
  }
}

void sweep_vertically(Flow& flow, const Solver& solver, Workspace& work, Tally& tally, int i, double dt) {
  with_gas(flow, [&]<class G>(G gas) {
    if constexpr (G::components == 3) {
      const Fields& fields = flow.fields;
      const bool periodic = flow.boundaries[vertical][inner] == Boundary::periodic;
      const Block layers{0, fields.layers};
      const Slices rings{fields.annulus(i), fields.ring_bytes(), layers, fields.layers, periodic, periodic};
      work.rings.copy_edges(rings, halo_depth(flow), layers);
      for (int part = 0; part < part_count(layers); ++part) {
        const Stack<vertical> stack(rings, work.rings, part, i, {0, vectors_in_ring(fields) * lanes});
        sweep_stack(flow, gas, solver, work, tally, stack, dt);
      }
      for (int k = 0; k < fields.layers; ++k) settle_ring(flow, solver, tally, vertical, i, k);
    }
  });
}

}  // namespace rapid::RAPID_VARIANT
