// The fractional shift of orbital advection: a conservative, limited remap along a ring.
#pragma once

#include "rapid/hydro/limiters.simd.hpp"
#include "rapid/hydro/line.simd.hpp"

namespace rapid::RAPID_VARIANT {

// Moves the first `Count` fields of a line forward by `line.courant` cells, between 0 and 1. `mass_flux`
// receives the mass that crosses each face. The other fields ride on it with limited values for a unit of
// mass, so that light gas beside heavy gas takes on no new extreme of velocity. A `sharpness` of 0 gives the
// first-order remap, which keeps any gas physical.
template <Limiter L, int Count>
RAPID_LOOP void remap(const Line<along> line, Real sharpness, const Rows<along> mass_flux) {
  // Values, differences and fluxes pass from one cell to the next, so the loop starts three cells early.
  std::array<Previous<along>, Count> value{};
  std::array<Previous<along>, Count> difference{};
  std::array<Previous<along>, Count> flux{};
  Previous<along> volume;
  const Real staying_at_most = sharpness * (1 - line.courant);
  const auto next_volume_of = [&](long n) { return std::array{1 / line(density, n + 1)}; };
  const auto fluxes = [&](long n, const auto& next_volume) {
    Vec mass{};
    Vec staying{};
    for (int f = 0; f < Count; ++f) {
      const Vec next = f == density ? line(f, n + 1) : line(f, n + 1) * next_volume[0];
      const Vec here = value[f](next);
      const Vec slope = half_slope<L>(difference[f](next - here), next - here);
      if (f == density) {
        mass = line.courant * (here + staying_at_most * slope);
        staying = sharpness - sharpness * volume(next_volume[0]) * mass;
      }
      const Vec leaving = f == density ? mass : mass * (here + staying * slope);
      const Vec moved = line(f, n) + (flux[f](rounded(leaving)) - rounded(leaving));
      if (n >= 0) line.out.set(f, n, moved);
    }
    mass_flux.set(0, n, mass);
  };
  for_cells_prepared<along, 2>(-3, line.cells, next_volume_of, fluxes);
}

}  // namespace rapid::RAPID_VARIANT
