// One relaxing TVD sweep of one line (Jin & Xin 1995; Mudryk & Murray), in any direction, for any gas.
#pragma once

#include "rapid/hydro/reconstruction.simd.hpp"

namespace rapid::RAPID_VARIANT {

// A sweep's constants and scratch rows. To save a multiplication, R, L and the fluxes are held doubled.
template <class G, Direction D>
struct Sweep {
  using Cell = typename G::Cell;
  static constexpr int normal = momentum + D;
  static constexpr int rotation = momentum + along;

  explicit Sweep(const Fluid& fluid, G equation_of_state)
      : gas(equation_of_state),
        limiter(fluid.scheme.limiter),
        high(uses_high_order(fluid)),
        turns(D == across && turns_by_source(fluid)),
        rounding(rounding_of(fluid)),
        least_density(real(2 * fluid.gas.density_floor)),
        least_heat(G::adiabatic ? real(2 * fluid.gas.pressure_floor / (fluid.gas.gamma - 1)) : 0) {}

  G gas;
  Limiter limiter;
  bool high, turns;
  Real rounding, least_density, least_heat;

  Waves<D, G::fields> first;     // of the old state; its rows then take the full step's fluxes
  Waves<D, G::fields> second;    // of the half step's state
  Rows<D, G::fields> half_flux;  // of the high-order half step
  Rows<D, G::fields> source;     // over one step, from the half step's state
  Rows<D, 1> speed, roughness, failed;

  Rows<D, G::fields>& flux() { return first.right; }
};

// With the freezing speed c, splits the flux F into R = c q + F and L = c q - F. Returns c.
template <class G, Direction D>
[[gnu::always_inline]] inline Vec split(G gas, const typename G::Cell& q, Real drift, Real rounding, long n,
                                        Waves<D, G::fields>& waves) {
  const Vec volume = 1 / q[density];
  const Vec pressure = gas.pressure(q, volume);
  const Vec velocity = q[momentum + D] * volume;
  const Vec carrier = D == along ? velocity + drift : velocity;
  const Vec c = freezing_speed<G::adiabatic>(abs(carrier), gas.sound_speed(pressure, volume), rounding);
  const Vec rightward = c + carrier;
  const Vec leftward = c - carrier;
  for (int f = 0; f < G::fields; ++f) {
    if (f == momentum + D || (G::adiabatic && f == G::energy)) {
      const Vec push = f == momentum + D ? pressure : pressure * velocity;
      waves.right.set(f, n, rightward * q[f] + push);
      waves.left.set(f, n, leftward * q[f] - push);
    } else {
      waves.right.set(f, n, rightward * q[f]);
      waves.left.set(f, n, leftward * q[f]);
    }
  }
  return c;
}

// Twice what the fluxes `flux(field, face)` bring into cell n in one step.
template <class G, Direction D, class Flux>
[[gnu::always_inline]] inline typename G::Cell inflow(const Line<D>& line, long n, const Flux& flux) {
  typename G::Cell gain;
  for (int f = 0; f < G::fields; ++f) {
    if constexpr (D == along) {
      gain[f] = line.courant * (flux(f, n - 1) - flux(f, n));
    } else {
      gain[f] = line.face(inner, f, n) * flux(f, n - 1) - line.face(outer, f, n) * flux(f, n);
    }
  }
  if constexpr (D != along) {
    const auto& spin = line.metric[n].spin;
    gain[momentum + along] += spin[inner] * flux(density, n - 1) - spin[outer] * flux(density, n);
  }
  return gain;
}

// What geometry, the star and the background's shear do to the gas `q` in one step, Coriolis force aside.
// They belong in the sweep because they balance its pressure gradient.
template <class G, Direction D>
[[gnu::always_inline]] inline typename G::Cell sources(G gas, const Metric<Real>& metric,
                                                       const typename G::Cell& q) {
  const Vec volume = 1 / q[density];
  const Vec rotation = q[momentum + along] * volume;
  typename G::Cell gain{};
  gain[momentum + D] = metric.weight * q[density];
  if constexpr (D == across) {
    gain[momentum + D] +=
        metric.widening * gas.pressure(q, volume) + metric.centrifugal * rotation * q[momentum + along];
    gain[momentum + along] = -q[momentum + D] * (metric.coriolis + metric.centrifugal * rotation);
  }
  if constexpr (G::adiabatic) gain[G::energy] = q[momentum + D] * (metric.weight - metric.shear * rotation);
  return gain;
}

// Calls body(f) for the fields that have a source.
template <class G, Direction D, class Body>
[[gnu::always_inline]] inline void for_sources(bool turns, Body body) {
  body(momentum + D);
  if constexpr (G::adiabatic) body(G::energy);
  if (D == across && turns) body(momentum + along);
}

// Step 1: splits the old state.
template <class G, Direction D, bool KeepSpeed>
[[gnu::noinline]] void split_old_state(Sweep<G, D>& sweep, const Line<D> line, int reach,
                                       Waves<D, G::fields>& waves) {
  for_cells<D>(-reach, line.cells + reach, [&, gas = sweep.gas, rounding = sweep.rounding](long n) {
    const Vec c = split(gas, cell_at<G>(line, n), line.drift, rounding, n, waves);
    if constexpr (KeepSpeed) sweep.speed.set(0, n, c);
  });
}

// Step 2: advances half a step with the fluxes `flux(field, face)`, and splits the result.
template <class G, Direction D, class Flux>
[[gnu::noinline]] void half_step(Sweep<G, D>& sweep, const Line<D> line, const Flux flux) {
  const int reach = half_step_reach(sweep.high);
  for_cells<D>(-reach, line.cells + reach,
               [&, gas = sweep.gas, rounding = sweep.rounding, turns = sweep.turns](long n) {
                 const auto old = cell_at<G>(line, n);
                 auto half = inflow<G>(line, n, flux);
                 for (int f = 0; f < G::fields; ++f) half[f] = old[f] + real(0.25) * half[f];
                 if constexpr (D != along) {
                   const Metric<Real>& metric = line.metric[n];
                   auto gain = sources<G, D>(gas, metric, old);
                   if constexpr (D == across) gain[momentum + D] += metric.coriolis * old[momentum + along];
                   for_sources<G, D>(turns, [&](int f) { half[f] += real(0.5) * gain[f]; });
                   gain = sources<G, D>(gas, metric, half);
                   split(gas, half, line.drift, rounding, n, sweep.second);
                   for_sources<G, D>(turns, [&](int f) { sweep.source.set(f, n, gain[f]); });
                 } else {
                   split(gas, half, line.drift, rounding, n, sweep.second);
                 }
               });
}

// Step 3: the full step's fluxes, from the half step's state.
template <Limiter L, Direction D, int Count>
[[gnu::noinline]] void tvd_fluxes(const Waves<D, Count>& waves, int cells, Rows<D, Count>& flux) {
  for_cells<D>(-fallback_rounds - 1, cells + fallback_rounds, [&](long n) {
    for (int f = 0; f < Count; ++f) flux.set(f, n, waves.template limited<L>(f, n));
  });
}

template <Direction D, int Count>
[[gnu::noinline]] void high_order_fluxes(const Waves<D, Count>& waves, const Rows<D, 1>& roughness, int cells,
                                         Rows<D, Count>& flux) {
  for_cells<D>(-fallback_rounds - 1, cells + fallback_rounds, [&](long n) {
    const Vec rough = max(max(roughness(0, n - 1), roughness(0, n + 1)), roughness(0, n));
    const auto weights = high_order::full_step_weights(rough);
    for (int f = 0; f < Count; ++f) flux.set(f, n, waves.linear(f, n, weights));
    const Vec share = high_order::tvd_share(rough);
    if (!any_positive(share)) return;
    for (int f = 0; f < Count; ++f) {
      flux.set(f, n, (1 - share) * flux(f, n) + share * waves.template limited<high_order::limiter>(f, n));
    }
  });
}

// The fluxes of the high-order half step, and the roughness of the old state, which the full step uses too.
template <class G, Direction D>
[[gnu::noinline]] void high_order_half_fluxes(Sweep<G, D>& sweep, const Line<D> line,
                                              Rows<D, G::fields>& flux) {
  const int reach = half_step_reach(true);
  for_cells<D>(-reach - 1, line.cells + reach, [&](long n) {
    const Vec rough = high_order::roughness<G>(line, n);
    const Vec courant =
        real(0.5) * line.face(outer, density, n) * (sweep.speed(0, n) + sweep.speed(0, n + 1));
    const auto weights = high_order::half_step_weights(rough, courant);
    sweep.roughness.set(0, n, rough);
    for (int f = 0; f < G::fields; ++f) flux.set(f, n, sweep.first.linear(f, n, weights));
  });
}

// Nothing but pressure crosses a wall, and nothing enters through an outflow boundary.
template <class G, Direction D>
void seal_boundaries(Sweep<G, D>& sweep, const Line<D>& line) {
  for (const Side side : {inner, outer}) {
    const LineEnd& end = line.ends[side];
    if (end.kind != Boundary::reflecting && end.kind != Boundary::outflow) continue;
    const Vec outward = sweep.flux()(density, end.face) * real(side == outer ? 1 : -1);
    Vec open = end.kind == Boundary::outflow ? (outward < 0 ? end.held : splat(1)) : Vec{};
    if constexpr (D == along) open = lane_numbers() > 0 ? splat(1) : open;
    for (int f = 0; f < G::fields; ++f) {
      if (f != momentum + D) sweep.flux().set(f, end.face, open * sweep.flux()(f, end.face));
    }
  }
}

// Step 4: the full step from the old state. Returns whether it leaves any cell within `margin` of the line
// with less than a fifth of its density or pressure, or near a floor. Those cells get a 1 in
// `sweep.first.left`.
template <class G, Direction D>
[[gnu::noinline]] bool full_step(Sweep<G, D>& sweep, const Line<D> line, int margin) {
  Vec any_failed{};
  const Real least_density = sweep.least_density;
  const Real least_heat = sweep.least_heat;
  for_cells<D>(-margin, line.cells + margin, [&, turns = sweep.turns](long n) {
    const auto old = cell_at<G>(line, n);
    auto q = inflow<G>(line, n, sweep.flux());
    for (int f = 0; f < G::fields; ++f) q[f] = old[f] + real(0.5) * q[f];
    if constexpr (D != along) for_sources<G, D>(turns, [&](int f) { q[f] += sweep.source(f, n); });
    // With the mean of the old and new rotation, epicycles follow a leapfrog and neither grow nor decay.
    if constexpr (D == across) {
      q[momentum + D] += real(0.5) * line.metric[n].coriolis * (old[momentum + along] + q[momentum + along]);
    }

    Vec failed = q[density] >= max(real(0.2) * old[density], splat(least_density)) ? Vec{} : splat(1);
    if constexpr (G::adiabatic) {
      const Vec heat = q[G::energy] - G::half_square(q) / q[density];
      const Vec old_heat = old[G::energy] - G::half_square(old) / old[density];
      failed = heat >= max(real(0.2) * old_heat, splat(least_heat)) ? failed : splat(1);
    }
    if (n >= 0 && n + cells_in_vector<D> <= line.cells) [[likely]] {
      for (int f = 0; f < G::fields; ++f) line.out.set(f, n, q[f]);
    } else if constexpr (D == along) {
      if (n >= 0 && n < line.cells)
        for (int f = 0; f < G::fields; ++f) line.out.set(f, n, q[f]);
      const Vec cell = lane_numbers() + real(static_cast<double>(n));
      failed = cell >= real(-margin) ? (cell < real(line.cells + margin) ? failed : Vec{}) : Vec{};
    }
    sweep.first.left.set(0, n, failed);
    any_failed += failed;
  });
  return any_positive(any_failed);
}

// The positivity fallback: both faces of a failed cell take the first-order flux of the old state, and its
// neighbours are looked at again. The number of rounds is fixed, so that the result does not depend on where
// the lines begin and end.
template <class G, Direction D>
[[gnu::noinline]] void fall_back(Sweep<G, D>& sweep, const Line<D>& line) {
  const auto& failed_now = sweep.first.left;
  const auto note_failures = [&](int margin) {
    for_cells<D>(-margin, line.cells + margin,
                 [&](long n) { sweep.failed.set(0, n, max(failed_now(0, n), sweep.failed(0, n))); });
  };
  sweep.failed.values.fill(0);
  split_old_state<G, D, false>(sweep, line, fallback_rounds, sweep.second);
  for (int margin = fallback_rounds; margin > 0; --margin) {
    note_failures(margin);
    for_cells<D>(-margin, line.cells + margin - 1, [&](long n) {
      const Vec failed = sweep.failed(0, n) + sweep.failed(0, n + 1);
      for (int f = 0; f < G::fields; ++f)
        sweep.flux().set(f, n, failed > 0 ? sweep.second.upwind(f, n) : sweep.flux()(f, n));
    });
    seal_boundaries(sweep, line);
    full_step(sweep, line, margin - 1);
  }
  note_failures(0);
}

// Sweeps the gas of one line. Returns whether any cell took the fallback; `sweep.failed` then marks them.
template <class G, Direction D>
bool sweep_line(Sweep<G, D>& sweep, const Line<D>& line) {
  if (sweep.high) {
    split_old_state<G, D, true>(sweep, line, sweep_reach(true), sweep.first);
    high_order_half_fluxes(sweep, line, sweep.half_flux);
    half_step(sweep, line, [&sweep](int f, long n) { return sweep.half_flux(f, n); });
    high_order_fluxes(sweep.second, sweep.roughness, line.cells, sweep.flux());
  } else {
    split_old_state<G, D, false>(sweep, line, sweep_reach(false), sweep.first);
    half_step(sweep, line, [&sweep](int f, long n) { return sweep.first.upwind(f, n); });
    with_limiter(sweep.limiter, [&]<Limiter L>() { tvd_fluxes<L>(sweep.second, line.cells, sweep.flux()); });
  }
  seal_boundaries(sweep, line);
  if (!full_step(sweep, line, fallback_rounds)) return false;
  fall_back(sweep, line);
  return true;
}

// What the last sweep took out through a boundary face, in the stored units of the cell beside it.
template <class G, Direction D>
typename G::Cell boundary_loss(Sweep<G, D>& sweep, const Line<D>& line, Side side) {
  const int face = line.ends[side].face;
  auto loss = inflow<G>(line, side == inner ? face + 1 : face,
                        [&](int f, long n) { return n == face ? sweep.flux()(f, n) : Vec{}; });
  for (Vec& value : loss) value *= real(-0.5);
  return loss;
}

}  // namespace rapid::RAPID_VARIANT
