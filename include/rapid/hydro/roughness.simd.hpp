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

// The roughness of each face, from the third difference over it. It is given the cells of a line in order.
template <class G, Course D>
class Roughness {
 public:
  static constexpr int lag = 2;

  // Takes cell n, and gives the roughness of face n - lag.
  RAPID_INLINE Vec operator()(const Line<D>& line, long n, const typename G::Cell& q, Vec inverse_density) {
    typename G::Cell third;
    for (int f = 0; f < G::fields; ++f) {
      const Vec upper = cells_[f][0](q[f]);
      const Vec lower = cells_[f][1](upper);
      third[f] = q[f] - cells_[f][2](lower) - 3 * (upper - lower);
    }
    const auto larger = [](std::array<Previous<D>, lag>& previous, Vec value) {
      const Vec upper = previous[0](value);
      return max(upper, previous[1](upper));
    };
    const Vec per_density = larger(per_density_, inverse_density);
    const Vec per_energy = G::adiabatic ? larger(per_energy_, 1 / q.back()) : per_density;
    const Vec rough = roughness_of<G>([&](int f) { return third[f]; }, per_density, per_energy);
    if constexpr (D != across) return rough;
    const Vec coarseness = coarseness_[1](coarseness_[0](splat(line.metric(n).coarseness)));
    return rough + real(coarse_grid) * coarseness * coarseness;
  }

 private:
  std::array<std::array<Previous<D>, 3>, G::fields> cells_{};
  std::array<Previous<D>, lag> per_density_{}, per_energy_{}, coarseness_{};
};

inline bool is_smooth(Vec roughness) { return !any_positive(roughness - real(tvd_begins)); }

// A lane that is smooth keeps its very bits, whatever its neighbours in the vector are.
inline Vec blend(Vec smooth, Vec rough, Vec roughness) {
  const Vec share = clamp((roughness - real(tvd_begins)) * real(1 / (fully_rough - tvd_begins)), 0, 1);
  return share > 0 ? (1 - share) * smooth + share * rough : smooth;
}

}  // namespace rapid::RAPID_VARIANT::high_order
