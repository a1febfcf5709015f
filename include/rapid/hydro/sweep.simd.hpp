// One relaxing TVD sweep of one line (Jin & Xin 1995; Mudryk & Murray), in any direction, for any gas.
#pragma once

#include "rapid/hydro/reconstruction.simd.hpp"

namespace rapid::RAPID_VARIANT {

// A sweep's constants and scratch rows. To save a multiplication, R, L and the fluxes are held doubled.
template <class G, Direction D>
struct Sweep {
  Sweep(const Fluid& fluid, G equation_of_state, Rows<D> rows)
      : gas(equation_of_state),
        limiter(fluid.scheme.limiter),
        high(uses_high_order(fluid) && !(D == along && (high_order::mode & 1))),
        turns(D == across && turns_by_source(fluid)),
        rounding(rounding_of(fluid)),
        least_density(real(2 * fluid.gas.density_floor)),
        least_heat(G::adiabatic ? real(2 * fluid.gas.pressure_floor / (fluid.gas.gamma - 1)) : 0),
        scratch(rows) {}

  G gas;
  Limiter limiter;
  bool high, turns;
  Real rounding, least_density, least_heat;
  Rows<D> scratch;

  // Each of these overwrites the one before, so that a line fits in the first-level cache.
  [[nodiscard]] Waves<D, G::fields> old_waves() const { return {scratch}; }
  [[nodiscard]] Waves<D, G::fields> half_waves() const { return {scratch.lagged()}; }
  [[nodiscard]] Rows<D> flux() const { return scratch.lagged().lagged(); }
  [[nodiscard]] Rows<D> failed_now() const { return flux().after(G::fields); }

  [[nodiscard]] Rows<D> source() const { return scratch.after(2 * G::fields); }  // from the half step's state
  [[nodiscard]] Rows<D> courant() const { return scratch.after(3 * G::fields); }
  [[nodiscard]] Rows<D> roughness() const { return courant().after(1); }
  [[nodiscard]] Rows<D> failed() const { return courant().after(2); }
  [[nodiscard]] Rows<D> spare() const { return courant().after(3); }
};

// With the freezing speed c, splits the flux F of cell n into R = c q + F and L = c q - F. Returns c.
template <class G, Direction D>
RAPID_INLINE Vec split(const Sweep<G, D>& sweep, const Line<D>& line, const typename G::Cell& q, Vec volume,
                       long n, Waves<D, G::fields> waves) {
  const Vec pressure = sweep.gas.pressure(q, volume);
  const Vec velocity = q[momentum + D] * volume;
  const Vec carrier = D == along ? velocity + line.drift : velocity;
  const Vec c =
      freezing_speed<G::adiabatic>(abs(carrier), sweep.gas.sound_speed(pressure, volume), sweep.rounding);
  const Vec rightward = c + carrier;
  const Vec leftward = c - carrier;
  for (int f = 0; f < G::fields; ++f) {
    if (f == momentum + D || (G::adiabatic && f == G::energy)) {
      const Vec push = f == momentum + D ? pressure : pressure * velocity;
      waves.set(f, n, rightward * q[f] + push, leftward * q[f] - push);
    } else {
      waves.set(f, n, rightward * q[f], leftward * q[f]);
    }
  }
  return c;
}

// Twice what the fluxes bring into cell n in one step: `upper` through its upper face, and through the lower
// one what `previous` was given last.
template <class G, Direction D>
RAPID_INLINE typename G::Cell inflow(const Line<D>& line, long n,
                                     std::array<Previous<D>, G::fields>& previous,
                                     const typename G::Cell& upper) {
  typename G::Cell gain;
  Vec spin{};
  for (int f = 0; f < G::fields; ++f) {
    const Vec lower = previous[f](upper[f]);
    if constexpr (D == along) {
      gain[f] = line.courant * (lower - upper[f]);
    } else {
      const Metric<Real>& metric = line.metric[n];
      if (f == density) spin = metric.spin[inner] * lower - metric.spin[outer] * upper[f];
      gain[f] =
          metric.face[inner][f] * lower - (f == momentum + along ? metric.face[outer][f] * upper[f] - spin
                                                                 : metric.face[outer][f] * upper[f]);
    }
  }
  return gain;
}

// What geometry, the star and the background's shear do to the gas `q` in one step, Coriolis force aside.
// They belong in the sweep because they balance its pressure gradient.
template <class G, Direction D>
RAPID_INLINE typename G::Cell sources(G gas, const Metric<Real>& metric, const typename G::Cell& q,
                                      Vec volume) {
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
void for_sources(bool turns, Body body) {
  body(momentum + D);
  if constexpr (G::adiabatic) body(G::energy);
  if (D == across && turns) body(momentum + along);
}

// Step 1: splits the old state. The high-order scheme also needs each face's Courant number and roughness.
template <class G, Direction D, bool High>
RAPID_LOOP void split_old_state(const Sweep<G, D> sweep, const Line<D> line, int reach,
                                const Waves<D, G::fields> waves) {
  const bool keep_sources = waves.rows.origin == sweep.old_waves().rows.origin;
  for_cells_prepared<D, 3>(
      -reach, line.cells + reach, [&](long n) { return std::array{1 / line(density, n)}; },
      [&](long n, const auto& volume) {
        const auto q = cell_at<G>(line, n);
        if constexpr (D != along) {
          if (keep_sources) {
            auto gain = sources<G, D>(sweep.gas, line.metric[n], q, volume[0]);
            if constexpr (D == across) gain[momentum + D] += line.metric[n].coriolis * q[momentum + along];
            for_sources<G, D>(sweep.turns, [&](int f) { sweep.source().set(f, n, gain[f]); });
          }
        }
        const Vec c = split(sweep, line, q, volume[0], n, waves);
        if constexpr (High)
          sweep.courant().set(0, n, c * (line.face(inner, density, n) + line.face(outer, density, n)));
      });
  if constexpr (High) {
    for_cells<D>(1 - reach, line.cells + reach - 2,
                 [&](long n) { sweep.roughness().set(0, n, high_order::roughness<G>(line, n)); });
    // Ghost cells do not continue the flow smoothly, so a boundary counts as rough.
    for (const LineEnd& end : line.ends) {
      for (int n = end.face - high_order::edge;
           end.kind != Boundary::periodic && n <= end.face + high_order::edge; ++n) {
        const Vec rough = D == along ? (lane_numbers() > 0 ? Vec{} : splat(1)) : splat(1);
        sweep.roughness().set(0, n, sweep.roughness()(0, n) + rough);
      }
    }
  }
}

template <class G, Direction D, bool High>
RAPID_INLINE typename G::Cell half_step_flux(const Sweep<G, D>& sweep, long n) {
  typename G::Cell flux;
  if constexpr (High) {
    const Vec courant = real(0.25) * (sweep.courant()(0, n) + sweep.courant()(0, n + 1));
    const auto weights = high_order::half_step_weights(sweep.roughness()(0, n), courant);
    for (int f = 0; f < G::fields; ++f) flux[f] = sweep.old_waves().linear(f, n, weights);
  } else {
    for (int f = 0; f < G::fields; ++f) flux[f] = sweep.old_waves().upwind(f, n);
  }
  return flux;
}

// Step 2: advances half a step, and splits the result.
template <class G, Direction D, bool High>
RAPID_LOOP void half_step(const Sweep<G, D> sweep, const Line<D> line) {
  std::array<Previous<D>, G::fields> previous{};
  const auto advance = [&](long n) {
    const auto gain = inflow<G>(line, n, previous, half_step_flux<G, D, High>(sweep, n));
    std::array<Vec, G::fields + 1> half;  // and 1 / density
    for (int f = 0; f < G::fields; ++f) half[f] = line(f, n) + real(0.25) * gain[f];
    if constexpr (D != along)
      for_sources<G, D>(sweep.turns, [&](int f) { half[f] += real(0.5) * sweep.source()(f, n); });
    half.back() = 1 / half[density];
    return half;
  };
  for_cells_prepared<D, 2>(
      -half_step_reach(High) - 1, line.cells + half_step_reach(High), advance,
      [&](long n, const auto& advanced) {
        typename G::Cell half;
        for (int f = 0; f < G::fields; ++f) half[f] = advanced[f];
        if constexpr (D != along) {
          const auto gain = sources<G, D>(sweep.gas, line.metric[n], half, advanced.back());
          for_sources<G, D>(sweep.turns, [&](int f) { sweep.source().set(f, n, gain[f]); });
          // Memory is slow across the rings, so ask early for a later line.
          for (int f = 0; f < G::fields; ++f)
            __builtin_prefetch(line.out.at(f, n) + 128 / sizeof(Real), 1, 2);
        }
        split(sweep, line, half, advanced.back(), n, sweep.half_waves());
      });
}

// Step 3: the full step's fluxes, from the half step's state.
template <Limiter L, Direction D, int Count>
RAPID_LOOP void tvd_fluxes(const Waves<D, Count> waves, int cells, const Rows<D> flux) {
  for (int f = 0; f < Count; ++f) {
    // Each wave and its differences pass from one face to the next, so the loop starts two faces early.
    std::array<Previous<D>, 4> previous{};
    for_cells<D>(-fallback_rounds - 3, cells + fallback_rounds, [&](long n) {
      const Vec next_right = waves.right(f, n + 1);
      const Vec next_left = waves.left(f, n + 2);
      const Vec right = previous[0](next_right);
      const Vec left = previous[1](next_left);
      const Vec rise = next_right - right;
      const Vec fall = next_left - left;
      flux.set(f, n, right - left + two_half_slopes<L>(previous[2](rise), rise, previous[3](fall), fall));
    });
  }
}

template <Direction D, int Count>
RAPID_LOOP void high_order_fluxes(const Waves<D, Count> waves, const Rows<D> roughness, int cells,
                                  const Rows<D> flux) {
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

// Nothing but pressure crosses a wall, and nothing enters through an outflow boundary.
template <class G, Direction D>
void seal_boundaries(const Sweep<G, D>& sweep, const Line<D>& line) {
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

// 1 where the new state has less than a fifth of the old density or pressure, or is near a floor.
template <class G, Direction D>
RAPID_INLINE Vec fails(const Sweep<G, D>& sweep, const typename G::Cell& old, const typename G::Cell& q) {
  Vec failed = q[density] >= max(real(0.2) * old[density], splat(sweep.least_density)) ? Vec{} : splat(1);
  if constexpr (G::adiabatic) {
    const Vec heat = q[G::energy] - G::half_square(q) / q[density];
    const Vec old_heat = old[G::energy] - G::half_square(old) / old[density];
    failed = heat >= max(real(0.2) * old_heat, splat(sweep.least_heat)) ? failed : splat(1);
  }
  return failed;
}

// Step 4: the full step from the old state. Returns whether it fails in any cell within `margin` of the line.
template <class G, Direction D>
RAPID_LOOP bool full_step(const Sweep<G, D> sweep, const Line<D> line, int margin) {
  Vec any_failed{};
  std::array<Previous<D>, G::fields> previous;
  for (int f = 0; f < G::fields; ++f)
    previous[f].kept = sweep.flux()(f, (-margin & -cells_in_vector<D>)-cells_in_vector<D>);
  for_cells<D>(-margin, line.cells + margin, [&](long n) {
    auto q = inflow<G>(line, n, previous, cell_at<G>(sweep.flux(), n));
    const auto old = cell_at<G>(line, n);
    for (int f = 0; f < G::fields; ++f) q[f] = old[f] + real(0.5) * q[f];
    if constexpr (D != along) for_sources<G, D>(sweep.turns, [&](int f) { q[f] += sweep.source()(f, n); });
    // With the mean of the old and new rotation, epicycles follow a leapfrog and neither grow nor decay.
    if constexpr (D == across) {
      q[momentum + D] += real(0.5) * line.metric[n].coriolis * (old[momentum + along] + q[momentum + along]);
    }
    if (n >= 0 && n < line.cells) G::write(line.out.at(0, n), line.out.stride, q);

    Vec failed = fails(sweep, old, q);
    if (D == along && (n < 0 || n + lanes > line.cells)) {  // some lanes lie beyond the margin
      const Vec cell = lane_numbers() + static_cast<Real>(n);
      failed = cell >= real(-margin) ? (cell < real(line.cells + margin) ? failed : Vec{}) : Vec{};
    }
    sweep.failed_now().set(0, n, failed);
    any_failed += failed;
  });
  return any_positive(any_failed);
}

// The positivity fallback: both faces of a failed cell take the first-order flux of the old state, and its
// neighbours are looked at again. The number of rounds is fixed, so that the result does not depend on where
// the lines begin and end.
template <class G, Direction D>
void fall_back(const Sweep<G, D>& sweep, const Line<D>& line) {
  const Rows<D> failed = sweep.failed();
  const Rows<D> flux = sweep.flux();
  const Waves<D, G::fields> waves{sweep.spare()};
  split_old_state<G, D, false>(sweep, line, fallback_rounds, waves);
  for (int margin = fallback_rounds; margin >= 0; --margin) {
    for_cells<D>(-margin, line.cells + margin, [&](long n) {
      failed.set(0, n, max(sweep.failed_now()(0, n), margin == fallback_rounds ? Vec{} : failed(0, n)));
    });
    if (margin == 0) break;
    for_cells<D>(-margin, line.cells + margin - 1, [&](long n) {
      const Vec either = failed(0, n) + failed(0, n + 1);
      for (int f = 0; f < G::fields; ++f) flux.set(f, n, either > 0 ? waves.upwind(f, n) : flux(f, n));
    });
    seal_boundaries(sweep, line);
    full_step(sweep, line, margin - 1);
  }
}

// Sweeps the gas of one line. Returns whether any cell took the fallback; `sweep.failed()` then marks them.
template <class G, Direction D>
bool sweep_line(const Sweep<G, D>& sweep, const Line<D>& line) {
  if (sweep.high) {
    split_old_state<G, D, true>(sweep, line, sweep_reach(true), sweep.old_waves());
    half_step<G, D, true>(sweep, line);
    high_order_fluxes(sweep.half_waves(), sweep.roughness(), line.cells, sweep.flux());
  } else {
    split_old_state<G, D, false>(sweep, line, sweep_reach(false), sweep.old_waves());
    half_step<G, D, false>(sweep, line);
    with_limiter(sweep.limiter,
                 [&]<Limiter L>() { tvd_fluxes<L>(sweep.half_waves(), line.cells, sweep.flux()); });
  }
  seal_boundaries(sweep, line);
  if (!full_step(sweep, line, fallback_rounds)) return false;
  fall_back(sweep, line);
  return true;
}

// What the last sweep took out through a boundary face, in the stored units of the cell beside it.
template <class G, Direction D>
typename G::Cell boundary_loss(const Sweep<G, D>& sweep, const Line<D>& line, Side side) {
  const int face = line.ends[side].face;
  // The cell beside the boundary, with no flux through its other face.
  std::array<Previous<D>, G::fields> previous{};
  const auto flux = cell_at<G>(sweep.flux(), face);
  for (int f = 0; side == inner && f < G::fields; ++f)
    previous[f].kept = D == along ? splat(flux[f][0]) : flux[f];
  auto loss = side == inner ? inflow<G>(line, face + 1, previous, {}) : inflow<G>(line, face, previous, flux);
  for (Vec& value : loss) value *= real(-0.5);
  return loss;
}

}  // namespace rapid::RAPID_VARIANT
