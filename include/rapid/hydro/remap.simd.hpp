// The fractional shift of orbital advection: a conservative, limited remap along a ring.
#pragma once

#include "rapid/hydro/limiters.simd.hpp"
#include "rapid/hydro/line.simd.hpp"

namespace rapid::RAPID_VARIANT {

// Moves the first `Count` fields of a line forward by `line.courant` cells, between 0 and 1. `flux` receives
// what crosses each face, and as many rows after it are used too. The others ride on the mass flux with
// limited values for a unit of mass, so that light gas beside heavy gas takes on no new extreme of velocity.
// A `sharpness` of 0 gives the first-order remap, which keeps any gas physical.
template <Limiter L, int Count>
RAPID_LOOP void remap(const Line<along> line, Real sharpness, const Rows<along> flux) {
  const Rows<along> specific = flux.after(Count);  // with 1 / density in the density's place
  for_cells<along>(-2, line.cells + 1, [&](long n) {
    const Vec volume = 1 / line(density, n);
    specific.set(density, n, volume);
    for (int f = 1; f < Count; ++f) specific.set(f, n, line(f, n) * volume);
  });
  const auto slope = [](const auto& q, int f, long n) {
    return half_slope<L>(q(f, n) - q(f, n - 1), q(f, n + 1) - q(f, n));
  };
  for_cells<along>(-1, line.cells, [&](long n) {
    const Vec mass =
        line.courant * (line(density, n) + sharpness * (1 - line.courant) * slope(line, density, n));
    const Vec staying = sharpness * (1 - mass * specific(density, n));
    flux.set(density, n, mass);
    for (int f = 1; f < Count; ++f) flux.set(f, n, mass * (specific(f, n) + staying * slope(specific, f, n)));
  });
  for_cells<along>(0, line.cells, [&](long n) {
    for (int f = 0; f < Count; ++f) line.out.set(f, n, line(f, n) + (flux(f, n - 1) - flux(f, n)));
  });
}

}  // namespace rapid::RAPID_VARIANT
