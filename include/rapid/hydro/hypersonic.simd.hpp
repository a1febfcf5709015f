// The heat of gas that moves hypersonically through a disk's background, as in a cavity or beside a giant
// planet. It is a small difference of the total and the kinetic energy, so a small error in either would
// swamp it. In such cells the heat is therefore found apart, as in a dual-energy scheme (Bryan et al. 1995):
//
//   1. It follows the thermal energy equation, in which gravity and the inertial forces have no part.
//   2. Its entropy cannot fall below the least of the gas that it was made from (Tadmor 1986).
#pragma once

#include <limits>

#include "rapid/hydro/line.simd.hpp"
#include "rapid/mesh/logarithm.simd.hpp"

namespace rapid::RAPID_VARIANT {

// The entropy may fall by this much in a sweep, so that rounding errors are not rectified into heat.
inline constexpr double entropy_slack = 1e-4;

// The thermal energy equation, de = dE - u . dm + u0 . u1 drho / 2, where u is the mean of the old and the
// new velocity. It is exact for any change. The forces drop out of it, so only the fluxes are put in.
template <class G, Course D>
RAPID_INLINE Vec heat_from_fluxes(G gas, const Line<D>& line, long n, Rows<D> flux,
                                  const typename G::Cell& old, const typename G::Cell& q) {
  const auto& metric = line.metric(n);
  // Every momentum takes the weights of the one along the line, since the others' levers stand for forces.
  const auto gain = [&](int f) {
    const int like = f == density || f == G::energy ? f : momentum + D;
    return real(0.5) * (metric.face[inner][like] * flux(f, n - 1) - metric.face[outer][like] * flux(f, n));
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

template <class G, Course D>
RAPID_LOOP void mend_hypersonic_cells(const G gas, const Line<D> line, const Rows<D> saved,
                                      const Rows<D> flux, const Rows<D> entropy) {
  const auto old_cell = [&](long n) {
    return D.packed || n < 0 || n >= line.cells ? cell_at<G>(line, n) : cell_at<G>(saved, n);
  };
  const auto log_of = [](Vec value) {
    return logarithm(max(value, splat(std::numeric_limits<Real>::min())));
  };
  // ln e of gas that has this density and no entropy.
  const auto adiabat = [&](long n, Vec rho) {
    if constexpr (D == along) return gas.gamma * log_of(rho);
    return gas.gamma * log_of(rho) - line.metric(n).entropy;
  };
  for_cells<D>(-1, line.cells + 1, [&](long n) {
    const auto old = old_cell(n);
    entropy.set(0, n, log_of(G::heat(old)) - adiabat(n, old[density]));
  });
  for_cells<D>(0, line.cells, [&](long n) {
    const auto q = cell_at<G>(line.out, n);
    const Vec excess = G::hypersonic(q);
    if (!any_positive(excess)) return;
    const Vec kinetic = G::half_square(q) / q[density];
    Vec heat = q[G::energy] - kinetic;
    if constexpr (D != along) heat = heat_from_fluxes(gas, line, n, flux, old_cell(n), q);
    const Vec lowest = min(min(entropy(0, n - 1), entropy(0, n + 1)), entropy(0, n)) - real(entropy_slack);
    const Vec least =
        max(exponential(clamp(lowest + adiabat(n, q[density]), -widest_exponent, widest_exponent)),
            real(16 * std::numeric_limits<Real>::epsilon()) * kinetic);
    line.out.set(G::energy, n, excess > 0 ? kinetic + max(heat, least) : q[G::energy]);
  });
}

// Finds the heat of the hypersonic cells of `line.out`. Unless the line is packed, `saved` has the old state
// that they have overwritten. Along a ring no force acts, and `flux` is not used.
template <class G, Course D>
RAPID_LOOP void keep_heat(const G gas, const Line<D>& line, Rows<D> saved, Rows<D> flux, Rows<D> scratch) {
  if constexpr (G::adiabatic) {
    Vec excess{};
    for_cells<D>(0, line.cells,
                 [&](long n) { excess = max(G::hypersonic(cell_at<G>(line.out, n)), excess); });
    if (any_positive(excess)) mend_hypersonic_cells(gas, line, saved, flux, scratch);
  }
}

}  // namespace rapid::RAPID_VARIANT
