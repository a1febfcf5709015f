// The equations in one cell, dq/dt = -div F + S, for any direction, geometry and gas.
//
// Every Metric here has been multiplied by the step dt. To save a multiplication, the fluxes through the
// faces and their parts R and L are all held doubled.
#pragma once

#include "rapid/scheme/gas.simd.hpp"
#include "rapid/scheme/metric.hpp"

namespace rapid::RAPID_VARIANT {

// The speed at which a fluid with this stored velocity crosses the grid in direction D.
template <Direction D, class T>
RAPID_INLINE Vec over_grid(Vec velocity, T drift) {
  return D == azimuthal ? velocity + drift : velocity;
}

// Euler's flux in direction D: every field is carried with the gas, and the pressure pushes and does work.
template <Direction D, class G>
struct EulerFlux {
  template <class T>
  RAPID_INLINE EulerFlux(G gas, const typename G::Cell& q, Vec inverse_density, T drift)
      : pressure(gas.pressure(q, inverse_density)),
        velocity(q[momentum + D] * inverse_density),
        speed(over_grid<D>(velocity, drift)) {}

  Vec pressure, velocity, speed;

  // F of field f, whose value is q.
  RAPID_INLINE Vec operator()(int f, Vec q) const { return plus_pressure(f, speed * q, 1); }
  // c q + sign F.
  [[nodiscard]] RAPID_INLINE Vec split(int f, Vec q, Vec c, Real sign) const {
    return plus_pressure(f, (c + sign * speed) * q, sign);
  }

 private:
  [[nodiscard]] RAPID_INLINE Vec plus_pressure(int f, Vec carried, Real sign) const {
    if (f == momentum + D) return carried + sign * pressure;
    return G::adiabatic && f == G::energy ? carried + sign * (pressure * velocity) : carried;
  }
};

// With the freezing speed c, the flux of a cell is split into R = c q + F, which moves right, and
// L = c q - F, which moves left (Jin & Xin 1995).
template <class G>
struct SplitFlux {
  typename G::Cell right, left;
};

template <Direction D, class G, class T>
RAPID_INLINE SplitFlux<G> split_flux(G gas, const typename G::Cell& q, const typename G::Scales& scales,
                                     T drift) {
  const EulerFlux<D, G> flux(gas, q, scales[0], drift);
  const Vec c = gas.freezing_speed(abs(flux.speed), scales);
  SplitFlux<G> parts;
  for (int f = 0; f < G::fields; ++f) {
    parts.right[f] = flux.split(f, q[f], c, 1);
    parts.left[f] = flux.split(f, q[f], c, -1);
  }
  return parts;
}

// -dt div F, from the fluxes through a cell's lower and upper faces. It is doubled if they are.
template <Direction D, class Cell, class T>
RAPID_INLINE Cell net_inflow(const Metric<T>& metric, const Cell& lower, const Cell& upper) {
  Cell gain;
  for (int f = 0; f < std::ssize(gain); ++f) {
    if constexpr (D == azimuthal) {
      gain[f] = metric.crossing * (lower[f] - upper[f]);
    } else {
      Vec entering = rounded(metric.face[inner][f] * lower[f]);
      if (f == momentum + azimuthal)  // the mass brings the background's angular momentum
        entering += metric.angular_momentum_flux[inner] * lower[density] -
                    metric.angular_momentum_flux[outer] * upper[density];
      gain[f] = entering - metric.face[outer][f] * upper[f];
    }
  }
  return gain;
}

// dt S of a radial or vertical sweep: what geometry, the star and the background's shear do to the gas `q`,
// but for the radial Coriolis force. They belong in the sweep because they balance its pressure gradient.
template <Direction D, class G, class T>
RAPID_INLINE typename G::Cell sources(G gas, const Metric<T>& metric, const typename G::Cell& q,
                                      Vec inverse_density) {
  const Vec rotation = q[momentum + azimuthal] * inverse_density;
  typename G::Cell gain{};
  gain[momentum + D] = metric.gravity_on_gas * q[density];
  if (D == radial || may_be_nonzero(metric.centrifugal)) {  // the line leads away from the axis
    gain[momentum + D] += metric.geometric_pressure * gas.pressure(q, inverse_density);
    gain[momentum + D] += metric.centrifugal * q[momentum + azimuthal] * rotation;
    gain[momentum + azimuthal] = -q[momentum + D] * (metric.coriolis + metric.centrifugal * rotation);
    if constexpr (D == vertical) gain[momentum + D] += metric.coriolis * q[momentum + azimuthal];
  }
  if constexpr (D == radial && G::components == 3) {
    if (may_be_nonzero(metric.bend))
      gain[momentum + D] += metric.bend * q[momentum + vertical] * q[momentum + vertical] * inverse_density;
  }
  if constexpr (G::adiabatic)
    gain[G::energy] = q[momentum + D] * (metric.gravity_on_gas - metric.shear * rotation);
  return gain;
}

// Calls body(f) for the fields that have a source. The rotation has one only if it `turns_by_source`.
template <Direction D, class G, class Body>
RAPID_INLINE void for_sources(bool turns_by_source, Body body) {
  if constexpr (D != azimuthal) {
    body(momentum + D);
    if constexpr (G::adiabatic) body(G::energy);
    if (turns_by_source) body(momentum + azimuthal);
  }
}

// What the flux through a face knows of the grid there.
template <class T>
struct FaceMetric {
  RAPID_INLINE FaceMetric(const Metric<T>& lower, const Metric<T>& upper)
      : courant(real(0.5) * (lower.crossing + upper.crossing)),
        dissipation(max(lower.dissipation, upper.dissipation)),
        coarseness(lower.coarseness),
        drift(lower.drift),
        from_lower(lower.face[outer][density]),
        from_upper(upper.face[inner][density]) {}

  T courant;  // c0 dt / dx
  T dissipation, coarseness, drift;
  T from_lower, from_upper;  // the density that a unit of mass flux takes from the cell on that side
};

}  // namespace rapid::RAPID_VARIANT
