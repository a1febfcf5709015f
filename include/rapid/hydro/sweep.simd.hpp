// One relaxing sweep of one line (Jin & Xin 1995; Mudryk & Murray), in any direction, for any gas. It is the
// midpoint rule for dq/dt = -dF/dx + S:
//
//   1. From the old state q, find the sources, and what the fluxes are made from.
//   2. q(1/2) = q + dt/2 (-dF/dx + S), with fluxes that need only be of first order; and do step 1 for it.
//   3. From q(1/2), find fluxes of second or higher order on the faces.
//   4. q(1) = q + dt (-dF/dx + S), with the fluxes and sources of q(1/2).
//
// A cell that step 4 would leave unphysical falls back to first order, and a hypersonic one has its heat
// found apart. Start reading at `sweep_line`.
#pragma once

#include "rapid/hydro/conservation_law.simd.hpp"
#include "rapid/hydro/drag.simd.hpp"
#include "rapid/hydro/high_order.simd.hpp"
#include "rapid/hydro/hypersonic.simd.hpp"
#include "rapid/hydro/positivity.simd.hpp"

namespace rapid::RAPID_VARIANT {

// With `high_order`, the Coriolis force is spread over three rings as (1, 2, 1) / 4. Like the pressure
// gradient that it balances, it then vanishes for a wave two cells long, which would otherwise grow; and it
// is halved beside a wall.
inline constexpr double coriolis_smoothing = 0.25;
// What that adds to a cell is at most the force of a rotation at this many sound speeds. A light cell beside
// a heavy one would otherwise be flung away.
inline constexpr double most_smoothed = 1;

// Where the gas's half step meets the dust. Before it, the dust has summed its `load`: the mass that drag
// will bring to the gas's velocity in that time, and that mass's momentum. The half step leaves what the dust
// needs of its result.
template <Course D>
struct Mixture {
  Rows<D> rows{};  // none without dust

  [[nodiscard]] bool holds_dust() const { return rows.origin != nullptr; }
  void set_load(long n, Vec mass, Vec its_momentum) const {
    rows.set(0, n, mass);
    rows.set(1, n, its_momentum);
  }
  void add_load(long n, Vec mass, Vec speed) const {
    set_load(n, rows(0, n) + mass, rows(1, n) + mass * speed);
  }
  [[nodiscard]] Vec density(long n) const { return rows(2, n); }
  [[nodiscard]] Vec velocity(long n) const { return rows(3, n); }
  [[nodiscard]] Vec epstein(long n) const { return rows(4, n); }

  template <class G>
  RAPID_INLINE void drag(G gas, long n, typename G::Cell& q) const {
    const Vec rho = q[Layout::density];
    const Vec inverse_density = 1 / rho;
    const Vec shared = (q[momentum + D] + rows(1, n)) / (rho + rows(0, n));
    rows.set(2, n, rho);
    rows.set(3, n, shared);
    rows.set(4, n, epstein_factor(gas, q, inverse_density));
    if constexpr (G::adiabatic)
      q[G::energy] +=
          real(0.5) * (rho * shared * shared - q[momentum + D] * q[momentum + D] * inverse_density);
    q[momentum + D] = rho * shared;
  }
};

// A sweep's constants and scratch rows.
template <class G, Course D>
struct Sweep {
  Sweep(const Flow& flow, G equation_of_state, Rows<D> rows)
      : gas(equation_of_state),
        positivity(flow.gas),
        limiter(flow.scheme.limiter),
        high(uses_high_order(flow)),
        turns(turns_by_source(flow)),
        orbits(flow.central_mass > 0),
        cools(G::adiabatic && !flow.cooling_rates.empty()),
        smoothing(high && flow.scheme.angular_variable == AngularVariable::residual ? real(coriolis_smoothing)
                                                                                    : 0),
        scratch(rows) {}

  G gas;
  Positivity positivity;
  Limiter limiter;
  bool high, turns, orbits, cools;
  Real smoothing;
  Rows<D> scratch;
  Mixture<D> mixture{};

  // scratch.hpp has a diagram of these.
  static constexpr ScratchRows row{G::fields};
  [[nodiscard]] Rows<D> old_state() const { return scratch; }
  [[nodiscard]] Rows<D> half_state() const { return scratch.lagged(); }
  [[nodiscard]] Rows<D> flux() const { return scratch.lagged().lagged(); }
  [[nodiscard]] Rows<D> saved() const { return flux().after(G::fields); }  // what the full step overwrote

  [[nodiscard]] Rows<D> source() const { return scratch.after(row.source); }
  [[nodiscard]] Rows<D> roughness() const { return scratch.after(row.roughness); }
  [[nodiscard]] Rows<D> old_coriolis() const { return scratch.after(row.coriolis); }
  [[nodiscard]] Rows<D> half_coriolis() const { return old_coriolis().lagged(); }
  [[nodiscard]] Rows<D> temperature() const { return scratch.after(row.temperature); }
  [[nodiscard]] Rows<D> failed() const { return scratch.after(row.failed); }
  [[nodiscard]] Rows<D> spare() const { return scratch.after(row.spare); }

  // What spreading a force over a cell and its two neighbours adds to the force in that cell.
  [[nodiscard]] Vec spread(Rows<D> force, const Line<D>& line, long n, Vec rho) const {
    const Vec most = real(most_smoothed) * abs(line.metric(n).coriolis) * rho;
    return min(max(smoothing * (force(0, n - 1) + force(0, n + 1) - 2 * force(0, n)), -most), most);
  }
};

// Keeps what the fluxes and the sources of state `q` in cell n are made from.
template <bool High, class G, Course D>
RAPID_INLINE void prepare_cell(const Sweep<G, D>& sweep, const Line<D>& line, long n,
                               const typename G::Cell& q, const typename G::Scales& scales, Rows<D> state,
                               Rows<D> coriolis) {
  if constexpr (D != along) {
    const auto gain = sources<G, D>(sweep.gas, line.metric(n), q, scales[0]);
    for_sources<G, D>(sweep.turns, [&](int f) { sweep.source().set(f, n, gain[f]); });
    if constexpr (D == across) coriolis.set(0, n, line.metric(n).coriolis * q[momentum + along]);
  }
  if constexpr (High) {
    high_order::Cells<G, D>{sweep.gas, state, line.drift}.set(n, q, scales);
  } else {
    split(sweep.gas, line, n, q, scales, {state});
  }
}

// Step 1: prepares the old state, and finds how rough it is.
template <class G, Course D, bool High>
RAPID_LOOP void prepare_old_state(const Sweep<G, D> sweep, const Line<D> line) {
  high_order::Roughness<G, D> roughness;
  const auto scales_of = [&](long n) { return sweep.gas.scales(cell_at<G>(line, n)); };
  for_cells_prepared<D, G::adiabatic ? 2 : 3>(
      line.first(sweep_reach(High, D)), line.last(sweep_reach(High, D)), scales_of,
      [&](long n, const auto& scales) {
        const auto q = cell_at<G>(line, n);
        prepare_cell<High>(sweep, line, n, q, scales, sweep.old_state(), sweep.old_coriolis());
        if constexpr (High)
          sweep.roughness().set(0, n - high_order::Roughness<G, D>::lag, roughness(line, n, q, scales[0]));
        if (G::adiabatic && sweep.cools)
          sweep.temperature().set(0, n, sweep.gas.pressure(q, scales[0]) * scales[0]);
      });
}

template <class G, Course D, bool High>
RAPID_INLINE typename G::Cell half_step_flux(const Sweep<G, D>& sweep, const Line<D>& line, long n) {
  if constexpr (High) {
    return high_order::half_step_flux<G, D>({sweep.gas, sweep.old_state(), line.drift}, n,
                                            sweep.roughness()(0, n), line.courant_at(n));
  } else {
    typename G::Cell flux;
    for (int f = 0; f < G::fields; ++f)
      flux[f] = Waves<D, G::fields>{sweep.old_state()}.first_order_flux(f, n);
    return flux;
  }
}

// Step 2: advances half a step, and prepares the result. The `Stiff` terms are cooling and the drag of dust.
template <class G, Course D, bool High, bool Stiff>
RAPID_LOOP void half_step(const Sweep<G, D> sweep, const Line<D> line) {
  std::array<Previous<D>, G::fields> previous{};
  const auto advance = [&](long n) {
    auto half = inflow<G>(line, n, previous, half_step_flux<G, D, High>(sweep, line, n));
    for (int f = 0; f < G::fields; ++f) half[f] = line(f, n) + real(0.25) * half[f];
    for_sources<G, D>(sweep.turns, [&](int f) { half[f] += real(0.5) * sweep.source()(f, n); });
    if constexpr (D == across)
      half[momentum + D] += real(0.5) * (sweep.old_coriolis()(0, n) +
                                         sweep.spread(sweep.old_coriolis(), line, n, line(density, n)));
    if constexpr (Stiff && G::adiabatic) {
      if (sweep.cools) {  // the gas keeps only a share of the heat of its compression: see stiff.hpp
        const Vec heated =
            sweep.gas.pressure(half, 1 / half[density]) - half[density] * sweep.temperature()(0, n);
        half[G::energy] -= (1 - line.heat_kept_at(n)) / (sweep.gas.gamma - 1) * heated;
      }
    }
    if (Stiff && sweep.mixture.holds_dust()) sweep.mixture.drag(sweep.gas, n, half);
    return join(half, sweep.gas.scales(half));
  };
  const auto finish = [&](long n, const auto& advanced) {
    const auto half = part_of<0, G::fields>(advanced);
    const auto scales = part_of<G::fields, std::tuple_size_v<typename G::Scales>>(advanced);
    prepare_cell<High>(sweep, line, n, half, scales, sweep.half_state(), sweep.half_coriolis());
    line.prefetch(0, G::fields, n);
  };
  constexpr int ahead = High || G::adiabatic ? 1 : 2;  // as far as the registers allow
  for_cells_prepared<D, ahead>(line.first(half_step_reach(High, D)) - 1, line.last(half_step_reach(High, D)),
                               advance, finish);
}

// Nothing but pressure crosses a wall, and nothing enters through an outflow boundary.
template <class G, Course D>
void seal_boundaries(const Line<D>& line, const Rows<D> flux, bool has_pressure = true) {
  for (const Side side : {inner, outer}) {
    const LineEnd& end = line.ends[side];
    if (end.kind != Boundary::reflecting && end.kind != Boundary::outflow) continue;
    const Vec outward = flux(density, end.face) * real(side == outer ? 1 : -1);
    Vec open = end.kind == Boundary::outflow ? (outward < 0 ? end.held : splat(1)) : Vec{};
    if constexpr (D.packed) open = lane_numbers() > 0 ? splat(1) : open;
    for (int f = 0; f < G::fields; ++f) {
      if (f != momentum + D || !has_pressure) flux.set(f, end.face, open * flux(f, end.face));
    }
  }
}

// Step 4: the full step from the old state. Returns whether it fails in any cell within `margin` of the line.
// With `mark`, it adds those cells to `sweep.failed()`.
template <class G, Course D>
RAPID_LOOP bool full_step(const Sweep<G, D> sweep, const Line<D> line, int margin, bool mark) {
  Vec any_failed{};
  std::array<Previous<D>, G::fields> previous;
  for (int f = 0; f < G::fields; ++f)
    previous[f].kept = sweep.flux()(f, (line.first(margin) & -cells_in_vector<D>)-cells_in_vector<D>);
  for_cells<D>(line.first(margin), line.last(margin), [&](long n) {
    auto q = inflow<G>(line, n, previous, cell_at<G>(sweep.flux(), n));
    const auto old = cell_at<G>(line, n);
    for (int f = 0; f < G::fields; ++f) q[f] = old[f] + real(0.5) * q[f];
    for_sources<G, D>(sweep.turns, [&](int f) { q[f] += sweep.source()(f, n); });
    // With the mean of the old and new rotation, epicycles follow a leapfrog and neither grow nor decay.
    if constexpr (D == across) {
      q[momentum + D] += real(0.5) * line.metric(n).coriolis * (old[momentum + along] + q[momentum + along]) +
                         sweep.spread(sweep.half_coriolis(), line, n, old[density]);
    }
    for (int f = 0; !D.packed && f < G::fields; ++f) sweep.saved().set(f, n, old[f]);
    if (n >= 0 && n < line.cells) G::write(line.out.at(0, n), line.out.stride, q);

    Vec failed = sweep.positivity.fails(sweep.gas, old, q);
    if (D.packed && (n < 0 || n + lanes > line.cells)) {  // some lanes lie beyond the margin
      const Vec cell = lane_numbers() + static_cast<Real>(n);
      failed = cell >= real(-margin) ? (cell < real(line.cells + margin) ? failed : Vec{}) : Vec{};
    }
    if (mark) sweep.failed().set(0, n, max(failed, sweep.failed()(0, n)));
    any_failed += failed;
  });
  return any_positive(any_failed);
}

// Slows the R and L of cell n if they would take more than `most_taken` of its gas. They can where the gas
// has sped up within a double sweep, or flows supersonically down a stratification that the grid does not
// resolve.
template <Course D, int Count>
RAPID_INLINE void limit_outflow(const Line<D>& line, long n, Vec rho, Waves<D, Count> waves) {
  const Vec leaving = real(0.5) * (line.face(outer, density, n) * waves.right(density, n) +
                                   line.face(inner, density, n) * waves.left(density, n));
  if (!any_positive(leaving - real(most_taken) * rho)) return;
  const Vec share = leaving > real(most_taken) * rho ? real(most_taken) * rho / leaving : splat(1);
  for (int f = 0; f < Count; ++f) waves.set(f, n, share * waves.right(f, n), share * waves.left(f, n));
}

// The positivity fallback: both faces of a failed cell take the first-order flux of the old state, and its
// neighbours are looked at again. The number of rounds is fixed, so that the result does not depend on where
// the lines begin and end.
template <class G, Course D>
void fall_back(const Sweep<G, D>& sweep, const Line<D>& line) {
  const Rows<D> failed = sweep.failed();
  const Rows<D> flux = sweep.flux();
  const Waves<D, G::fields> waves{sweep.spare()};
  const auto restore = [&] {
    for (int n = 0; !D.packed && n < line.cells; ++n)
      G::write(line.out.at(0, n), line.out.stride, cell_at<G>(sweep.saved(), n));
  };
  restore();
  for_cells<D>(-fallback_rounds, line.cells + fallback_rounds, [&](long n) {
    const auto old = cell_at<G>(line, n);
    split(sweep.gas, line, n, old, sweep.gas.scales(old), waves);
    limit_outflow(line, n, old[density], waves);
    failed.set(0, n, Vec{});
  });
  for (int margin = fallback_rounds; margin > 0; --margin) {
    full_step(sweep, line, margin, true);
    restore();
    for_cells<D>(-margin, line.cells + margin - 1, [&](long n) {
      const Vec either = failed(0, n) + failed(0, n + 1);
      for (int f = 0; f < G::fields; ++f)
        flux.set(f, n, either > 0 ? waves.first_order_flux(f, n) : flux(f, n));
    });
    seal_boundaries<G>(line, flux);
  }
  full_step(sweep, line, 0, true);
}

// Sweeps the gas of one line. Returns whether any cell took the fallback; `sweep.failed()` then marks them.
template <class G, Course D>
bool sweep_line(const Sweep<G, D>& sweep, const Line<D>& line) {
  const bool stiff = sweep.cools || sweep.mixture.holds_dust();
  // Steps 1 and 2, and then step 3: the full step's fluxes, from the half step's state.
  if (sweep.high) {
    prepare_old_state<G, D, true>(sweep, line);
    (stiff ? half_step<G, D, true, true> : half_step<G, D, true, false>)(sweep, line);
    high_order::fluxes<G, D>({sweep.gas, sweep.half_state(), line.drift}, line, sweep.roughness(),
                             sweep.flux(), sweep.orbits);
  } else {
    prepare_old_state<G, D, false>(sweep, line);
    (stiff ? half_step<G, D, false, true> : half_step<G, D, false, false>)(sweep, line);
    with_limiter(sweep.limiter, [&]<Limiter L>() {
      tvd_fluxes<L>(Waves<D, G::fields>{sweep.half_state()}, line.cells, sweep.flux(), sweep.roughness());
    });
  }
  seal_boundaries<G>(line, sweep.flux());
  const bool fails = full_step(sweep, line, fallback_rounds, false);
  if (fails) fall_back(sweep, line);
  if (sweep.orbits) keep_heat(sweep.gas, line, sweep.saved(), sweep.flux(), sweep.spare());
  return fails;
}

// What a sweep's fluxes brought into cell n through one of its faces, in that cell's stored units.
template <class G, Course D>
typename G::Cell gain_through(const Rows<D> fluxes, const Line<D>& line, Side side, int n) {
  const auto flux = cell_at<G>(fluxes, side == inner ? n - 1 : n);
  std::array<Previous<D>, G::fields> previous{};
  for (int f = 0; side == inner && f < G::fields; ++f)
    previous[f].kept = D.packed ? splat(flux[f][0]) : flux[f];
  auto gain = inflow<G>(line, n, previous, side == inner ? typename G::Cell{} : flux);
  for (Vec& value : gain) value = real(0.5) * (D.packed ? splat(value[0]) : value);
  return gain;
}

// And what they took out through a boundary.
template <class G, Course D>
typename G::Cell boundary_loss(const Rows<D> fluxes, const Line<D>& line, Side side) {
  auto loss = gain_through<G>(fluxes, line, side, line.ends[side].face + (side == inner ? 1 : 0));
  for (Vec& value : loss) value = -value;
  return loss;
}

}  // namespace rapid::RAPID_VARIANT
