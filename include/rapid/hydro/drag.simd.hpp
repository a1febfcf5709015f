// Linear drag between the gas and its dust, for one component of the velocity: dv/dt = (u - v) / t_stop. It
// is implicit, costs the same for each species, and conserves momentum (Benitez-Llambay, Krapp & Pessah
// 2019).
#pragma once

#include <array>
#include <numbers>

#include "rapid/hydro/gas.simd.hpp"

namespace rapid::RAPID_VARIANT {

// One fluid in a cell, before a step and after all of it but the drag.
struct Parcel {
  Vec old_density, old_momentum;
  Vec density, momentum;
};

// A backward Euler step of drag, in the background's gas.
template <class T>
struct Grip {
  T stiffness;  // dt / t_stop
  T share;      // of its slip, that a grain loses
};
inline Grip<Real> grip_for(double stiffness) { return {real(stiffness), real(stiffness / (1 + stiffness))}; }
inline Grip<Vec> grip_for(Vec stiffness) { return {stiffness, stiffness / (1 + stiffness)}; }

// What the drag on a grain of fixed size is proportional to (Epstein 1924): in 2D the surface density, and in
// 3D the density times the sound speed.
template <class G>
RAPID_INLINE Vec epstein_factor(G gas, const typename G::Cell& q, Vec inverse_density) {
  if constexpr (G::adiabatic && G::components == 3)
    return sqrt(max(q[density] * gas.pressure(q, inverse_density), Vec{}));
  return q[density];
}

// The share of its slip that a grain loses in the gas at hand. Dust so thin that nothing could be seen of it
// moves with the gas, or it could fall freely and set the time step.
template <class T>
RAPID_INLINE Vec grip_of(const Grain& grain, Grip<T> grip, Vec epstein, Vec dust_density) {
  const Vec stiffness = grip.stiffness * epstein;
  const Vec share = grain.fixed_size ? stiffness / (1 + stiffness) : splat(grip.share);
  return dust_density > real(grain.thin) ? share : splat(1);
}

// The rest of the step acts as a steady force, and the drag takes two backward Euler solves: the stages of
// Alexander's (1977) L-stable scheme. It is of second order, and has the exact terminal velocity for any dt.
inline constexpr double drag_stage = 1 - 1 / std::numbers::sqrt2;  // the first ends this far into the step

inline Vec after_first_stage(Vec old, Vec now) { return old + real(drag_stage) * (now - old); }

// The gas's velocity at the end of each stage.
struct GasVelocities {
  Vec first, second;
};

// What the drag adds to the momentum of dust is linear in those.
struct Response {
  Vec to_first{}, to_second{}, alone{};

  [[nodiscard]] Vec impulse(const GasVelocities& gas) const {
    return to_first * gas.first + (to_second * gas.second + alone);
  }
};

// Those of all the species that the gas feels.
struct DragSums {
  Vec load{}, load_momentum{};  // what the first stage brings to the gas's velocity
  Response response{};

  // `grip` is that of a step of drag_stage * dt.
  RAPID_INLINE Response add(const Parcel& dust, Vec grip) {
    const Vec mass = grip * after_first_stage(dust.old_density, dust.density);
    const Vec its_momentum = grip * after_first_stage(dust.old_momentum, dust.momentum);
    const Vec carried = real((1 - drag_stage) / drag_stage) * (1 - grip);  // of the first stage's impulse
    const Response own{carried * mass, grip * dust.density, -(carried * its_momentum + grip * dust.momentum)};
    load += mass;
    load_momentum += its_momentum;
    response = {response.to_first + own.to_first, response.to_second + own.to_second,
                response.alone + own.alone};
    return own;
  }

  [[nodiscard]] RAPID_INLINE GasVelocities solve(const Parcel& gas) const {
    const Vec first = (after_first_stage(gas.old_momentum, gas.momentum) + load_momentum) /
                      (after_first_stage(gas.old_density, gas.density) + load);
    const Vec per_mass = 1 / (gas.density + response.to_second);
    return {first, (gas.momentum - response.alone - response.to_first * first) * per_mass};
  }
};

// The kinetic energy that an impulse gives to a fluid.
inline Vec drag_work(Vec rho, Vec its_momentum, Vec impulse) {
  return impulse * (its_momentum + real(0.5) * impulse) / rho;
}

// The drag alone, for a velocity that no sweep has: along `direction` in ring (i, k).
template <class G>
void drag_alone(Flow& flow, G gas, Direction direction, int i, int k, double span) {
  const long stride = flow.fields.stride;
  const GrainRates* rates = flow.grain_rates(i, k);
  std::array<Response, most_species> responses;
  for (int j = 0; j < flow.fields.cells; j += lanes) {
    const auto cell = [&](int fluid, int f) {
      return flow.ring<Real>(flow.fluids[fluid], i, k) + f * stride + j;
    };
    const auto unforced = [&](int fluid) {
      const Vec rho = load(cell(fluid, density));
      const Vec m = load(cell(fluid, momentum + direction));
      return Parcel{rho, m, rho, m};
    };
    auto q = G::read(cell(0, density), stride);
    const Vec epstein = epstein_factor(gas, q, 1 / q[density]);
    DragSums sums;
    for (int s = 0; s < flow.species(); ++s) {
      const Parcel dust = unforced(1 + s);
      responses[s] = sums.add(dust, grip_of(flow.dust.grains[s], grip_for(drag_stage * span * rates[s].drag),
                                            epstein, dust.density));
    }
    if (!flow.dust.feedback) sums = {};
    const GasVelocities velocities = sums.solve(unforced(0));
    q[momentum + direction] -= sums.response.impulse(velocities);
    for (int s = 0; s < flow.species(); ++s) {
      const Parcel dust = unforced(1 + s);
      const Vec impulse = responses[s].impulse(velocities);
      store(cell(1 + s, momentum + direction), dust.momentum + impulse);
      if constexpr (G::adiabatic)
        q[G::energy] -= flow.dust.feedback ? drag_work(dust.density, dust.momentum, impulse) : Vec{};
    }
    G::write(cell(0, density), stride, q);
  }
}

}  // namespace rapid::RAPID_VARIANT
