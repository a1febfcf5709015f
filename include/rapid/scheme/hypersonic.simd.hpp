// The heat of gas that moves hypersonically through a disk's background, as in a cavity or beside a giant
// planet. It is a small difference of the total and the kinetic energy, so a small error in either would
// swamp it. In such cells the heat is therefore found apart, as in a dual-energy scheme (Bryan et al. 1995):
//
//   1. It follows the thermal energy equation, in which gravity and the inertial forces have no part.
//   2. Its entropy cannot fall below the least of the gas that it was made from (Tadmor 1986).
#pragma once

#include <limits>

#include "rapid/mesh/logarithm.simd.hpp"
#include "rapid/scheme/conservation_law.simd.hpp"

namespace rapid::RAPID_VARIANT {

// The entropy may fall by this much in a sweep, so that rounding errors are not rectified into heat.
inline constexpr double entropy_slack = 1e-4;

// The thermal energy equation, de = dE - u . dm + u0 . u1 drho / 2, where u is the mean of the old and the
// new velocity. It is exact for any change. The forces drop out of it, so only the fluxes are put in:
// flux(f, 0) through the cell's upper face, and flux(f, -1) through its lower one.
template <Direction D, class G, class Cells, class T>
RAPID_INLINE Vec heat_from_fluxes(G gas, const Metric<T>& metric, Cells flux, const typename G::Cell& old,
                                  const typename G::Cell& q) {
  // Every momentum takes the weights of the one along the line, since the others' levers stand for forces.
  const auto gain = [&](int f) {
    const int like = f == density || f == G::energy ? f : momentum + D;
    return real(0.5) * (metric.face[inner][like] * flux(f, -1) - metric.face[outer][like] * flux(f, 0));
  };
  const auto before = gas.primitive(old, 1 / old[density]);
  const Vec inverse_density = 1 / q[density];
  Vec heat = before[G::energy] / (gas.gamma - 1) + gain(G::energy);
  for (int f = momentum; f < G::energy; ++f) {
    const Vec velocity = q[f] * inverse_density;
    const Vec push = f == momentum + D ? gain(f) + metric.geometric_pressure * before[G::energy] : gain(f);
    heat += real(0.5) * (before[f] * velocity * gain(density) - (before[f] + velocity) * push);
  }
  return heat;
}

inline Vec safe_logarithm(Vec value) {
  return logarithm(max(value, splat(std::numeric_limits<Real>::min())));
}

// ln e, in stored units, of gas that has this density and no entropy.
template <class G, class T>
RAPID_INLINE Vec adiabat(G gas, const Metric<T>& metric, Vec rho) {
  return gas.gamma * safe_logarithm(rho) - metric.entropy;
}

// ln(e / rho^gamma).
template <class G, class T>
RAPID_INLINE Vec entropy_of(G gas, const Metric<T>& metric, const typename G::Cell& q) {
  return safe_logarithm(G::heat(q)) - adiabat(gas, metric, q[density]);
}

// The least heat of a cell that has this density and kinetic energy, from the old `entropy` around it.
template <class G, class Cells, class T>
RAPID_INLINE Vec least_heat(G gas, const Metric<T>& metric, Cells entropy, Vec rho, Vec kinetic) {
  const Vec lowest = min(min(entropy(0, -1), entropy(0, 1)), entropy(0, 0)) - real(entropy_slack);
  const Vec above_rounding = real(16 * std::numeric_limits<Real>::epsilon()) * kinetic;
  return max(exponential(clamp(lowest + adiabat(gas, metric, rho), -widest_exponent, widest_exponent)),
             above_rounding);
}

}  // namespace rapid::RAPID_VARIANT
