// The loops that mend the few cells of a line which the corrector has left unphysical, or hypersonic.
#pragma once

#include "rapid/hydro/gas_sweep.simd.hpp"
#include "rapid/hydro/line_ends.simd.hpp"
#include "rapid/scheme/hypersonic.simd.hpp"

namespace rapid::RAPID_VARIANT {

// The first-order flux correction: both faces of a failed cell take the first-order flux of the old state,
// and its neighbours are checked again. The number of rounds is fixed, so that the result does not depend on
// where the lines begin and end.
template <class Scheme, class G, Orientation D>
void correct_to_first_order(Scheme scheme, const GasSweep<G, D>& sweep, const Line<D>& line) {
  const Rows<D> failed = sweep.failed();
  const Rows<D> flux = sweep.flux();
  const Rows<D> right = sweep.spare();
  const Rows<D> left = right.after(G::fields);
  const auto restore = [&] {
    for (int n = 0; !D.packed && n < line.cells; ++n)
      G::write(line.out.at(0, n), line.out.stride, cell_at<G>(sweep.saved(), n));
  };
  restore();
  for_cells<D>(-correction_rounds, line.cells + correction_rounds, [&](long n) {
    const auto old = cell_at<G>(line, n);
    const auto& metric = line.metric(n);
    const auto parts = limit_outflow(split_flux<D>(sweep.gas, old, sweep.gas.scales(old), metric.drift),
                                     old[density], metric);
    right.set(n, parts.right);
    left.set(n, parts.left);
    failed.set(0, n, Vec{});
  });
  for (int margin = correction_rounds; margin > 0; --margin) {
    correct(scheme, sweep, line, margin, true);
    restore();
    for_cells<D>(-margin, line.cells + margin - 1, [&](long n) {
      const Vec either = failed(0, n) + failed(0, n + 1);
      for (int f = 0; f < G::fields; ++f)
        flux.set(f, n, either > 0 ? right(f, n) - left(f, n + 1) : flux(f, n));
    });
    seal_boundaries<G>(line, flux);
  }
  correct(scheme, sweep, line, 0, true);
}

template <class G, Orientation D>
RAPID_LOOP void mend_hypersonic_cells(const GasSweep<G, D> sweep, const Line<D> line) {
  const Rows<D> entropy = sweep.spare();
  const auto old_cell = [&](long n) {
    return D.packed || n < 0 || n >= line.cells ? cell_at<G>(line, n) : cell_at<G>(sweep.saved(), n);
  };
  for_cells<D>(-1, line.cells + 1,
               [&](long n) { entropy.set(0, n, entropy_of(sweep.gas, line.metric(n), old_cell(n))); });
  for_cells<D>(0, line.cells, [&](long n) {
    const auto q = cell_at<G>(line.out, n);
    const Vec excess = G::hypersonic(q);
    if (!any_positive(excess)) return;
    const Vec kinetic = G::half_square(q) / q[density];
    Vec heat = q[G::energy] - kinetic;  // which is right where no force acts
    if constexpr (D != azimuthal)
      heat = heat_from_fluxes<D>(sweep.gas, line.metric(n), sweep.flux().around(n), old_cell(n), q);
    const Vec least = least_heat(sweep.gas, line.metric(n), entropy.around(n), q[density], kinetic);
    line.out.set(G::energy, n, excess > 0 ? kinetic + max(heat, least) : q[G::energy]);
  });
}

// Finds the heat of the hypersonic cells of `line.out`, if it has any.
template <class G, Orientation D>
RAPID_LOOP void keep_heat(const GasSweep<G, D>& sweep, const Line<D>& line) {
  if constexpr (G::adiabatic) {
    Vec excess{};
    for_cells<D>(0, line.cells,
                 [&](long n) { excess = max(G::hypersonic(cell_at<G>(line.out, n)), excess); });
    if (any_positive(excess)) mend_hypersonic_cells(sweep, line);
  }
}

}  // namespace rapid::RAPID_VARIANT
