// The forces on a pressureless fluid, and its fluxes.
//
// Dust rides on the gas's mass flux, as a tracer does, plus the flux of its slip through the gas. So tightly
// coupled dust has the very numerical diffusion of the gas, and a uniform dust-to-gas ratio stays uniform.
#pragma once

#include "rapid/scheme/passive.simd.hpp"
#include "rapid/scheme/positivity.simd.hpp"

namespace rapid::RAPID_VARIANT {

// The share `most_taken` is divided between a cell's two faces: evenly if its dust is at rest, and all to the
// face ahead at this Courant number, which is the default one. The gas's first-order fluxes, on which fine
// dust rides, stay within both parts.
inline constexpr double one_way_courant = 0.8;
// In half a step, the divergence of the slip changes the dust's density by at most this share.
inline constexpr double most_packed = 0.5;
// The error of the drag takes at most this share of the gas's heat in a sweep.
inline constexpr double most_cooled = 0.01;

// The share of its cell that a fluid with this stored velocity crosses in a step.
template <Direction D, class T>
RAPID_INLINE Vec courant_number(const Metric<T>& metric, Vec velocity) {
  return metric.crossing * over_grid<D>(velocity, metric.drift);
}

// Half the limited slope of one row.
template <class Cells>
RAPID_INLINE Vec velocity_slope(Cells cells, int row) {
  return half_slope<Limiter::mc>(cells(row, 0) - cells(row, -1), cells(row, 1) - cells(row, 0));
}

// The acceleration along the line in a whole step, by the star and by the rotation, Coriolis force aside.
// `velocity` has a row for each Direction.
template <Direction D, int Components, class Cells, class T>
RAPID_INLINE Vec free_fall(const Metric<T>& metric, Cells velocity) {
  const Vec pull = metric.gravity + metric.centrifugal * velocity(azimuthal, 0) * velocity(azimuthal, 0);
  if constexpr (D == radial && Components == 3)
    return pull + metric.bend * velocity(vertical, 0) * velocity(vertical, 0);
  return pull;
}

// What crossing the background does to the stored rotation in half a step, since dust keeps its angular
// momentum.
template <class T>
RAPID_INLINE Vec spin_up(const Metric<T>& metric, Vec velocity) {
  return real(0.5) * (metric.angular_momentum_flux[inner] - metric.angular_momentum_flux[outer]) * velocity;
}

// The factor 1 / (1 + St^2) of the diffusivity (Youdin & Lithwick 2007), in a cell whose drag is `epstein`
// times the background's.
template <class T>
RAPID_INLINE Vec diffusivity_factor(T stokes_squared, Vec epstein) {
  return epstein * epstein / (epstein * epstein + stokes_squared);
}

// The dust-to-gas ratio that crosses a face with a `carrier` flux of gas, which is not doubled.
template <bool Forward, class Cells, class T>
RAPID_INLINE Vec ratio_on_face(Upwind<Forward> carrier, Cells ratio, Vec per_gas,
                               const FaceMetric<T>& metric) {
  const Vec leaving = carrier.taken(metric) * per_gas;
  const auto at = [&](int offset) { return carrier(ratio, 0, offset); };
  return at(0) + max(1 - leaving, Vec{}) * bounded_fifth_order(at, leaving);
}

// The factor by which the slip has packed a cell's dust, or thinned it, in half a step. `slip_divergence` is
// the doubled flux of gas that would leave the cell with the slip in a step.
inline Vec packing(Vec slip_divergence, Vec per_gas) {
  return clamp(1 - real(0.25) * per_gas * slip_divergence, 1 - most_packed, 1 + most_packed);
}

// The largest share of a cell's dust that one face may take, if it moves towards that face at this Courant
// number.
inline Vec most_through_face(Vec courant) {
  return real(0.5 * most_taken) * (1 + clamp(courant * real(1 / one_way_courant), -1, 1));
}

// The velocity d of the dust that crosses a face, if the share `taken` of the upwind cell leaves.
template <bool Forward, class Cells>
RAPID_INLINE Vec velocity_on_face(Upwind<Forward> upwind, Cells velocity, Cells slope, int d, Vec taken) {
  return upwind(velocity, d) + max(1 - taken, Vec{}) * upwind.choose(slope(d, 0), -slope(d, 1));
}

}  // namespace rapid::RAPID_VARIANT
