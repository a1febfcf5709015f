// Sweeps along a ring, and its orbital advection (Masset 2000).
#include <algorithm>
#include <optional>
#include <utility>

#include "rapid/hydro/dust.simd.hpp"
#include "rapid/hydro/floors.hpp"
#include "rapid/hydro/ghosts.simd.hpp"
#include "rapid/hydro/operators.simd.hpp"
#include "rapid/hydro/remap.simd.hpp"
#include "rapid/hydro/stiff.hpp"
#include "rapid/hydro/sweep.simd.hpp"
#include "rapid/hydro/tracers.simd.hpp"

namespace rapid::RAPID_VARIANT {
namespace {

// One ring while it is worked on: each stage reads the copy `now`, writes `next`, and swaps them.
template <class G>
struct Ring {
  Flow& flow;
  G gas;
  Rows<along> scratch;
  const Buffer& dust_scratch;
  int i, k;
  View now, next;
  Real boost;  // the copies are seen from a frame that moves along the ring at this speed

  [[nodiscard]] int cells() const { return flow.fields.cells; }

  // Calls body(line, first cell) for each piece of the ring, and then makes the result current.
  template <class Body>
  void advance(double courant, double drift, Body body) {
    for (int j = 0; j < cells(); j += longest_line * lanes) {
      Line<along> line{.cells = std::min(longest_line * lanes, cells() - j),
                       .out = {next.at(0, j), next.stride, 1},
                       .copy = now.at(0, j),
                       .courant = real(courant),
                       .drift = real(drift)};
      body(line, j);
    }
    std::swap(now, next);
  }
};

// Copies `cells` cells, as seen from a frame that moves along the ring at `speed`. Writes whole vectors.
template <class G>
RAPID_LOOP void copy_fluid(const View from, const View to, int cells, int count, Real speed) {
  for (int j = 0; j < cells; j += lanes) {
    auto q = G::read(from.origin + j, from.stride);
    if constexpr (G::adiabatic)
      q[G::energy] += speed * (real(0.5) * speed * q[density] - q[momentum + along]);
    q[momentum + along] -= speed * q[density];
    G::write(to.origin + j, to.stride, q);
  }
  for (int f = G::fields; f < count; ++f) std::copy_n(from.at(f, 0), cells, to.at(f, 0));
}

void copy_moving(const Flow& flow, const View from, const View to, int cells, Real speed) {
  for_fluids(flow, [&]<class G>(G /*gas*/, const Fluid& fluid) {
    copy_fluid<G>({from.at(fluid.first, 0), from.stride, 1}, {to.at(fluid.first, 0), to.stride, 1}, cells,
                  fluid.layout.count(), speed);
  });
}

template <class G>
View stored_view(const Ring<G>& ring) {
  return {ring.flow.fields.template ring<Real>(ring.i, ring.k), ring.flow.fields.stride, 1};
}

template <class G>
void copy_in(const Ring<G>& ring) {
  copy_moving(ring.flow, stored_view(ring), ring.now, ring.cells(), ring.boost);
}

// Fills `depth` ghost cells at each end of a periodic ring.
void wrap(const View ring, int cells, int count, int depth) {
  for (int f = 0; f < count; ++f) {
    Real* row = ring.at(f, 0);
    if (cells >= depth) {
      std::memcpy(row - depth, row + cells - depth, depth * sizeof(Real));
      std::memcpy(row + cells, row, depth * sizeof(Real));
    } else {
      for (int g = 0; g < depth; ++g) {
        row[-1 - g] = row[cells - 1 - g];
        row[cells + g] = row[g];
      }
    }
  }
}

// The copy back is also the shift by whole cells: cell j lands on j + shift.
template <class G>
void copy_out(const Ring<G>& ring, int shift) {
  const int cells = ring.cells();
  const int count = ring.flow.fields.count;
  const View stored = stored_view(ring);
  // The first vector that starts after the wrapped cells.
  const int seam = (shift + lanes - 1) / lanes * lanes;
  wrap(ring.now, cells, count, lanes);
  copy_moving(ring.flow, {ring.now.at(0, cells - shift), ring.now.stride, 1}, stored, std::min(seam, cells),
              -ring.boost);
  copy_moving(ring.flow, {ring.now.at(0, seam - shift), ring.now.stride, 1},
              {stored.at(0, seam), stored.stride, 1}, std::max(cells - seam, 0), -ring.boost);
  repeat_last_cell(stored.origin, ring.flow.fields);
}

// Fills the ghost cells. Returns the two boundaries, with their faces counted from the ring's first cell.
template <class G>
std::array<LineEnd, 2> fill_ring_ghosts(const Ring<G>& ring, const Solver& solver, double time) {
  const Flow& flow = ring.flow;
  std::array<LineEnd, 2> ends{};
  if (flow.boundaries[along][inner] == Boundary::periodic) {
    wrap(ring.now, ring.cells(), flow.fields.count, max_reach);
    return ends;
  }
  for (const Side side : {inner, outer}) {
    const auto cell = [&](int f, int depth) -> Real& {
      return *ring.now.at(f, side == inner ? -depth : ring.cells() - 1 + depth);
    };
    const auto held = [&](int f) {
      return solver.held[along].ring<Real>(ring.i, ring.k)[f * solver.held[along].stride + side];
    };
    const Real holds = fill_ghosts<Real>(flow, {along, side, ring.i, ring.k, time}, max_reach, cell, held);
    ends[side] = {flow.boundaries[along][side], side == inner ? -1 : ring.cells() - 1, splat(holds)};
  }
  return ends;
}

// Books what a fluid of the kind F has lost through the ends of a ring that is not periodic.
template <class F, class G>
void book_ends(const Ring<G>& ring, const Line<along>& line, int fluid, Rows<along> flux) {
  for (const Side side : {inner, outer}) {
    if (!line.borders(side)) continue;
    const auto loss = boundary_loss<F>(flux, line, side);
    Conserved lost{};
    for (int f = 0; f < F::fields; ++f) lost[f] = loss[f][0];
    ring.flow.ledger.book(ring.flow.books.boundaries, fluid, ring.i,
                          to_amounts(ring.flow, ring.i, ring.k, lost));
  }
}

template <class G>
void sweep_ring(Ring<G>& ring, const Solver& solver, double time, double dt, double drift) {
  Flow& flow = ring.flow;
  const Background& background = flow.background(ring.i, ring.k);
  const double courant = dt * background.speed / background.length[along];
  const auto ends = fill_ring_ghosts(ring, solver, time);
  Sweep<G, along> sweep(flow, ring.gas, ring.scratch);
  std::optional<DustSweep<G, along>> dust;
  if (flow.species() > 0) {
    sweep.mixture = dust.emplace(flow, ring.gas, ring.dust_scratch).mixture();
    dust->couple(0, flow.grain_rates(ring.i, ring.k), dt);
  }
  bool low_dust = false;
  double fallen = 0;
  ring.advance(courant, drift, [&](Line<along>& line, int first) {
    for (const Side side : {inner, outer}) {
      const int face = ends[side].face - first;
      if (face >= -max_reach && face < line.cells + max_reach)
        line.ends[side] = {ends[side].kind, face, ends[side].held};
    }
    if (sweep.cools) line.heat_kept = real(share_kept(flow.cooling_rates[ring.i] * dt));
    if (dust) predict(*dust, line);
    if (sweep_line(sweep, line)) {
      for_ring(line.cells, [&](int n, Vec weight) { fallen += sum_of(weight * sweep.failed()(0, n)); });
    }
    if (flow.layout.tracers > 0) {
      carry_tracers(line, {G::fields, flow.layout.count()}, sweep.high, real(0.5), sweep.flux(),
                    {ring.now.at(density, first)}, sweep.spare());
    }
    book_ends<G>(ring, line, 0, sweep.flux());
    if (!dust) return;
    for (int s = 0; s < dust->count(); ++s) {
      set_kinds(flow, 1 + s, line);
      low_dust = move(*dust, line, s, sweep.flux()) || low_dust;
      book_ends<Gas<G::components, false>>(ring, line, 1 + s, dust->flux());
    }
    drag(*dust, line);
  });
  if (fallen == 0 && !low_dust) return;
  flow.ledger.add(ring.i, flow.books.first_order_cells, fallen);
  copy_out(ring, 0);
  apply_floors(flow, ring.i, ring.k);
  copy_in(ring);
}

template <class G>
void shift_by_fraction(Ring<G>& ring, double fraction) {
  const Flow& flow = ring.flow;
  wrap(ring.now, ring.cells(), flow.fields.count, max_reach);
  ring.advance(fraction, 0, [&](Line<along>& line, int first) {
    const Rows<along> mass_flux = ring.scratch;
    if (uses_high_order(flow)) {
      sharp_remap<G>(line, remap_weights(fraction), mass_flux);
    } else {
      with_limiter(flow.scheme.limiter, [&]<Limiter L>() { remap<L, G::fields>(line, mass_flux); });
    }
    // Limiting each field on its own keeps the density positive, but not always the pressure.
    keep_heat(ring.gas, line, {}, {}, mass_flux.after(1));
    line.courant = 1;  // it is in the flux already
    if (flow.species() > 0) remap_dust<G>({flow, ring.gas, ring.dust_scratch}, line, mass_flux);
    if (flow.layout.tracers == 0) return;
    carry_tracers(line, {G::fields, flow.layout.count()}, uses_high_order(flow), 1, mass_flux,
                  {ring.now.at(density, first)}, mass_flux.after(1));
  });
}

}  // namespace

void sweep_along(Flow& flow, const Solver& solver, Workspace& work, int i, int k, double dt,
                 double frame_rate, double cooling_span) {
  const Background& background = flow.background(i, k);
  const RingMotion& motion = solver.motions[solver.ring_index(i, k)];
  const double courant = dt * background.speed / background.length[along];
  // The paper's angular variables are swept whole; the residual one without the ring's mean.
  const Real boost = flow.scheme.angular_variable == AngularVariable::residual ? real(motion.mean) : 0;
  const double past_grid = (background.rotation - frame_rate * background.radius) / background.speed;
  const auto copy = [&](int which) {
    return View{reinterpret_cast<Real*>(work.copies[which].data()) + ring_margin, work.stride, 1};
  };

  with_gas(flow, [&]<class G>(G gas) {
    Ring<G> ring{flow, gas, Rows<along>::in(work.stages), work.dust_stages, i, k, copy(0), copy(1), boost};
    copy_in(ring);
    // The two sweeps are neighbours in the Strang sequence, so they are one where the Courant number allows.
    const bool advects = flow.scheme.orbital_advection;
    const int passes = advects && 2 * dt * motion.rate <= flow.scheme.cfl ? 1 : 2;
    const auto cool_for = [&](double span) { cool_copy(flow, ring.now.origin, ring.now.stride, i, k, span); };
    for (int pass = 0; pass < passes; ++pass) {
      cool_for((pass == 0 ? 0.5 : 1) * cooling_span / passes);
      sweep_ring(ring, solver, work.time + dt * ((2.0 * pass + 1) / passes - 1), 2 * dt / passes,
                 advects ? boost - real(motion.mean) : past_grid + boost);
    }
    cool_for(0.5 * cooling_span / passes);
    if (!advects) return copy_out(ring, 0);
    const double shift = 2 * courant * (past_grid + real(motion.mean));
    if (!std::isfinite(shift)) return copy_out(ring, 0);  // the survey will report the breakdown
    const double whole = std::floor(shift);
    shift_by_fraction(ring, shift - whole);
    copy_out(ring, (static_cast<int>(std::fmod(whole, ring.cells())) + ring.cells()) % ring.cells());
  });
}

}  // namespace rapid::RAPID_VARIANT
