// Passive fields ride on the mass flux, so a uniform concentration stays uniform.
#pragma once

#include "rapid/hydro/limiters.simd.hpp"
#include "rapid/hydro/line.simd.hpp"

namespace rapid::RAPID_VARIANT {

// Moves the fields first <= f < last of a line whose density has just been moved by `scale *
// mass_flux(face)`.
template <Direction D, class MassFlux>
[[gnu::noinline]] void carry_tracers(const Line<D>& line, int first, int last, Real scale,
                                     MassFlux mass_flux) {
  Rows<D, 1> concentration;
  Rows<D, 1> flux;
  for (int f = first; f < last; ++f) {
    for_cells<D>(-2, line.cells + 2,
                 [&](long n) { concentration.set(0, n, line.old(f, n) / line.old(density, n)); });
    for_cells<D>(-1, line.cells, [&](long n) {
      const Vec mass = scale * mass_flux(n);
      const auto upwind = [&](int offset) {
        return mass > 0 ? concentration(0, n + offset) : concentration(0, n + 1 - offset);
      };
      const Vec leaving = mass > 0 ? line.face(outer, density, n) * mass / line.old(density, n)
                                   : -line.face(inner, density, n + 1) * mass / line.old(density, n + 1);
      const Vec slope = half_slope<Limiter::mc>(upwind(0) - upwind(-1), upwind(1) - upwind(0));
      flux.set(0, n, mass * (upwind(0) + max(1 - leaving, Vec{}) * slope));
    });
    for_cells<D>(0, line.cells, [&](long n) {
      const Vec gain =
          line.face(inner, density, n) * flux(0, n - 1) - line.face(outer, density, n) * flux(0, n);
      line.out.set(f, n, line.old(f, n) + gain);
    });
  }
}

}  // namespace rapid::RAPID_VARIANT
