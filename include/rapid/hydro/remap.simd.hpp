// The fractional shift of orbital advection: a conservative, limited remap along a ring.
#pragma once

#include "rapid/hydro/roughness.simd.hpp"

namespace rapid::RAPID_VARIANT {

// What crosses a cell's upper face in a shift by `fraction`. `cell` holds the density and the other fields
// for a unit of mass, then half of their limited slopes, then 1 / density. The others ride on the mass, so
// that light gas beside heavy gas takes on no new extreme of velocity.
template <int Count>
RAPID_INLINE std::array<Vec, Count> limited_crossing(const std::array<Vec, 2 * Count + 1>& cell,
                                                     Real fraction) {
  const Vec mass = fraction * (cell[density] + (1 - fraction) * cell[Count + density]);
  const Vec staying = 1 - cell.back() * mass;
  std::array<Vec, Count> leaving;
  for (int f = 0; f < Count; ++f)
    leaving[f] = rounded(f == density ? mass : mass * (cell[f] + staying * cell[Count + f]));
  return leaving;
}

// Moves the first `Count` fields of a line forward by `line.courant` cells, between 0 and 1. `mass_flux`
// receives the mass that crosses each face.
template <Limiter L, int Count>
RAPID_LOOP void remap(const Line<along> line, const Rows<along> mass_flux) {
  // Values, differences and fluxes pass from one cell to the next, so the loop starts three cells early.
  std::array<Previous<along>, Count> value{};
  std::array<Previous<along>, Count> difference{};
  std::array<Previous<along>, Count> flux{};
  Previous<along> inverse_density;
  Vec early_inverse_density = 1 / line(density, (-3 & -lanes) + 1);

  // Each field's value and half its slope, and then 1 / density.
  const auto reconstruct = [&](long n) {
    const Vec next_inverse_density = std::exchange(early_inverse_density, 1 / line(density, n + lanes + 1));
    std::array<Vec, 2 * Count + 1> cell;
    for (int f = 0; f < Count; ++f) {
      const Vec next = f == density ? line(f, n + 1) : rounded(line(f, n + 1) * next_inverse_density);
      cell[f] = value[f](next);
      cell[Count + f] = half_slope<L>(difference[f](next - cell[f]), next - cell[f]);
    }
    cell.back() = inverse_density(next_inverse_density);
    return cell;
  };
  for_cells_prepared<along, 1>(-3, line.cells, reconstruct, [&](long n, const auto& cell) {
    const auto leaving = limited_crossing<Count>(cell, line.courant);
    mass_flux.set(0, n, leaving[density]);
    for (int f = 0; f < Count; ++f) {
      const Vec gain = flux[f](leaving[f]) - leaving[f];
      if (n >= 0) line.out.set(f, n, line(f, n) + gain);
    }
  });
}

// What crosses the upper face of a cell is a sum over the five cells around it: that of the polynomial which
// has their means. These are its weights, for a shift of `fraction` cells.
inline std::array<Real, 5> remap_weights(double fraction) {
  // The mass up to each of the six edges is interpolated, by Lagrange's formula, to -fraction from the face.
  std::array<Real, 5> weights{};
  double beyond = 0;
  for (int edge = 2; edge > -3; --edge) {
    double basis = 1;
    for (int other = -3; other <= 2; ++other)
      basis *= other == edge ? 1 : (-fraction - other) / (edge - other);
    beyond += basis;
    weights[edge + 2] = real((edge <= 0 ? 1 : 0) - beyond);
  }
  return weights;
}

// The remap has no upwind dissipation to speak of, so it turns to the limiter at a third of the sweep's
// roughness.
inline constexpr double remap_caution = 3;

// The remap of fifth order, which passes over to the limited one where the gas is rough.
template <class G>
RAPID_LOOP void sharp_remap(const Line<along> line, const std::array<Real, 5> weights,
                            const Rows<along> mass_flux) {
  std::array<Previous<along>, G::fields> flux{};
  const auto inverses = [&](long n) {
    return std::array{1 / line(density, n), 1 / line(G::adiabatic ? G::energy : density, n)};
  };
  for_cells_prepared<along, 1>(-1, line.cells, inverses, [&](long n, const auto& per) {
    typename G::Cell leaving;
    typename G::Cell fourth;
    for (int f = 0; f < G::fields; ++f) {
      // Differences from the cell itself, so that a uniform gas stays so to the last bit.
      const auto at = [&](int offset) { return line(f, n, offset) - line(f, n); };
      leaving[f] = (weights[0] * at(-2) + weights[1] * at(-1) + line.courant * line(f, n)) +
                   (weights[3] * at(1) + weights[4] * at(2));
      fourth[f] = at(-2) + at(2) - 4 * (at(-1) + at(1));
    }
    const Vec rough =
        high_order::roughness_of<G>([&](int f) { return real(remap_caution) * fourth[f]; }, per[0], per[1]);
    if (!high_order::is_smooth(rough)) [[unlikely]] {
      std::array<Vec, 2 * G::fields + 1> cell;
      const std::array inverse{1 / line(density, n - 1), per[0], 1 / line(density, n + 1)};
      for (int f = 0; f < G::fields; ++f) {
        const auto at = [&](int offset) {
          return f == density ? line(f, n + offset) : line(f, n + offset) * inverse[offset + 1];
        };
        cell[f] = at(0);
        cell[G::fields + f] = half_slope<Limiter::van_leer>(at(0) - at(-1), at(1) - at(0));
      }
      cell.back() = per[0];
      const auto limited = limited_crossing<G::fields>(cell, line.courant);
      for (int f = 0; f < G::fields; ++f) leaving[f] = high_order::blend(leaving[f], limited[f], rough);
    }
    mass_flux.set(0, n, leaving[density]);
    for (int f = 0; f < G::fields; ++f) {
      const Vec gain = flux[f](leaving[f]) - leaving[f];
      if (n >= 0) line.out.set(f, n, line(f, n) + gain);
    }
  });
}

}  // namespace rapid::RAPID_VARIANT
