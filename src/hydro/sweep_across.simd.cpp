// Sweeps across the rings and vertically, one vector's width of a few dozen rings at a time.
#include <algorithm>
#include <optional>
#include <vector>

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
  Stack(const Slices& all, const Halo& copies, int part_number, int other_index)
      : slices(all),
        halo(copies),
        number(part_number),
        part(all.block.share(number, part_count(all.block))),
        other(other_index) {}

  Slices slices;
  const Halo& halo;
  int number;
  Block part;
  int other;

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
      std::memcpy(ring_in(halo.before(n, number + 1), fields), ring(part.size() + n, fields),
                  fields.ring_bytes());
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

// Sums what the fluxes bring through the seams of a stack.
template <Direction D>
class Crossings {
 public:
  Crossings(const Seams& seams, const Stack<D>& stack) : seams_(seams), stack_(stack) {
    for (const Seam* seam : seams.ends) {
      if (seam != nullptr && stack.part.holds(seam->annulus))
        found_.push_back({seam->annulus - stack.part.first, std::vector<Sum>(seam->fields)});
    }
  }

  // The fluxes are those of a fluid of the kind F, whose fields begin at `first`.
  template <class F>
  void add(const Line<D>& line, Rows<D> flux, int first, Vec weight) {
    for (auto& [n, sums] : found_) {
      const auto gain = gain_through<F>(flux, line, inner, n);
      for (int f = 0; f < F::fields; ++f) sums[first + f].add(weight * gain[f]);
    }
  }
  void add_tracer(const Line<D>& line, Rows<D> flux, int field, Vec weight) {
    for (auto& [n, sums] : found_) sums[field].add(weight * line.face(inner, density, n) * flux(0, n - 1));
  }

  void report() const {
    for (const auto& [n, sums] : found_) {
      for (int f = 0; f < std::ssize(sums); ++f) seams_.cross(stack_.i(n), stack_.k(n), f, sums[f].total());
    }
  }

 private:
  const Seams& seams_;
  const Stack<D>& stack_;
  std::vector<std::pair<int, std::vector<Sum>>> found_;  // the ring beyond each, and a sum for each field
};

template <class G, Direction D>
void sweep_stack(Flow& flow, G gas, const Solver& solver, Workspace& work, const Stack<D>& stack, double dt,
                 const Seams& seams = {}) {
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
  std::vector<std::array<CellSum<Dust>, 2>> lost_dust(flow.species());
  bool low_dust = false;
  Line<D> line{.cells = cells,
               .out = {nullptr, fields.stride, static_cast<long>(stack.slices.bytes / sizeof(Real))},
               .ends = stack.ends(flow, reach),
               .rings = &rings[max_reach],
               .metric = &metrics[max_reach]};
  std::array<CellSum<G>, 2> lost{};
  std::array<double, longest_line> fallen{};
  Crossings<D> crossings(seams, stack);
  for_ring(fields.cells, [&](int j, Vec weight) {
    line.column = j;
    line.out.origin = line.rings[0] + j;
    fill_ghost_rings(flow, solver, stack.other, reach, work.time, line);
    if (dust) predict(*dust, line);
    if (sweep_line(sweep, line)) {
      for (int n = 0; n < cells; ++n) fallen[n] += sum_of(weight * sweep.failed()(0, n));
    }
    if (flow.layout.tracers > 0) {
      for (const int n : {-tracer_reach, cells + tracer_reach - 1})
        sweep.saved().set(density, n, line(density, n));
    }
    for (int f = G::fields; f < flow.layout.count(); ++f) {
      carry_tracers(line, {f, f + 1}, sweep.high, real(0.5), sweep.flux(), sweep.saved(), sweep.spare());
      crossings.add_tracer(line, sweep.spare().after(1), f, weight);
    }
    crossings.template add<G>(line, sweep.flux(), 0, weight);
    for (const Side side : {inner, outer}) {
      if (line.borders(side)) lost[side].add(boundary_loss<G>(sweep.flux(), line, side), weight);
    }
    if (!dust) return;
    for (int s = 0; s < dust->count(); ++s) {
      set_kinds(flow, 1 + s, line);
      low_dust = move(*dust, line, s, sweep.flux()) || low_dust;
      crossings.template add<Dust>(line, dust->flux(), dust->fluids[s].first, weight);
      for (const Side side : {inner, outer}) {
        if (line.borders(side)) lost_dust[s][side].add(boundary_loss<Dust>(dust->flux(), line, side), weight);
      }
    }
    set_kinds(flow, 0, line);
    drag(*dust, line);
  });

  crossings.report();
  for (const Side side : {inner, outer}) {
    const int n = side == inner ? 0 : cells - 1;
    if (!line.borders(side)) continue;
    const auto book = [&](int fluid, const auto& sum) {
      book_edge(flow, D, side, fluid, stack.i(n), sum.amounts(flow, stack.i(n), stack.k(n)));
    };
    book(0, lost[side]);
    for (int s = 0; s < flow.species(); ++s) book(1 + s, lost_dust[s][side]);
  }
  for (int n = 0; n < cells; ++n) {
    if (low_dust) apply_dust_floors(flow, stack.i(n), stack.k(n));
    if (fallen[n] == 0) continue;
    flow.ledger.row(stack.i(n))[flow.books.first_order_cells] += fallen[n];
    apply_floors(flow, stack.i(n), stack.k(n));
  }
}

}  // namespace

int halo_depth(const Flow& flow) { return sweep_reach(uses_high_order(flow), across); }

int part_count(Block block) { return (block.size() + longest_line - 1) / longest_line; }

void sweep_across(Flow& flow, const Solver& solver, Workspace& work, Block block, int part, double dt,
                  const Seams& seams) {
  if (!flow.grid.axes[across].present) return;
  with_gas(flow, [&](auto gas) {
    for (int k = 0; k < flow.fields.layers; ++k) {
      sweep_stack(flow, gas, solver, work,
                  Stack<across>(annuli_of(flow, solver, block), work.annuli, part, k), dt, seams);
    }
  });
}

void sweep_vertically(Flow& flow, const Solver& solver, Workspace& work, int i, double dt) {
  with_gas(flow, [&]<class G>(G gas) {
    if constexpr (G::components == 3) {
      const Fields& fields = flow.fields;
      const bool periodic = flow.boundaries[vertical][inner] == Boundary::periodic;
      const Block layers{0, fields.layers};
      const Slices rings{fields.annulus(i), fields.ring_bytes(), layers, fields.layers, periodic, periodic};
      work.rings.copy_edges(rings, halo_depth(flow), layers);
      for (int part = 0; part < part_count(layers); ++part) {
        sweep_stack(flow, gas, solver, work, Stack<vertical>(rings, work.rings, part, i), dt);
      }
    }
  });
}

}  // namespace rapid::RAPID_VARIANT
