// The loops that move a fluid's tracers along a line.
#pragma once

#include "rapid/hydro/line.simd.hpp"

namespace rapid::RAPID_VARIANT {

// Call it before the fluid's density is moved.
template <Orientation D>
void keep_density(const Line<D>& line, const Fluid& fluid, Rows<D> old_density) {
  if (fluid.layout.tracers == 0) return;
  for_cells<D>(-passive_reach, line.cells + passive_reach,
               [&](long n) { old_density.set(0, n, line(fluid.first, n)); });
}

// Moves the tracer in one row of a line, whose fluid has been moved from `old_density` by `scale *
// mass_flux`. Returns its fluxes, which are in `scratch`.
template <class Scheme, Orientation D>
RAPID_LOOP Rows<D> carry_tracer(const Line<D>& line, int row, Real scale, Rows<D> mass_flux,
                                Rows<D> old_density, Rows<D> scratch) {
  const Rows<D> concentration = scratch;
  const Rows<D> flux = scratch.after(1);
  for_cells<D>(-passive_reach, line.cells + passive_reach,
               [&](long n) { concentration.set(0, n, line(row, n) / old_density(0, n)); });
  for_cells<D>(-1, line.cells, [&](long n) {
    flux.set(0, n,
             tracer_flux<Scheme>(scale * mass_flux(density, n), concentration.around(n),
                                 old_density.around(n), line.face(n)));
  });
  for_cells<D>(0, line.cells, [&](long n) {
    const auto& metric = line.metric(n);
    const Vec gain = metric.face[inner][density] * flux(0, n - 1) - metric.face[outer][density] * flux(0, n);
    line.out.set(row, n, line(row, n) + gain);
  });
  return flux;
}

}  // namespace rapid::RAPID_VARIANT
