// Which cells of a sweep need the first-order flux correction, and the flux that they then take.
#pragma once

#include "rapid/scheme/conservation_law.simd.hpp"

namespace rapid::RAPID_VARIANT {

// A sweep at a Courant number under 1 cannot rightly take more than four fifths of a cell's gas or pressure.
inline constexpr double least_kept = 0.2;
// At any Courant number it takes at most this share of a fluid, so that the rest keeps a sane velocity.
inline constexpr double most_taken = 0.9;
// A smaller change of density than this share cannot leave a cell with momentum but no mass.
inline constexpr double notable_change = 0.1;

struct Positivity {
  explicit Positivity(const GasSettings& gas)
      : least_density(real(2 * gas.density_floor)), least_pressure(real(2 * gas.pressure_floor)) {}

  Real least_density, least_pressure;

  // 1 where the new state `q` has less than a fifth of the old density or pressure, or is near a floor. So
  // too where the density changes by a tenth and the velocity by more than sqrt(p / rho): beside much heavier
  // gas, a light cell can be given momentum without the mass that carries it. NaN fails.
  template <class G>
  [[nodiscard]] RAPID_INLINE Vec fails(G gas, const typename G::Cell& old, const typename G::Cell& q) const {
    const Vec one = splat(1);
    const Vec least = max(real(1 - notable_change) * old[density], splat(least_density));
    const Vec changed =
        q[density] >= least ? (q[density] < real(1 + notable_change) * old[density] ? Vec{} : one) : one;
    // Most cells pass a stricter test that needs no division.
    Vec suspect = changed;
    if constexpr (G::adiabatic) {
      const auto heat = [](const auto& cell) {
        return cell[G::energy] * cell[density] - G::half_square(cell);
      };
      const Vec near_floor = 2 * least_pressure / (gas.gamma - 1) * q[density];
      suspect = heat(q) > max(real(0.5) * heat(old), near_floor) ? suspect : one;
    }
    if (!any_positive(suspect)) [[likely]]
      return Vec{};

    const Vec old_inverse_density = 1 / old[density];
    const Vec inverse_density = 1 / q[density];
    const Vec old_pressure = gas.pressure(old, old_inverse_density);
    const Vec pressure = gas.pressure(q, inverse_density);
    Vec jump{};
    for (int d = 0; d < G::components; ++d) {
      const Vec change = q[momentum + d] * inverse_density - old[momentum + d] * old_inverse_density;
      jump += change * change;
    }
    // A shock into cold adiabatic gas reaches up to 2 / (gamma - 1) times the new p / rho, and is let
    // through.
    const Real allowed = G::adiabatic ? 2 / (gas.gamma - 1) + 1 : 1;
    Vec failed = jump > allowed * max(old_pressure * old_inverse_density, pressure * inverse_density)
                     ? changed
                     : Vec{};
    failed = q[density] >= max(real(least_kept) * old[density], splat(least_density)) ? failed : one;
    if constexpr (G::adiabatic)
      failed = pressure >= max(real(least_kept) * old_pressure, splat(least_pressure)) ? failed : one;
    return failed;
  }
};

// Slows the R and L of a cell of density `rho` if they would take more than `most_taken` of its gas. They can
// where the gas has sped up within a double sweep, or flows supersonically down a stratification that the
// grid does not resolve.
template <class G, class T>
RAPID_INLINE SplitFlux<G> limit_outflow(SplitFlux<G> flux, Vec rho, const Metric<T>& metric) {
  const Vec leaving = real(0.5) * (metric.face[outer][density] * flux.right[density] +
                                   metric.face[inner][density] * flux.left[density]);
  const Vec share = leaving > real(most_taken) * rho ? real(most_taken) * rho / leaving : splat(1);
  for (int f = 0; f < G::fields; ++f) {
    flux.right[f] *= share;
    flux.left[f] *= share;
  }
  return flux;
}

}  // namespace rapid::RAPID_VARIANT
