// The pressureless fluids in one line, swept around the gas's own sweep.
//
// Dust rides on the gas's mass flux, as a tracer does, plus the flux of its slip through the gas. So tightly
// coupled dust has the very numerical diffusion of the gas, and a uniform dust-to-gas ratio stays uniform. A
// sweep drags only the velocity along its line, whose slip its own pressure gradient drives, and does so in
// both of its stages:
//
//   1. `predict` takes each species half a step without drag, and sums what it will do to the gas.
//   2. The gas's half step ends with a backward Euler step of drag (`Mixture` in sweep.simd.hpp).
//   3. `move` finds each species' fluxes from its half step's velocity, and takes the full step without drag.
//   4. `drag` ends the full step of every fluid.
#pragma once

#include "rapid/hydro/dust_fluxes.simd.hpp"

namespace rapid::RAPID_VARIANT {

// The error of the drag takes at most this share of the gas's heat.
inline constexpr double most_cooled = 0.01;

// A remap needs only the inverse of the density.
template <bool Sweeps, class G, Course D>
RAPID_LOOP void keep_old_gas(const DustSweep<G, D> dust, const Line<D> line, int reach) {
  for_cells<D>(-reach, line.cells + reach, [&](long n) {
    const auto q = cell_at<G>(line, n);
    const Vec inverse_density = 1 / q[density];
    const Rows<D> old = dust.shared(dust.row.old_gas);
    old.set(1, n, inverse_density);
    if constexpr (!Sweeps) return;
    old.set(0, n, q[density]);
    old.set(2, n, q[dust.normal]);
    dust.shared(dust.row.old_epstein).set(0, n, epstein_factor(dust.gas, q, inverse_density));
    dust.mixture().set_load(n, Vec{}, Vec{});
  });
}

// Keeps the old velocities of species s, and the inverse of its density.
template <class G, Course D>
RAPID_LOOP void keep_old_dust(const DustSweep<G, D> dust, const Line<D> line, int s, int reach) {
  const int first = dust.fluids[s].first;
  const Rows<D> old = dust.own(s, dust.row.old);
  for_cells<D>(-reach, line.cells + reach, [&](long n) {
    const auto q = Gas<G::components, false>::read(line.old(first, n), line.out.stride);
    const Vec inverse_density = 1 / q[density];
    old.set(density, n, inverse_density);
    for (int f = momentum; f < momentum + G::components; ++f) old.set(f, n, q[f] * inverse_density);
  });
}

template <Course D>
RAPID_INLINE Vec velocity_slope(Rows<D> old, int f, long n) {
  return half_slope<Limiter::mc>(old(f, n) - old(f, n, -1), old(f, n, 1) - old(f, n));
}

// What the dust's own motion along the line takes from its velocity there in half a step.
template <Course D>
RAPID_INLINE Vec self_advection(const Line<D>& line, long n, Vec velocity, Vec slope) {
  return line.courant_of(n, velocity) * slope;
}

// The acceleration along the line in a whole step, by the star and by the rotation, Coriolis force aside.
// `velocities` has a row for each Direction.
template <class G, Course D>
RAPID_INLINE Vec free_fall(const Line<D>& line, long n, Rows<D> velocities) {
  const auto& metric = line.metric(n);
  const Vec pull = metric.gravity + metric.centrifugal * velocities(along, n) * velocities(along, n);
  if constexpr (D == across && G::components == 3)
    return pull + metric.bend * velocities(vertical, n) * velocities(vertical, n);
  return pull;
}

template <class G, Course D>
RAPID_LOOP void predict_species(const DustSweep<G, D> dust, const Line<D> line, int s) {
  const Rows<D> old = dust.own(s, dust.row.old);
  const Grain grain = dust.grains[s];
  const int first = dust.fluids[s].first;
  const Facing<D> facing = dust.facing(line, s);
  for_cells<D>(-dust.reach, line.cells + dust.reach, [&](long n) {
    const Vec rho = line(first, n);
    const Vec slope = velocity_slope(old, dust.normal, n);
    Vec velocity = old(dust.normal, n);
    if constexpr (D != along) {
      velocity += real(0.5) * facing(n, free_fall<G>(line, n, old.after(momentum)) +
                                            line.metric(n).coriolis * old(momentum + along, n));
    }
    velocity -= self_advection(line, n, old(dust.normal, n), slope);
    const Vec grip =
        grip_of(grain, dust.coupling(s, n).half_step, dust.shared(dust.row.old_epstein)(0, n), rho);
    if (dust.feedback) dust.mixture().add_load(n, grip * rho, facing(n, velocity));
    dust.own(s, dust.row.slope).set(0, n, slope);
    dust.own(s, dust.row.predicted).set(0, n, velocity);
    dust.own(s, dust.row.grip).set(0, n, grip);
  });
}

// Step 1.
template <class G, Course D>
void predict(const DustSweep<G, D>& dust, const Line<D>& line) {
  keep_old_gas<true>(dust, line, dust.reach + 1);
  for (int s = 0; s < dust.count(); ++s) {
    keep_old_dust(dust, line, s, dust.reach + 1);
    predict_species(dust, line, s);
  }
}

// The dust-to-gas ratio. The floor's worth of dust stays where it is, so that no cell is emptied.
template <class G, Course D>
RAPID_INLINE Vec keep_ratio(const DustSweep<G, D>& dust, long n, Vec rho, Real floor) {
  const Vec ratio = max(rho - floor, Vec{}) * dust.shared(dust.row.old_gas)(1, n);
  dust.shared(dust.row.ratio).set(0, n, ratio);
  return ratio;
}

// The half step's velocities of species s, less what the fluxes' own slopes will bring; and on each face the
// flux of gas that would go with the dust's slip, and that of the dust's diffusion. Both are doubled, as all
// fluxes are.
template <class G, Course D>
RAPID_LOOP void find_slip(const DustSweep<G, D> dust, const Line<D> line, int s) {
  const Rows<D> old = dust.own(s, dust.row.old);
  const Rows<D> half = dust.shared(dust.row.half);
  const Mixture<D> mixture = dust.mixture();
  const Grain grain = dust.grains[s];
  const int first = dust.fluids[s].first;
  const Facing<D> facing = dust.facing(line, s);
  Previous<D> density_before, slip_before, gas_before, mixing_before, ratio_before;
  for_cells<D>(-tracer_reach, line.cells + tracer_reach, [&](long n) {
    const Vec rho = line(first, n);
    const Vec gas = mixture.density(n);
    const Vec gas_velocity = facing(n, mixture.velocity(n));
    const Vec slip =
        (1 - dust.own(s, dust.row.grip)(0, n)) * (dust.own(s, dust.row.predicted)(0, n) - gas_velocity);
    const Vec velocity = gas_velocity + slip;
    dust.own(s, dust.row.predicted).set(0, n, velocity);
    for (int f = momentum; f < momentum + G::components; ++f) {
      Vec value = old(f, n);
      const Vec slope = f == dust.normal ? dust.own(s, dust.row.slope)(0, n) : velocity_slope(old, f, n);
      if (f == dust.normal) value = velocity + self_advection(line, n, value, slope);
      if (D != along && f == momentum + along) {
        // It keeps its angular momentum as it crosses the background.
        const auto background = line.metric(n).angular_momentum_flux;
        value += real(0.5) * (background[inner] - background[outer]) * facing(n, velocity);
      }
      half.set(f - momentum, n, value);
      dust.shared(dust.row.slopes).set(f - momentum, n, slope);
    }

    // D rho_gas / dx, with D = nu / (1 + St^2) (Youdin & Lithwick 2007).
    const auto& coupling = dust.coupling(s, n);
    Vec mixing = coupling.diffusion * gas;
    if (grain.fixed_size && may_be_nonzero(coupling.diffusion)) {
      const Vec square = mixture.epstein(n) * mixture.epstein(n);
      mixing *= square / (square + coupling.stokes_squared);
    }
    const Vec ratio = keep_ratio(dust, n, rho, real(grain.floor));
    // The slip on a face is the mean by mass, so that thin dust does not steer thick dust.
    const Vec gas_per_dust = (gas_before(gas) + gas) / (density_before(rho) + rho);
    const Vec slipping = rounded(rho * slip);
    dust.shared(dust.row.slip).set(0, n - 1, gas_per_dust * (slip_before(slipping) + slipping));
    dust.shared(dust.row.diffusion)
        .set(0, n - 1, (mixing_before(mixing) + mixing) * (ratio_before(ratio) - ratio));
  });
}

// What find_slip keeps for the fluxes, in a remap.
template <class G>
RAPID_LOOP void find_slopes(const DustSweep<G, along> dust, const Line<along> line, int s) {
  const Real floor = real(dust.grains[s].floor);
  const int first = dust.fluids[s].first;
  for_cells<along>(-tracer_reach, line.cells + tracer_reach, [&](long n) {
    keep_ratio(dust, n, line(first, n), floor);
    for (int d = 0; d < G::components; ++d)
      dust.shared(dust.row.slopes).set(d, n, velocity_slope(dust.own(s, dust.row.old), momentum + d, n));
  });
}

// The full step of species s, without drag; in a sweep it then adds the species to the drag's sums. Returns
// whether a cell has fallen below the floor.
template <bool Slip, class G, Course D>
RAPID_LOOP bool apply_dust_fluxes(const DustSweep<G, D> dust, const Line<D> line, int s) {
  using Dust = typename DustSweep<G, D>::Dust;
  const int first = dust.fluids[s].first;
  const Grain grain = dust.grains[s];
  const Vec least = splat(0.5 * grain.floor);
  Vec lowest = least;
  std::array<Previous<D>, Dust::fields> previous;
  for (int f = 0; f < Dust::fields; ++f) previous[f].kept = dust.flux()(f, -cells_in_vector<D>);
  for_cells<D>(0, line.cells, [&](long n) {
    const auto old = Dust::read(line.old(first, n), line.out.stride);
    auto q = inflow<Dust>(line, n, previous, cell_at<Dust>(dust.flux(), n));
    for (int f = 0; f < Dust::fields; ++f) q[f] = old[f] + real(Slip ? 0.5 : 1) * q[f];
    const Vec rho = max(q[density], least);
    if constexpr (D != along) {
      const Vec pull =
          real(0.5) * ((old[density] + q[density]) * free_fall<G>(line, n, dust.shared(dust.row.half)) +
                       line.metric(n).coriolis * (old[momentum + along] + q[momentum + along]));
      q[dust.normal] += pull;
      if constexpr (G::adiabatic) dust.own(s, dust.row.pull).set(0, n, pull);
    }
    Dust::write(line.out.at(first, n), line.out.stride, q);
    const bool whole = !D.packed || n + lanes <= line.cells;
    lowest = min(whole ? q[density] : lane_numbers() < real(line.cells - n) ? q[density] : least, lowest);
    if constexpr (Slip) {
      DragSums sums = s == 0 ? DragSums{} : dust.sums(n);
      const Vec grip = grip_of(grain, dust.coupling(s, n).stage, dust.mixture().epstein(n), rho);
      dust.set_response(dust.own(s, dust.row.response), n,
                        sums.add({old[density], old[dust.normal], rho, q[dust.normal]}, grip));
      dust.set_sums(n, sums);
    }
  });
  return any_positive(least - lowest);
}

// Step 3, for species s. Its fluxes stay in `dust.flux()`. Returns whether a cell has fallen below the floor.
template <class G, Course D>
bool move(const DustSweep<G, D>& dust, const Line<D>& line, int s, Rows<D> gas_flux) {
  find_slip(dust, line, s);
  find_mass_flux<true>(dust, line, s, gas_flux);
  find_momentum_fluxes<true>(dust, line, s);
  seal_boundaries<typename DustSweep<G, D>::Dust>(line, dust.flux(), false);
  return apply_dust_fluxes<true>(dust, line, s);
}

// The gas's velocities take the place of the first two sums.
template <class G, Course D>
RAPID_LOOP void drag_gas(const DustSweep<G, D> dust, const Line<D> line) {
  const Rows<D> old = dust.shared(dust.row.old_gas);
  for_cells<D>(0, line.cells, [&](long n) {
    const Parcel gas{old(0, n), old(2, n), line.out(density, n), line.out(dust.normal, n)};
    const DragSums sums = dust.feedback ? dust.sums(n) : DragSums{};
    const GasVelocities velocities = sums.solve(gas);
    dust.shared(dust.row.sums).set(0, n, velocities.first);
    dust.shared(dust.row.sums).set(1, n, velocities.second);
    if (!dust.feedback) return;
    // Under much dust, the gas's momentum would be lost in the rounding of the impulses.
    const Vec impulse = gas.density * velocities.second - gas.momentum;
    line.out.set(dust.normal, n, gas.momentum + impulse);
    if constexpr (G::adiabatic) {
      const Vec velocity = (gas.momentum + real(0.5) * impulse) / gas.density;
      line.out.set(G::energy, n, line.out(G::energy, n) + impulse * velocity);
      dust.shared(dust.row.heat).set(0, n, Vec{});
      dust.shared(dust.row.heat).set(1, n, velocity);
    }
  });
}

// Friction makes the heat -impulse * slip. The dust's velocity in it is the mean over a step in which the
// pull and the drag act together. So the heat is in proportion to the drag, and never to the dust's own
// energy, whose errors would swamp a thin gas.
template <class G, Course D>
RAPID_LOOP void drag_species(const DustSweep<G, D> dust, const Line<D> line, int s) {
  const Rows<D> gas = dust.shared(dust.row.sums);
  const int first = dust.fluids[s].first;
  const Vec least = splat(0.5 * dust.grains[s].floor);
  for_cells<D>(0, line.cells, [&](long n) {
    const Vec impulse = dust.response(dust.own(s, dust.row.response), n).impulse({gas(0, n), gas(1, n)});
    const Vec before = line.out(first + dust.normal, n);
    line.out.set(first + dust.normal, n, before + impulse);
    if (G::adiabatic && dust.feedback) {
      const Rows<D> heat = dust.shared(dust.row.heat);
      const Vec pull = D == along ? Vec{} : dust.own(s, dust.row.pull)(0, n);
      const Vec velocity = (before + real(0.5) * (impulse - pull)) / max(line.out(first, n), least);
      heat.set(0, n, heat(0, n) - impulse * (velocity - heat(1, n)));
    }
  });
}

template <class G, Course D>
RAPID_LOOP void heat_gas(const DustSweep<G, D> dust, const Line<D> line) {
  for_cells<D>(0, line.cells, [&](long n) {
    const auto q = cell_at<G>(line.out, n);
    const Vec heat = max(dust.shared(dust.row.heat)(0, n), -real(most_cooled) * G::heat(q));
    line.out.set(G::energy, n, q[G::energy] + heat);
  });
}

// Step 4.
template <class G, Course D>
void drag(const DustSweep<G, D>& dust, const Line<D>& line) {
  drag_gas(dust, line);
  for (int s = 0; s < dust.count(); ++s) drag_species(dust, line, s);
  if constexpr (G::adiabatic) {
    if (dust.feedback) heat_gas(dust, line);
  }
}

// The fractional shift of orbital advection, in which all the dust rides on the gas's `mass_flux`.
template <class G>
void remap_dust(const DustSweep<G, along>& dust, const Line<along>& line, Rows<along> mass_flux) {
  keep_old_gas<false>(dust, line, tracer_reach);
  for (int s = 0; s < dust.count(); ++s) {
    keep_old_dust(dust, line, s, tracer_reach);
    find_slopes(dust, line, s);
    find_mass_flux<false>(dust, line, s, mass_flux);
    find_momentum_fluxes<false>(dust, line, s);
    apply_dust_fluxes<false>(dust, line, s);
  }
}

}  // namespace rapid::RAPID_VARIANT
