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

#include "rapid/hydro/drag.simd.hpp"
#include "rapid/hydro/sweep.simd.hpp"
#include "rapid/hydro/tracers.simd.hpp"

namespace rapid::RAPID_VARIANT {

// A sweep takes at most this share of the dust out of a cell, so that the rest keeps a sane velocity.
inline constexpr double most_taken = 0.9;
// And the error of the drag at most this share of the gas's heat.
inline constexpr double most_cooled = 0.01;

template <class G, Direction D>
struct DustSweep {
  using Dust = Gas<G::components, false>;
  static constexpr DustRows row{G::components};
  static constexpr int normal = momentum + D;

  // `ring_rates[n]` points to the rates of every species in cell n; along a ring there is only
  // `ring_rates[0]`.
  DustSweep(const Flow& flow, G equation_of_state, const Buffer& memory, const GrainRates* const* ring_rates,
            double step)
      : gas(equation_of_state),
        fluids(flow.fluids.data() + 1),
        grains(flow.dust.grains),
        feedback(flow.dust.feedback),
        reach(half_step_reach(uses_high_order(flow), D)),
        scratch(Rows<D>::in(memory)),
        rates(ring_rates),
        dt(real(step)) {}

  G gas;
  const Fluid* fluids;
  std::span<const Grain> grains;
  bool feedback;
  int reach;
  Rows<D> scratch;
  const GrainRates* const* rates;
  Real dt;

  [[nodiscard]] int count() const { return static_cast<int>(grains.size()); }
  [[nodiscard]] const GrainRates& rates_of(int s, long n) const { return rates[D == along ? 0 : n][s]; }
  [[nodiscard]] Mixture<D> mixture() const { return {scratch}; }
  [[nodiscard]] Rows<D> shared(int number) const { return scratch.after(number); }
  [[nodiscard]] Rows<D> own(int s, int number) const { return scratch.after(row.own(s) + number); }
  [[nodiscard]] Rows<D> flux() const { return shared(row.flux); }

  [[nodiscard]] Vec half_step_grip(int s, long n, Vec rho) const {
    return grip(stiffness_of(grains[s], real(0.5) * dt * real(rates_of(s, n).drag),
                             shared(row.old_epstein)(0, n), rho));
  }
};

template <class G, Direction D>
RAPID_LOOP void keep_old_gas(const DustSweep<G, D> dust, const Line<D> line, int reach) {
  for_cells<D>(-reach, line.cells + reach, [&](long n) {
    const auto q = cell_at<G>(line, n);
    const Vec inverse_density = 1 / q[density];
    const Rows<D> old = dust.shared(dust.row.old_gas);
    old.set(0, n, q[density]);
    old.set(1, n, inverse_density);
    old.set(2, n, q[dust.normal]);
    dust.shared(dust.row.old_epstein).set(0, n, epstein_factor(dust.gas, q, inverse_density));
    dust.mixture().set_load(n, Vec{}, Vec{});
  });
}

// Keeps the old density and velocities of species s.
template <class G, Direction D>
RAPID_LOOP void keep_old_dust(const DustSweep<G, D> dust, const Line<D> line, int s, int reach) {
  const int first = dust.fluids[s].first;
  const Rows<D> old = dust.own(s, dust.row.old);
  for_cells<D>(-reach, line.cells + reach, [&](long n) {
    const Vec rho = line(first, n);
    const Vec inverse_density = 1 / rho;
    old.set(density, n, rho);
    line.prefetch(first, first + 1 + G::components, n);
    for (int f = momentum; f < momentum + G::components; ++f)
      old.set(f, n, line(first + f, n) * inverse_density);
  });
}

// What the dust's own motion along the line does to its velocity there in half a step.
template <class G, Direction D>
RAPID_INLINE Vec self_advection(const Line<D>& line, Rows<D> old, long n) {
  const auto v = [&](int offset) { return old(momentum + D, n + offset); };
  const Real courant = D == along ? line.courant : line.metric[n].crossing;
  return -courant * (D == along ? v(0) + line.drift : v(0)) *
         half_slope<Limiter::mc>(v(0) - v(-1), v(1) - v(0));
}

// The acceleration along the line in a whole step, by the star and by the rotation, Coriolis force aside.
// `v(d)` is the velocity in direction d.
template <class G, Direction D, class Velocity>
RAPID_INLINE Vec free_fall(const Line<D>& line, long n, Velocity v) {
  if constexpr (D == along) return Vec{};
  const Vec pull = line.metric[n].gravity + line.metric[n].centrifugal * v(along) * v(along);
  if constexpr (D == across && G::components == 3) return pull + line.metric[n].bend * v(vertical) * v(vertical);
  return pull;
}

template <class G, Direction D>
RAPID_LOOP void predict_species(const DustSweep<G, D> dust, const Line<D> line, int s) {
  const Rows<D> old = dust.own(s, dust.row.old);
  for_cells<D>(-dust.reach, line.cells + dust.reach, [&](long n) {
    const Vec rotation = old(momentum + along, n);
    Vec velocity = old(dust.normal, n) + self_advection<G>(line, old, n);
    if constexpr (D != along)
      velocity += real(0.5) * (free_fall<G>(line, n, [&](int d) { return old(momentum + d, n); }) + line.metric[n].coriolis * rotation);
    const Vec share = dust.half_step_grip(s, n, old(density, n));
    dust.own(s, dust.row.predicted).set(0, n, velocity);
    dust.own(s, dust.row.grip).set(0, n, share);
    if (dust.feedback) dust.mixture().add_load(n, share * old(density, n), velocity);
  });
}

// Step 1.
template <class G, Direction D>
void predict(const DustSweep<G, D>& dust, const Line<D>& line) {
  keep_old_gas(dust, line, dust.reach + 1);
  for (int s = 0; s < dust.count(); ++s) {
    keep_old_dust(dust, line, s, dust.reach + 1);
    predict_species(dust, line, s);
  }
}

// The dust-to-gas ratio of species s. The floor's worth of dust stays where it is, so that no cell is
// emptied.
template <class G, Direction D>
RAPID_LOOP void find_ratio(const DustSweep<G, D> dust, int s, int cells) {
  const Real floor = real(dust.grains[s].floor);
  for_cells<D>(-tracer_reach, cells + tracer_reach, [&](long n) {
    const Vec moving = max(dust.own(s, dust.row.old)(density, n) - floor, Vec{});
    dust.shared(dust.row.ratio).set(0, n, moving * dust.shared(dust.row.old_gas)(1, n));
  });
}

// The half step's velocities of species s, less what the fluxes' own slopes will bring; and on each face the
// flux of gas that would go with the dust's slip, and that of the dust's diffusion. Both are doubled, as all
// fluxes are.
template <class G, Direction D>
RAPID_LOOP void find_slip(const DustSweep<G, D> dust, const Line<D> line, int s) {
  const Rows<D> old = dust.own(s, dust.row.old);
  const Rows<D> half = dust.shared(dust.row.half);
  const Mixture<D> mixture = dust.mixture();
  Previous<D> density_before, slip_before, gas_before, mixing_before, ratio_before;
  for_cells<D>(-2, line.cells + 2, [&](long n) {
    const Vec rho = old(density, n);
    const Vec predicted = dust.own(s, dust.row.predicted)(0, n);
    const Vec slip = (1 - dust.own(s, dust.row.grip)(0, n)) * (predicted - mixture.velocity(n));
    const Vec velocity = mixture.velocity(n) + slip;
    dust.own(s, dust.row.predicted).set(0, n, velocity);
    for (int f = momentum; f < momentum + G::components; ++f) {
      Vec value = f == dust.normal ? velocity - self_advection<G>(line, old, n) : old(f, n);
      if (D != along &&
          f == momentum + along) {  // it keeps its angular momentum as it crosses the background
        const auto& background = line.metric[n].angular_momentum_flux;
        value += real(0.5) * (background[inner] - background[outer]) * velocity;
      }
      half.set(f - momentum, n, value);
    }

    // D rho_gas / dx, with D = nu / (1 + St^2) (Youdin & Lithwick 2007).
    const GrainRates& rates = dust.rates_of(s, n);
    Vec mixing = real(rates.diffusion[D]) * mixture.density(n);
    if (dust.grains[s].fixed_size && rates.diffusion[D] > 0) {
      const Vec square = mixture.epstein(n) * mixture.epstein(n);
      mixing *= square / (square + real(rates.stokes * rates.stokes));
    }
    const Vec ratio = dust.shared(dust.row.ratio)(0, n);
    // The slip on a face is the mean by mass, so that thin dust does not steer thick dust.
    const Vec mean_slip = (slip_before(rho * slip) + rho * slip) / (density_before(rho) + rho);
    dust.shared(dust.row.slip)
        .set(0, n - 1, (gas_before(mixture.density(n)) + mixture.density(n)) * mean_slip);
    dust.shared(dust.row.diffusion)
        .set(0, n - 1, (mixing_before(mixing) + mixing) * (ratio_before(ratio) - ratio));
  });
}

// The fluxes of species s, in one step from the old state (van Leer 1977): what crosses a face is the mean of
// the part of the upwind cell that leaves. `scale * gas_flux` is the gas's mass flux. Only a sweep has
// `Slip`; a remap has not.
template <bool Slip, class G, Direction D>
RAPID_LOOP void find_dust_fluxes(const DustSweep<G, D> dust, const Line<D> line, int s, Real scale,
                                 Rows<D> gas_flux) {
  const Rows<D> old = dust.own(s, dust.row.old);
  const Rows<D> slip = dust.shared(dust.row.slip);
  for_cells<D>(-1, line.cells, [&](long n) {
    const Vec carrier = Slip ? gas_flux(density, n) + slip(0, n) : gas_flux(density, n);
    const auto upwind_in = [&](Rows<D> rows, int f, Vec flux) {
      return [=](int offset) { return flux > 0 ? rows(f, n + offset) : rows(f, n + 1 - offset); };
    };
    const auto weight = [&](Vec flux) {  // of a flux, on the cell that it leaves
      return flux > 0 ? splat(scale * line.face(outer, density, n))
                      : splat(-scale * line.face(inner, density, n + 1));
    };
    const Vec per_gas = upwind_in(dust.shared(dust.row.old_gas), 1, carrier)(0);
    const Vec leaving = weight(carrier) * carrier * per_gas;
    const auto ratio = upwind_in(dust.shared(dust.row.ratio), 0, carrier);
    Vec mass = carrier * (ratio(0) + max(1 - leaving, Vec{}) * sharp_offset(ratio, leaving));
    if constexpr (Slip) {
      // In half a step the slip's divergence has thinned that dust, or packed it.
      const auto spread = [&](long cell) {
        return line.face(outer, density, cell) * slip(0, cell) -
               line.face(inner, density, cell) * slip(0, cell - 1);
      };
      mass *= clamp(1 - real(0.5) * scale * per_gas * (carrier > 0 ? spread(n) : spread(n + 1)), 0.5, 1.5);
      mass += dust.shared(dust.row.diffusion)(0, n);
    }
    const Vec wanted =
        weight(mass) * mass / upwind_in(old, density, mass)(0);  // the share of its cell's dust
    Vec taken = wanted;
    if (Slip && any_positive(wanted - real(0.5 * most_taken))) [[unlikely]] {
      // Where streams part, a cell loses through both of its faces.
      const auto velocity = upwind_in(dust.own(s, dust.row.predicted), 0, mass);
      const Vec behind = velocity(-1) + (D == along ? line.drift : 0);
      taken = min(wanted, behind * mass < 0 ? splat(0.5 * most_taken) : splat(most_taken));
      mass = taken < wanted ? mass * (taken / wanted) : mass;
    }
    const Vec staying = max(1 - taken, Vec{});
    dust.flux().set(density, n, mass);
    for (int f = momentum; f < momentum + G::components; ++f) {
      const auto v = upwind_in(old, f, mass);
      const Vec centre = Slip ? upwind_in(dust.shared(dust.row.half), f - momentum, mass)(0) : v(0);
      dust.flux().set(f, n, mass * (centre + staying * half_slope<Limiter::mc>(v(0) - v(-1), v(1) - v(0))));
    }
  });
}

// The full step of species s, without drag. Returns whether a cell has fallen below the floor.
template <class G, Direction D>
RAPID_LOOP bool apply_dust_fluxes(const DustSweep<G, D> dust, const Line<D> line, int s, Real scale) {
  using Dust = typename DustSweep<G, D>::Dust;
  const int first = dust.fluids[s].first;
  const Real least = real(0.5 * dust.grains[s].floor);
  Vec low{};
  std::array<Previous<D>, Dust::fields> previous;
  for (int f = 0; f < Dust::fields; ++f) previous[f].kept = dust.flux()(f, -cells_in_vector<D>);
  for_cells<D>(0, line.cells, [&](long n) {
    auto q = inflow<Dust>(line, n, previous, cell_at<Dust>(dust.flux(), n));
    for (int f = 0; f < Dust::fields; ++f) q[f] = line(first + f, n) + scale * q[f];
    if constexpr (D != along) {
      const Vec pull =
          real(0.5) *
          ((line(first, n) + q[density]) * free_fall<G>(line, n, [&](int d) { return dust.shared(dust.row.half)(d, n); }) +
           line.metric[n].coriolis * (line(first + momentum + along, n) + q[momentum + along]));
      q[dust.normal] += pull;
      // The pull works on dust that moves at the half step's velocity, however fast it would go without drag.
      if constexpr (G::adiabatic) {
        const Vec undragged = real(0.5) * (dust.own(s, dust.row.old)(dust.normal, n) +
                                           q[dust.normal] / max(q[density], splat(least)));
        dust.own(s, dust.row.false_work)
            .set(0, n, pull * (undragged - dust.own(s, dust.row.predicted)(0, n)));
      }
    }
    Dust::write(line.out.at(first, n), line.out.stride, q);
    const Vec below = q[density] < least ? splat(1) : Vec{};
    low += D != along || n + lanes <= line.cells   ? below
           : lane_numbers() < real(line.cells - n) ? below
                                                   : Vec{};
  });
  return any_positive(low);
}

// Step 3, for species s. Its fluxes stay in `dust.flux()`. Returns whether a cell has fallen below the floor.
template <class G, Direction D>
bool move(const DustSweep<G, D>& dust, const Line<D>& line, int s, Rows<D> gas_flux) {
  find_ratio(dust, s, line.cells);
  find_slip(dust, line, s);
  find_dust_fluxes<true>(dust, line, s, real(0.5), gas_flux);
  seal_boundaries<typename DustSweep<G, D>::Dust>(line, dust.flux(), false);
  return apply_dust_fluxes(dust, line, s, real(0.5));
}

// Step 4.
template <class G, Direction D>
RAPID_LOOP void drag(const DustSweep<G, D> dust, const Line<D> line) {
  std::array<Parcel, most_species> parcels;
  const View& out = line.out;
  for_cells<D>(0, line.cells, [&](long n) {
    const Rows<D> old_gas = dust.shared(dust.row.old_gas);
    Parcel gas{old_gas(0, n), old_gas(2, n), out(density, n), out(dust.normal, n), Vec{}, Vec{}};
    for (int s = 0; s < dust.count(); ++s) {
      const Rows<D> old = dust.own(s, dust.row.old);
      const int first = dust.fluids[s].first;
      const Vec rho = max(out(first, n), splat(0.5 * dust.grains[s].floor));
      parcels[s] = Parcel{old(density, n),
                          old(density, n) * old(dust.normal, n),
                          rho,
                          out(first + dust.normal, n),
                          stiffness_of(dust.grains[s], dust.dt * real(dust.rates_of(s, n).drag),
                                       dust.mixture().epstein(n), rho),
                          Vec{}};
    }
    exchange_momentum(gas, {parcels.data(), dust.grains.size()}, dust.feedback);
    for (int s = 0; s < dust.count(); ++s)
      out.set(dust.fluids[s].first + dust.normal, n, parcels[s].momentum + parcels[s].impulse);
    if (!dust.feedback) return;
    if constexpr (G::adiabatic) {
      // The kinetic energy that the drag takes becomes heat, less what the dust never had.
      const Vec kinetic = drag_work(gas);
      Vec heat = -kinetic;
      Vec unreal{};
      for (int s = 0; s < dust.count(); ++s) {
        heat -= drag_work(parcels[s]);
        if constexpr (D != along) unreal += dust.own(s, dust.row.false_work)(0, n);
      }
      // Under much dust, a small error in its energy is more than the gas's heat, so that must not cool it.
      const auto q = cell_at<G>(out, n);
      const Vec thermal = q[G::energy] - G::half_square(q) / q[density];
      heat = max(max(heat - unreal, min(heat, Vec{})), -real(most_cooled) * thermal);
      out.set(G::energy, n, q[G::energy] + kinetic + heat);
    }
    out.set(dust.normal, n, gas.momentum + gas.impulse);
  });
}

// The fractional shift of orbital advection, in which all the dust rides on the gas's `mass_flux`.
template <class G>
void remap_dust(const DustSweep<G, along>& dust, const Line<along>& line, Rows<along> mass_flux) {
  keep_old_gas(dust, line, tracer_reach);
  for (int s = 0; s < dust.count(); ++s) {
    keep_old_dust(dust, line, s, tracer_reach);
    find_ratio(dust, s, line.cells);
    find_dust_fluxes<false>(dust, line, s, 1, mass_flux);
    apply_dust_fluxes(dust, line, s, 1);
  }
}

}  // namespace rapid::RAPID_VARIANT
