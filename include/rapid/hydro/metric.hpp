// All that a sweep across the rings, or a vertical one, knows of geometry and of the background.
#pragma once

#include <array>
#include <vector>

#include "rapid/hydro/flow.hpp"

namespace rapid {

// In smooth flow, `high_order` gives sound this share of the dissipation of an upwind flux.
inline constexpr double least_upwinding = 0.15;

// Rates for one ring. In stored units its fields change as
//   dq/dt = lower[q] F(lower face) - upper[q] F(upper face) + sources.
template <class T>
struct Metric {
  // By Side and field: face area times the unit of the flux, over volume times the unit of the field.
  std::array<std::array<T, Layout::most>, 2> face{};
  // By Side: the mass flux carries the background's angular momentum of the face, not that of the cell.
  std::array<T, 2> angular_momentum_flux{};
  T geometric_pressure{};  // on the pressure: the part of the flux difference that the cell's side walls take
  T gravity{};  // on the density: the pull of the star's potential, and the centrifugal force of the stored
                // rotation
  // The same, less the grid's error in its balance with the background's pressure, which thus stays at rest.
  T gravity_on_gas{};
  // These two have the sweep's share of the direction away from the axis.
  T coriolis{};     // 2 Omega0
  T centrifugal{};  // c0 / r
  T bend{};         // across the rings, the same for motion along a curved vertical grid line
  T shear{};        // r dOmega0/dr, or r dOmega0/dz
  T crossing{};     // c0 / the cell's length
  T coarseness{};   // (dr / H)^2; not a rate
  T upwinding{};    // the share that sound needs here; not a rate
  T entropy{};      // of the background, ln(p0 / rho0^gamma); not a rate
  T heat_kept{};    // of the half step's heating, by a gas that cools; set for each step

  // Applies change(value, is_rate) to all but `heat_kept`, always in the same order.
  template <class U, class Change>
  [[nodiscard, gnu::always_inline]] Metric<U> map(Change change) const {
    Metric<U> result;
#pragma GCC unroll 2
    for (int side = inner; side <= outer; ++side) {
#pragma GCC unroll 5
      for (int f = 0; f < Layout::most; ++f) result.face[side][f] = change(face[side][f], true);
      result.angular_momentum_flux[side] = change(angular_momentum_flux[side], true);
    }
    result.geometric_pressure = change(geometric_pressure, true);
    result.gravity = change(gravity, true);
    result.gravity_on_gas = change(gravity_on_gas, true);
    result.coriolis = change(coriolis, true);
    result.centrifugal = change(centrifugal, true);
    result.bend = change(bend, true);
    result.shear = change(shear, true);
    result.crossing = change(crossing, true);
    result.coarseness = change(coarseness, false);
    result.upwinding = change(upwinding, false);
    result.entropy = change(entropy, false);
    return result;
  }

  template <class U>
  [[nodiscard]] Metric<U> times(double dt) const {
    return map<U>([dt](T value, bool is_rate) { return static_cast<U>(is_rate ? value * dt : value); });
  }
};

// The metrics of a line of rings, with a row for each member, in the order of `map`.
template <class Real>
struct MetricRows {
  static constexpr int count = sizeof(Metric<Real>) / sizeof(Real) - 1;
  const Real* first = nullptr;
  long stride = 0;
  Real dt = 0;
  const Real* heat_kept = nullptr;
};

// The metric of ring (i, k). An index beyond a boundary gives that of the ghost ring there.
Metric<double> ring_metric(const Flow& flow, Direction direction, int i, int k);

// The background's density on a face. The harmonic mean never exceeds twice that of either cell, so even an
// unresolved stratification cannot break the Courant condition.
inline double face_density(const Background& a, const Background& b) {
  return 2 / (1 / a.density + 1 / b.density);
}

// r times the gradient of the stored rotation's angular velocity, at the centre of ring (i, k).
double background_shear(const Flow& flow, Direction direction, int i, int k);

// True for the paper's two variables that leave the turning of the velocity to a source term.
inline bool turns_by_source(const Flow& flow) {
  return flow.scheme.angular_variable == AngularVariable::inertial_velocity ||
         flow.scheme.angular_variable == AngularVariable::corotating_velocity;
}

}  // namespace rapid
