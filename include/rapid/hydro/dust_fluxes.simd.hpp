// The fluxes of one species of dust, from what `find_slip` or `find_slopes` has left in the scratch rows.
#pragma once

#include "rapid/hydro/dust_sweep.simd.hpp"
#include "rapid/hydro/tracers.simd.hpp"

namespace rapid::RAPID_VARIANT {

// The share `most_taken` is divided between the cell's two faces: evenly if its dust is at rest, and all to
// the face ahead at this Courant number. The gas's first-order fluxes, on which fine dust rides, stay within
// both parts.
inline constexpr double one_way_courant = 0.8;

// The side of face n that a flux comes from. Only a sweep has `Slip`; in a remap everything moves forward.
template <bool Slip, Course D>
struct Upwind {
  long n;
  Vec flux;

  [[nodiscard]] Vec choose(Vec lower, Vec upper) const { return !Slip ? lower : flux > 0 ? lower : upper; }
  // The cell that lies `offset` downwind of the one that the flux leaves.
  RAPID_INLINE Vec operator()(Rows<D> rows, int f, int offset = 0) const {
    return choose(rows(f, n, offset), rows(f, n, 1 - offset));
  }
  // The density that the flux takes from that cell. A sweep's fluxes are doubled.
  [[nodiscard]] Vec taken(const Line<D>& line) const {
    const Vec weight = choose(splat(line.face(outer, density, n)), splat(-line.face(inner, density, n + 1)));
    return weight * (Slip ? real(0.5) * flux : flux);
  }
};

// The mass flux of species s, in one step from the old state (van Leer 1977): what crosses a face is the mean
// of the part of the upwind cell that leaves.
template <bool Slip, class G, Course D>
RAPID_LOOP void find_mass_flux(const DustSweep<G, D> dust, const Line<D> line, int s, Rows<D> gas_flux) {
  const Rows<D> slip = dust.shared(dust.row.slip);
  const int first = dust.fluids[s].first;
  for_cells<D>(-1, line.cells, [&](long n) {
    const Upwind<Slip, D> upwind{n, Slip ? gas_flux(density, n) + slip(0, n) : gas_flux(density, n)};
    const Vec per_gas = upwind(dust.shared(dust.row.old_gas), 1);
    const Vec leaving = upwind.taken(line) * per_gas;
    const auto ratio = [&](int offset) { return upwind(dust.shared(dust.row.ratio), 0, offset); };
    Vec mass = ratio(0) + max(1 - leaving, Vec{}) * sharp_offset(ratio, leaving);
    if constexpr (Slip) {
      // In half a step the slip's divergence has thinned that dust, or packed it.
      const auto spread = [&](long cell) {
        return line.face(outer, density, cell) * slip(0, cell) -
               line.face(inner, density, cell) * slip(0, cell - 1);
      };
      const Vec packed = clamp(1 - real(0.25) * per_gas * upwind.choose(spread(n), spread(n + 1)), 0.5, 1.5);
      mass = mass * (packed * upwind.flux) + dust.shared(dust.row.diffusion)(0, n);
    } else {
      mass *= upwind.flux;
    }
    dust.flux().set(density, n, mass);
    line.prefetch(first, first + 1 + G::components, n);
  });
}

// The velocities ride on it.
template <bool Slip, class G, Course D>
RAPID_LOOP void find_momentum_fluxes(const DustSweep<G, D> dust, const Line<D> line, int s) {
  const Rows<D> old = dust.own(s, dust.row.old);
  const Rows<D> centres = Slip ? dust.shared(dust.row.half) : old.after(momentum);
  const Rows<D> slopes = dust.shared(dust.row.slopes);
  const auto courant_of = [&](long n) { return line.courant_of(n, dust.own(s, dust.row.predicted)(0, n)); };
  for_cells<D>(-1, line.cells, [&](long n) {
    Vec mass = dust.flux()(density, n);
    const Upwind<Slip, D> upwind{n, mass};
    const Vec wanted = upwind.taken(line) * upwind(old, density);  // the share of its cell's dust
    Vec taken = wanted;
    if constexpr (Slip) {
      const Vec forward = upwind.choose(courant_of(n), -courant_of(n + 1));
      taken = min(wanted, real(0.5 * most_taken) * (1 + clamp(forward * real(1 / one_way_courant), -1, 1)));
      if (any_positive(wanted - taken)) [[unlikely]] {
        mass = taken < wanted ? mass * (taken / wanted) : mass;
        dust.flux().set(density, n, mass);
      }
    }
    const Vec staying = max(1 - taken, Vec{});
    for (int d = 0; d < G::components; ++d) {
      const Vec slope = upwind.choose(slopes(d, n), -slopes(d, n, 1));
      dust.flux().set(momentum + d, n, mass * (upwind(centres, d) + staying * slope));
    }
  });
}

}  // namespace rapid::RAPID_VARIANT
