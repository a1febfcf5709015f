// Where the flow is too rough for the high-order fluxes. Roughness is the square of a high difference of the
// fields, relative to the gas there.
#pragma once

#include "rapid/hydro/reconstruction.simd.hpp"

namespace rapid::RAPID_VARIANT::high_order {

// Between these two the fluxes pass from the high-order ones to the TVD ones. A wave of 5% on six cells stays
// under the first, and a shock of Mach number 1.1 reaches the second.
inline constexpr double tvd_begins = 0.05 * 0.05;
inline constexpr double fully_rough = 0.3 * 0.3;
// A grid of under 2.5 cells a scale height counts as rough, by this times (dr / H)^4.
inline constexpr double coarse_grid = 0.1;

// `difference(f)` is that of a conserved field. It is measured against the density and the energy whose
// inverses are given.
template <class G, class Difference>
RAPID_INLINE Vec roughness_of(Difference difference, Vec per_density, Vec per_energy) {
  const auto square = [&](int f) { return difference(f) * difference(f); };
  Vec motion = square(momentum);
  for (int d = 1; d < G::components; ++d) motion += square(momentum + d);
  Vec rough = (square(density) * per_density + motion * per_energy) * per_density;
  if constexpr (G::adiabatic) rough += square(G::energy) * per_energy * per_energy;
  return rough;
}

// The roughness of each face, from the third difference over it.
template <class G, Course D>
RAPID_LOOP void find_roughness(const Line<D> q, const Rows<D> roughness) {
  const auto inverses = [&](long n) {
    const auto inverse = [&](int f) { return 1 / min(q(f, n), q(f, n, 1)); };
    return std::array{inverse(density), inverse(G::adiabatic ? G::energy : density)};
  };
  for_cells_prepared<D, 2>(q.first(sweep_reach(true, D)) + 1, q.last(sweep_reach(true, D)) - 2, inverses,
                           [&](long n, const auto& per) {
                             const auto third = [&](int f) {
                               return q(f, n, 2) - q(f, n, -1) - 3 * (q(f, n, 1) - q(f, n));
                             };
                             Vec rough = roughness_of<G>(third, per[0], per[1]);
                             if constexpr (D == across)
                               rough += real(coarse_grid) * q.metric(n).coarseness * q.metric(n).coarseness;
                             roughness.set(0, n, rough);
                           });
}

inline bool is_smooth(Vec roughness) { return !any_positive(roughness - real(tvd_begins)); }

// A lane that is smooth keeps its very bits, whatever its neighbours in the vector are.
inline Vec blend(Vec smooth, Vec rough, Vec roughness) {
  const Vec share = clamp((roughness - real(tvd_begins)) * real(1 / (fully_rough - tvd_begins)), 0, 1);
  return share > 0 ? (1 - share) * smooth + share * rough : smooth;
}

}  // namespace rapid::RAPID_VARIANT::high_order
