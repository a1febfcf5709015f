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
  Vec early_volume = 1 / line(density, (-3 & -lanes) + 1);

  // Each field's value and half its slope, and then 1 / density.
  const auto reconstruct = [&](long n) {
    const Vec next_volume = std::exchange(early_volume, 1 / line(density, n + lanes + 1));
    std::array<Vec, 2 * Count + 1> cell;
    for (int f = 0; f < Count; ++f) {
      const Vec next = f == density ? line(f, n + 1) : rounded(line(f, n + 1) * next_volume);
      cell[f] = value[f](next);
      cell[Count + f] = half_slope<L>(difference[f](next - cell[f]), next - cell[f]);
    }
    cell.back() = volume(next_volume);
    return cell;
  };
  for_cells_prepared<along, 1>(-3, line.cells, reconstruct, [&](long n, const auto& cell) {
    const Vec mass = line.courant * (cell[density] + sharpness * (1 - line.courant) * cell[Count + density]);
    const Vec staying = sharpness - sharpness * cell.back() * mass;
    mass_flux.set(0, n, mass);
    for (int f = 0; f < Count; ++f) {
      const Vec leaving = rounded(f == density ? mass : mass * (cell[f] + staying * cell[Count + f]));
      const Vec gain = flux[f](leaving) - leaving;
      if (n >= 0) line.out.set(f, n, line(f, n) + gain);
    }
  });
}

}  // namespace rapid::RAPID_VARIANT
