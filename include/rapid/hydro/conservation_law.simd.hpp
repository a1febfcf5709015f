// The equations in one cell, for any direction, geometry and gas: the split flux, its divergence and the
// sources. To save a multiplication, R, L and the fluxes through the faces are all held doubled.
#pragma once

#include "rapid/hydro/reconstruction.simd.hpp"

namespace rapid::RAPID_VARIANT {

// Euler's flux in direction D: every field is carried with the gas, and the pressure pushes and does work.
template <class G, Course D>
struct Transport {
  // `drift` is the speed at which gas of zero momentum crosses the grid along a ring.
  RAPID_INLINE Transport(G gas, const typename G::Cell& q, const typename G::Scales& scales, Real drift)
      : pressure(gas.pressure(q, scales[0])),
        velocity(q[momentum + D] * scales[0]),
        carrier(D == along ? velocity + drift : velocity) {}

  Vec pressure, velocity, carrier;

  // The flux of field f, whose value is q, if it is carried at `speed` and pushed the way of `sign`.
  [[nodiscard]] RAPID_INLINE Vec flux(int f, Vec speed, Vec q, Real sign = 1) const {
    if (f == momentum + D) return speed * q + sign * pressure;
    return G::adiabatic && f == G::energy ? speed * q + sign * (pressure * velocity) : speed * q;
  }
};

// With the freezing speed c, splits the flux F of cell n into R = c q + F and L = c q - F (Jin & Xin 1995).
template <class G, Course D>
RAPID_INLINE void split(G gas, const Line<D>& line, long n, const typename G::Cell& q,
                        const typename G::Scales& scales, Waves<D, G::fields> waves) {
  const Transport<G, D> transport(gas, q, scales, line.drift);
  const Vec c = gas.freezing_speed(abs(transport.carrier), scales);
  for (int f = 0; f < G::fields; ++f) {
    waves.set(f, n, transport.flux(f, c + transport.carrier, q[f]),
              transport.flux(f, c - transport.carrier, q[f], -1));
  }
}

// Twice what the fluxes bring into cell n in one step: `upper` through its upper face, and through the lower
// one what `previous` was given last.
template <class G, Course D>
RAPID_INLINE typename G::Cell inflow(const Line<D>& line, long n,
                                     std::array<Previous<D>, G::fields>& previous,
                                     const typename G::Cell& upper) {
  typename G::Cell gain;
  Vec from_background{};  // the angular momentum of the background that the mass brings
  for (int f = 0; f < G::fields; ++f) {
    const Vec lower = previous[f](upper[f]);
    if constexpr (D == along) {
      gain[f] = line.courant * (lower - upper[f]);
    } else {
      const auto& metric = line.metric(n);
      if (f == density)
        from_background =
            metric.angular_momentum_flux[inner] * lower - metric.angular_momentum_flux[outer] * upper[f];
      const Vec entering = rounded(metric.face[inner][f] * lower);
      gain[f] =
          (f == momentum + along ? entering + from_background : entering) - metric.face[outer][f] * upper[f];
    }
  }
  return gain;
}

// What geometry, the star and the background's shear do to the gas `q` in one step, but for the
// Coriolis force across the rings. They belong in the sweep because they balance its pressure gradient.
template <class G, Course D>
RAPID_INLINE typename G::Cell sources(G gas, const Metric<OfRings<D>>& metric, const typename G::Cell& q,
                                      Vec inverse_density) {
  const Vec rotation = q[momentum + along] * inverse_density;
  typename G::Cell gain{};
  gain[momentum + D] = metric.gravity_on_gas * q[density];
  if (D == across || may_be_nonzero(metric.centrifugal)) {  // the line leads away from the axis
    gain[momentum + D] += metric.geometric_pressure * gas.pressure(q, inverse_density);
    gain[momentum + D] += metric.centrifugal * q[momentum + along] * rotation;
    gain[momentum + along] = -q[momentum + D] * (metric.coriolis + metric.centrifugal * rotation);
    if constexpr (D == vertical) gain[momentum + D] += metric.coriolis * q[momentum + along];
  }
  if constexpr (D == across && G::components == 3) {
    if (may_be_nonzero(metric.bend))
      gain[momentum + D] += metric.bend * q[momentum + vertical] * q[momentum + vertical] * inverse_density;
  }
  if constexpr (G::adiabatic)
    gain[G::energy] = q[momentum + D] * (metric.gravity_on_gas - metric.shear * rotation);
  return gain;
}

// Calls body(f) for the fields that have a source. The rotation has one only if it `turns` (see metric.hpp).
template <class G, Course D, class Body>
void for_sources(bool turns, Body body) {
  if constexpr (D != along) {
    body(momentum + D);
    if constexpr (G::adiabatic) body(G::energy);
    if (turns) body(momentum + along);
  }
}

}  // namespace rapid::RAPID_VARIANT
