// The high-order fluxes. They are linear, on six points, and nearly free of dissipation where the flow is
// smooth, and pass over to TVD fluxes where it is rough. docs/schemes.md gives the reasons for each choice.
#pragma once

#include "rapid/hydro/reconstruction.simd.hpp"

namespace rapid::RAPID_VARIANT::high_order {

// Roughness is the square of a third difference, relative to the gas there.
inline constexpr double tvd_begins = 0.05 * 0.05;
inline constexpr double fully_rough = 0.3 * 0.3;
inline constexpr double least_upwinding = 0.15;
// A grid that barely resolves the scale height counts as rough, by this times (dr / H)^4.
inline constexpr double coarse_grid = 0.1;

// The weights of the sixth-order central flux, and what makes it the fifth-order upwind one.
inline constexpr std::array central{1. / 60, -8. / 60, 37. / 60};    // and the same in reverse
inline constexpr std::array upwinding{1. / 60, -5. / 60, 10. / 60};  // and their negatives in reverse

template <Direction D, int Count>
RAPID_INLINE Vec linear_flux(const Waves<D, Count>& waves, int f, long n, const std::array<Vec, 6>& weights) {
  // Two short sums rather than one long one, for the processor to work on side by side.
  const auto three = [&](int first) {
    return weights[first] * waves.upwind(f, n, first - 2) +
           weights[first + 1] * waves.upwind(f, n, first - 1) +
           weights[first + 2] * waves.upwind(f, n, first);
  };
  return three(0) + three(3);
}

template <class G, Direction D>
RAPID_LOOP void find_roughness(const Line<D> q, const Rows<D> roughness) {
  const auto volumes = [&](long n) {
    const auto inverse = [&](int f) { return 1 / min(q(f, n), q(f, n + 1)); };
    return std::array{inverse(density), inverse(G::adiabatic ? G::energy : density)};
  };
  for_cells_prepared<D, 2>(1 - sweep_reach(true), q.cells + sweep_reach(true) - 2, volumes,
                           [&](long n, const auto& per) {
                             const auto square = [&](int f) {
                               const Vec third = q(f, n + 2) - q(f, n - 1) - 3 * (q(f, n + 1) - q(f, n));
                               return third * third;
                             };
                             Vec motion = square(momentum);
                             for (int d = 1; d < G::components; ++d) motion += square(momentum + d);
                             Vec rough = (square(density) * per[0] + motion * per[1]) * per[0];
                             if constexpr (G::adiabatic) rough += square(G::energy) * per[1] * per[1];
                             if constexpr (D == across) rough += real(coarse_grid) * q.metric[n].coarseness;
                             roughness.set(0, n, rough);
                           });
}

// The share of the TVD scheme in a face's flux.
inline Vec tvd_share(Vec roughness) {
  return clamp((roughness - real(tvd_begins)) * real(1 / (fully_rough - tvd_begins)), 0, 1);
}

// The half step is central, with the diffusion (2/3) c dt/dx that makes the whole step third order in time.
// Where the flow is rough it is the first-order one.
inline std::array<Vec, 6> half_step_weights(Vec roughness, Vec courant) {
  const Vec smooth = 1 - tvd_share(roughness);
  const Vec far = smooth * real(central[0]);
  const Vec near = smooth * real(central[1]);
  const Vec downwind = smooth * (real(central[2]) - real(1. / 3) * courant);
  return {far, near, 1 - smooth * real(2 * (central[0] + central[1])) - downwind, downwind, near, far};
}

template <class G, Direction D>
constexpr bool is_transverse(int f) {
  return f >= momentum && f < momentum + G::components && f != momentum + D;
}

// The flux of a rough face: van Leer's, except that the velocities along the face ride on the mass flux. That
// keeps shocks from diffusing the vortensity of the gas that passes through them.
template <class G, Direction D>
RAPID_INLINE typename G::Cell rough_flux(const Waves<D, G::fields>& waves, long n) {
  typename G::Cell flux;
  for (int f = 0; f < G::fields; ++f) {
    if (!G::adiabatic && is_transverse<G, D>(f)) continue;
    const Vec right = waves.right(f, n);
    const Vec left = waves.left(f, n + 1);
    flux[f] =
        limited_flux<Limiter::van_leer>(right, right - waves.right(f, n - 1), waves.right(f, n + 1) - right,
                                        left, left - waves.left(f, n), waves.left(f, n + 2) - left);
  }
  // A wave going with the gas is its density, or its momentum, times one and the same speed.
  const auto upwind = [&](int f, int offset) {
    return flux[density] > 0 ? waves.right(f, n + offset) : waves.left(f, n + 1 - offset);
  };
  const std::array volume{1 / upwind(density, -1), 1 / upwind(density, 0), 1 / upwind(density, 1)};
  for (int f = momentum; f < momentum + G::components; ++f) {
    if (!is_transverse<G, D>(f)) continue;
    const Vec u = upwind(f, 0) * volume[1];
    const Vec velocity =
        u + half_slope<Limiter::van_leer>(u - upwind(f, -1) * volume[0], upwind(f, 1) * volume[2] - u);
    if constexpr (G::adiabatic) flux[G::energy] += velocity * (flux[density] * velocity - flux[f]);
    flux[f] = flux[density] * velocity;
  }
  return flux;
}

// The flux of a smooth face. Sound waves get the share `for_sound` of the upwind dissipation. The velocities
// along the face get all of it, or shear would wind up to the grid's scale and come back as leading waves,
// which grow.
template <class G, Direction D>
RAPID_INLINE typename G::Cell smooth_flux(const Waves<D, G::fields>& waves, long n, Vec for_sound) {
  typename G::Cell flux;
  typename G::Cell dissipation;
  for (int f = 0; f < G::fields; ++f) {
    for (int point = 0; point < 3; ++point) {
      const Vec before = waves.upwind(f, n, point - 2);
      const Vec after = waves.upwind(f, n, 3 - point);
      flux[f] = point == 0 ? real(central[0]) * (before + after)
                           : flux[f] + real(central[point]) * (before + after);
      dissipation[f] = point == 0 ? real(upwinding[0]) * (before - after)
                                  : dissipation[f] + real(upwinding[point]) * (before - after);
    }
    flux[f] += for_sound * dissipation[f];
  }
  const auto on_face = [&](int f) { return waves.right(f, n) + waves.left(f, n + 1); };
  for (int f = momentum; f < momentum + G::components; ++f) {
    if (!is_transverse<G, D>(f)) continue;
    const Vec velocity = on_face(f) / on_face(density);
    const Vec friction = (1 - for_sound) * (dissipation[f] - velocity * dissipation[density]);
    flux[f] += friction;
    if constexpr (G::adiabatic) flux[G::energy] += velocity * friction;
  }
  return flux;
}

// The full step's fluxes.
template <class G, Direction D>
RAPID_LOOP void fluxes(const Waves<D, G::fields> waves, const Rows<D> roughness, int cells,
                       const Rows<D> flux) {
  for_cells<D>(-fallback_rounds - 1, cells + fallback_rounds, [&](long n) {
    const Vec rough = max(max(roughness(0, n - 1), roughness(0, n + 1)), roughness(0, n));
    const auto smooth =
        smooth_flux<G>(waves, n, min(real(least_upwinding) + rough * real(1 / fully_rough), splat(1)));
    for (int f = 0; f < G::fields; ++f) flux.set(f, n, smooth[f]);
    if (!any_positive(rough - real(tvd_begins))) [[likely]]
      return;
    const Vec share = tvd_share(rough);
    const auto limited = rough_flux<G>(waves, n);
    for (int f = 0; f < G::fields; ++f)
      flux.set(f, n, share > 0 ? (1 - share) * flux(f, n) + share * limited[f] : flux(f, n));
  });
}

}  // namespace rapid::RAPID_VARIANT::high_order
