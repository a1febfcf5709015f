// The flux of a field that rides on a mass flux, so that a uniform concentration stays uniform.
#pragma once

#include "rapid/scheme/conservation_law.simd.hpp"
#include "rapid/scheme/limiters.simd.hpp"

namespace rapid::RAPID_VARIANT {

// The cells on each side of a face that such a flux reads.
inline constexpr int passive_reach = 3;

// The side of a face that a mass flux comes from. In a remap everything moves `Forward`.
template <bool Forward = false>
struct Upwind {
  Vec flux;

  [[nodiscard]] Vec choose(Vec lower, Vec upper) const { return Forward ? lower : flux > 0 ? lower : upper; }
  // The cell that lies `offset` downwind of the one that the flux leaves.
  template <class Cells>
  RAPID_INLINE Vec operator()(Cells cells, int row, int offset = 0) const {
    return choose(cells(row, offset), cells(row, 1 - offset));
  }
  // The density that the flux takes from that cell in a step.
  template <class T>
  [[nodiscard]] Vec taken(const FaceMetric<T>& metric) const {
    return choose(splat(metric.from_lower), splat(-metric.from_upper)) * flux;
  }
};

// The fifth-order upwind value on a face, less that of the cell `upwind(0)` behind it. It is bounded so that
// no new extremum appears while the share `leaving` of that cell crosses the face (Leonard 1991).
template <class Values>
RAPID_INLINE Vec bounded_fifth_order(Values upwind, Vec leaving) {
  // Over the slope behind: 4 at rest (Suresh & Huynh 1997), and always under 1 / leaving.
  const Vec steepest = max(4 - 6 * leaving, splat(1));
  const Vec behind = upwind(0) - upwind(-1);
  const Vec ahead = upwind(1) - upwind(0);
  const Vec fifth = real(11. / 60) * behind + real(24. / 60) * ahead -
                    real(2. / 60) * (upwind(-1) - upwind(-2)) - real(3. / 60) * (upwind(2) - upwind(1));
  return minmod(ahead, fifth, steepest * behind);
}

// In one step from the old state (van Leer 1977): what crosses a face is the mean of the part of the upwind
// cell that leaves. Neither `mass_flux` nor the result is doubled.
template <class Scheme, class Cells, class T>
RAPID_INLINE Vec tracer_flux(Vec mass_flux, Cells concentration, Cells old_density,
                             const FaceMetric<T>& metric) {
  const Upwind<> upwind{mass_flux};
  const Vec leaving = upwind.taken(metric) / upwind(old_density, 0);
  const auto at = [&](int offset) { return upwind(concentration, 0, offset); };
  return mass_flux * (at(0) + max(1 - leaving, Vec{}) * Scheme::tracer_offset(at, leaving));
}

}  // namespace rapid::RAPID_VARIANT
