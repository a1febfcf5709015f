// The fractional shift of orbital advection: a conservative, limited remap along a ring.
#pragma once

#include "rapid/hydro/limiters.simd.hpp"
#include "rapid/hydro/line.simd.hpp"

namespace rapid::RAPID_VARIANT {

// Moves one field of a line forward by `line.courant` cells, between 0 and 1. `face` receives the mean value
// of what crosses each face. A `sharpness` of 0 gives the first-order remap, which keeps any gas physical.
template <Limiter L>
[[gnu::noinline]] void remap_field(const Line<along> line, int f, Real sharpness, Rows<along, 1>& face) {
  const Real reach = sharpness * (1 - line.courant);
  for_cells<along>(-1, line.cells, [&](long n) {
    const Vec q = line.old(f, n);
    face.set(0, n, q + reach * half_slope<L>(q - line.old(f, n - 1), line.old(f, n + 1) - q));
  });
  for_cells<along>(0, line.cells, [&](long n) {
    line.out.set(f, n, line.old(f, n) + line.courant * (face(0, n - 1) - face(0, n)));
  });
}

}  // namespace rapid::RAPID_VARIANT
