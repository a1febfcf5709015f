// The equations in one cell, for any direction, geometry and gas: the split flux, its divergence and the
// sources. To save a multiplication, R, L and the fluxes through the faces are all held doubled.
#pragma once

#include "rapid/hydro/reconstruction.simd.hpp"

namespace rapid::RAPID_VARIANT {

// With the freezing speed c, splits the flux F of cell n into R = c q + F and L = c q - F. Returns c.
template <class G, Direction D>
RAPID_INLINE Vec split(G gas, const Line<D>& line, long n, const typename G::Cell& q,
                       const typename G::Scales& scales, Waves<D, G::fields> waves) {
  const Vec volume = scales[0];
  const Vec pressure = gas.pressure(q, volume);
  const Vec velocity = q[momentum + D] * volume;
  const Vec carrier = D == along ? velocity + line.drift : velocity;
  const Vec c = gas.freezing_speed(abs(carrier), scales);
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
      const Vec leaving = metric.face[outer][f] * upper[f];
      gain[f] = metric.face[inner][f] * lower - (f == momentum + along ? leaving - spin : leaving);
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
    gain[momentum + D] += metric.widening * gas.pressure(q, volume);
    gain[momentum + D] += metric.centrifugal * q[momentum + along] * rotation;
    gain[momentum + along] = -q[momentum + D] * (metric.coriolis + metric.centrifugal * rotation);
  }
  if constexpr (G::adiabatic) gain[G::energy] = q[momentum + D] * (metric.weight - metric.shear * rotation);
  return gain;
}

// Calls body(f) for the fields that have a source. The rotation has one only if it `turns` (see metric.hpp).
template <class G, Direction D, class Body>
void for_sources(bool turns, Body body) {
  if constexpr (D != along) {
    body(momentum + D);
    if constexpr (G::adiabatic) body(G::energy);
    if (D == across && turns) body(momentum + along);
  }
}

}  // namespace rapid::RAPID_VARIANT
