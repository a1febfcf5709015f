// Passive fields ride on the mass flux, so a uniform concentration stays uniform.
#pragma once

#include "rapid/hydro/limiters.simd.hpp"
#include "rapid/hydro/line.simd.hpp"

namespace rapid::RAPID_VARIANT {

inline constexpr int tracer_reach = 3;

// The fifth-order upwind value on a face, less that of the cell `upwind(0)` behind it. It is bounded so that
// no new extremum appears while the share `leaving` of that cell crosses the face (Leonard 1991).
template <class Upwind>
RAPID_INLINE Vec sharp_offset(Upwind upwind, Vec leaving) {
  // Over the slope behind: 4 at rest (Suresh & Huynh 1997), and always under 1 / leaving.
  const Vec steepest = max(4 - 6 * leaving, splat(1));
  const Vec behind = upwind(0) - upwind(-1);
  const Vec ahead = upwind(1) - upwind(0);
  const Vec fifth = real(11. / 60) * behind + real(24. / 60) * ahead -
                    real(2. / 60) * (upwind(-1) - upwind(-2)) - real(3. / 60) * (upwind(2) - upwind(1));
  return minmod(ahead, fifth, steepest * behind);
}

// Moves the `fields` of a line whose density has just been moved from `old_density` by `scale * gas_flux`.
// The last one's fluxes stay in the second row of `scratch`.
template <Course D>
RAPID_LOOP void carry_tracers(const Line<D>& line, Block fields, bool high, Real scale, Rows<D> gas_flux,
                              Rows<D> old_density, Rows<D> scratch) {
  const Rows<D> concentration = scratch;
  const Rows<D> flux = scratch.after(1);
  for (int f = fields.first; f < fields.last; ++f) {
    for_cells<D>(-tracer_reach, line.cells + tracer_reach,
                 [&](long n) { concentration.set(0, n, line(f, n) / old_density(0, n)); });
    for_cells<D>(-1, line.cells, [&](long n) {
      const Vec mass = scale * gas_flux(density, n);
      const auto upwind = [&](int offset) {
        return mass > 0 ? concentration(0, n + offset) : concentration(0, n + 1 - offset);
      };
      const Vec leaving = mass > 0 ? line.face(outer, density, n) * mass / old_density(0, n)
                                   : -line.face(inner, density, n + 1) * mass / old_density(0, n + 1);
      const Vec slope = high ? sharp_offset(upwind, leaving)
                             : half_slope<Limiter::mc>(upwind(0) - upwind(-1), upwind(1) - upwind(0));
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
