// Passive fields ride on the mass flux, so a uniform concentration stays uniform.
#pragma once

#include "rapid/hydro/limiters.simd.hpp"
#include "rapid/hydro/line.simd.hpp"

namespace rapid::RAPID_VARIANT {

// Moves the fields first <= f < last of a line whose density has just been moved from `old_density` by `scale
// * gas_flux`.
template <Direction D>
RAPID_LOOP void carry_tracers(const Line<D>& line, int first, int last, Real scale, Rows<D> gas_flux,
                              Rows<D> old_density, Rows<D> scratch) {
  const Rows<D> concentration = scratch;
  const Rows<D> flux = scratch.after(1);
  for (int f = first; f < last; ++f) {
    for_cells<D>(-2, line.cells + 2,
                 [&](long n) { concentration.set(0, n, line(f, n) / old_density(0, n)); });
    for_cells<D>(-1, line.cells, [&](long n) {
      const Vec mass = scale * gas_flux(density, n);
      const auto upwind = [&](int offset) {
        return mass > 0 ? concentration(0, n + offset) : concentration(0, n + 1 - offset);
      };
      const Vec leaving = mass > 0 ? line.face(outer, density, n) * mass / old_density(0, n)
                                   : -line.face(inner, density, n + 1) * mass / old_density(0, n + 1);
      const Vec slope = half_slope<Limiter::mc>(upwind(0) - upwind(-1), upwind(1) - upwind(0));
      flux.set(0, n, mass * (upwind(0) + max(1 - leaving, Vec{}) * slope));
    });
    for_cells<D>(0, line.cells, [&](long n) {
      const Vec gain =
          line.face(inner, density, n) * flux(0, n - 1) - line.face(outer, density, n) * flux(0, n);
      line.out.set(f, n, line(f, n) + gain);
    });
  }
}

}  // namespace rapid::RAPID_VARIANT
