// The high-order fluxes. Where the flow is smooth they are central, on six points, and each wave is damped at
// its own speed; where it is rough they pass over to TVD fluxes. docs/schemes.md gives the reasons.
#pragma once

#include "rapid/hydro/conservation_law.simd.hpp"
#include "rapid/hydro/roughness.simd.hpp"

namespace rapid::RAPID_VARIANT::high_order {

// Shear and entropy are damped at the speed of the gas, plus this share of the sound speed, which clears
// ripples two cells long out of gas at rest. Five times as much would blunt the horseshoe drag.
inline constexpr double least_flow = 0.002;
// Where entropy falls outward, a ripple in it grows each time that it is wound past the grid's scale and
// back. So it is damped at this times (dr / H)^2 of the sound speed too.
inline constexpr double coarse_entropy = 0.6;

// The weights of the sixth-order central flux, and of what makes it upwind to fifth or seventh order (Shu
// 1998), from the farthest pair of cells to the nearest. They are doubled, as the fluxes are.
inline constexpr std::array central{2. / 60, -16. / 60, 74. / 60};
using Upwinding = std::array<Real, 4>;
inline constexpr Upwinding fifth_order{0, real(2. / 60), real(-10. / 60), real(20. / 60)};
inline constexpr Upwinding seventh_order{real(-2. / 280), real(14. / 280), real(-42. / 280), real(70. / 280)};

// What the fluxes are made from, in each cell of a line. The primitive variables are in the places of the
// conserved ones: density, velocities and pressure.
template <class G, Course D>
struct Cells {
  using Cell = typename G::Cell;
  G gas;
  Rows<D> rows;
  Real drift;

  [[nodiscard]] RAPID_INLINE Vec primitive(int f, long n, int offset = 0) const { return rows(f, n, offset); }
  [[nodiscard]] RAPID_INLINE Vec flux(int f, long n, int offset = 0) const {
    return rows(G::fields + f, n, offset);
  }
  [[nodiscard]] RAPID_INLINE Vec sound_speed(long n, int offset = 0) const {
    return G::adiabatic ? rows(2 * G::fields, n, offset) : splat(1);
  }
  // The sum of the fluxes of two cells on either side of face n: 0 is the farthest pair, and 2 the nearest.
  [[nodiscard]] RAPID_INLINE Vec pair(int f, long n, int which) const {
    return flux(f, n, which - 2) + flux(f, n, 3 - which);
  }
  [[nodiscard]] Vec carrier(Vec velocity) const { return D == along ? velocity + drift : velocity; }

  RAPID_INLINE void set(long n, const Cell& q, const typename G::Scales& scales) const {
    const Transport<G, D> transport(gas, q, scales, drift);
    const Cell w = gas.primitive(q, scales[0]);
    for (int f = 0; f < G::fields; ++f) {
      rows.set(f, n, w[f]);
      rows.set(G::fields + f, n, transport.flux(f, transport.carrier, q[f]));
    }
    if constexpr (G::adiabatic) rows.set(2 * G::fields, n, gas.sound_speed(scales));
  }

  // The relaxing scheme's R = c q + F of cell n if `sign` is 1, and its L = c q - F if it is -1.
  [[nodiscard]] RAPID_INLINE Cell wave(long n, Real sign) const {
    const Cell w = cell_at<G>(rows, n);
    const Vec c = gas.freezing_speed(abs(carrier(w[momentum + D])), sound_speed(n));
    Cell q = gas.conserved(w);
    for (int f = 0; f < G::fields; ++f) q[f] = c * q[f] + sign * flux(f, n);
    return q;
  }
};

// The gas on face n, between the cells n and n + 1.
template <class G, Course D>
struct Face {
  RAPID_INLINE Face(const Cells<G, D>& cells, long n) {
    for (int f = 0; f < G::fields; ++f) w[f] = real(0.5) * (cells.primitive(f, n) + cells.primitive(f, n, 1));
    speed = abs(cells.carrier(w[momentum + D]));
    sound = speed + (G::adiabatic ? real(0.5) * (cells.sound_speed(n) + cells.sound_speed(n, 1)) : splat(1));
  }

  // From a `difference(f)` of each primitive variable. Those of the velocities are multiplied by the density.
  template <class Difference>
  [[nodiscard]] RAPID_INLINE typename G::Cell jump(Difference difference) const {
    typename G::Cell found;
#pragma GCC unroll 5
    for (int f = 0; f < G::fields; ++f)
      found[f] = f >= momentum && f < G::energy ? w[density] * difference(f) : difference(f);
    return found;
  }

  typename G::Cell w;  // primitive
  Vec speed;           // the speed of shear and entropy
  Vec sound;           // that of the faster sound wave
};

struct Diffusion {
  Vec sound, shear, entropy;
};

// The central flux of face n, plus a diffusion of the `jump` in the primitive variables. The jump is split
// into characteristic waves (Roe 1981): each has its own weight.
template <class G, Course D>
RAPID_INLINE typename G::Cell smooth_flux(const Cells<G, D>& cells, long n, const Face<G, D>& face,
                                          const typename G::Cell& jump, const Diffusion& weight) {
  // The weights are the last to be known, so they are the last to be used.
  typename G::Cell flux;
  for (int f = 0; f < G::fields; ++f) {
    const auto term = [&](int pair) { return real(central[pair]) * cells.pair(f, n, pair); };
    flux[f] = rounded(term(0)) + term(1) + term(2);
  }
  Vec mass = weight.sound * jump[density];
  if constexpr (G::adiabatic) {
    const Vec compression = jump[G::energy] * face.w[density] / (cells.gas.gamma * face.w[G::energy]);
    mass = weight.sound * compression + weight.entropy * (jump[density] - compression);
    flux[G::energy] += weight.sound * (jump[G::energy] * (1 / (cells.gas.gamma - 1)));
  }
  flux[density] += mass;
  for (int f = momentum; f < momentum + G::components; ++f) {
    const Vec friction = (f == momentum + D ? weight.sound : weight.shear) * jump[f];
    flux[f] = flux[f] + friction + face.w[f] * mass;
    if constexpr (G::adiabatic) flux[G::energy] += face.w[f] * (friction + real(0.5) * face.w[f] * mass);
  }
  return flux;
}

// For a linear wave, the half step is the Taylor series q + dt q' / 2 + dt^2 q'' / 6 + dt^3 q''' / 24, which
// makes the whole step of fourth order in time. Without the last term, a step damps a wave as the cube of its
// Courant number. With all of it, the step is just unstable, so it has this share.
inline constexpr double fourth_order_share = 0.9;

// The half step's flux; of first order where the flow is rough. `courant` is c0 dt / dx.
template <class G, Course D>
RAPID_INLINE typename G::Cell half_step_flux(const Cells<G, D>& cells, long n, Vec roughness,
                                             OfRings<D> courant) {
  const Face<G, D> face(cells, n);
  // The third term diffuses each wave of speed s by s^2 dt / 3.
  auto jump = face.jump([&](int f) { return cells.primitive(f, n) - cells.primitive(f, n, 1); });
  // The last has the curvature of the flux in place of that jump. Shear, which is slow, does without.
  const auto curvature = [&](int f) { return cells.pair(f, n, 1) - cells.pair(f, n, 2); };
  const auto relative = [&](int f) { return curvature(f) - face.w[f] * curvature(density); };
  const OfRings<D> scale = real(fourth_order_share / 8) * courant;
  jump[density] += scale * curvature(density);
  jump[momentum + D] += scale * relative(momentum + D);
  if constexpr (G::adiabatic) {
    Vec heat = curvature(G::energy);
    for (int f = momentum; f < G::energy; ++f) heat -= real(0.5) * face.w[f] * (curvature(f) + relative(f));
    jump[G::energy] += scale * (cells.gas.gamma - 1) * heat;
  }
  const OfRings<D> weight = real(2. / 3) * courant;
  const Vec carried = weight * face.speed * face.speed;
  auto flux = smooth_flux(cells, n, face, jump, {weight * face.sound * face.sound, carried, carried});
  if (is_smooth(roughness)) [[likely]]
    return flux;
  const auto right = cells.wave(n, 1);
  const auto left = cells.wave(n + 1, -1);
  for (int f = 0; f < G::fields; ++f) flux[f] = blend(flux[f], right[f] - left[f], roughness);
  return flux;
}

// The flux of a rough face: van Leer's, except that the velocities along the face ride on the mass flux. That
// keeps shocks from diffusing the vortensity of the gas that passes through them. Their kinetic energy must
// ride with them: if it diffused, supersonic shear would pump heat from one cell into the next.
template <class G, Course D>
RAPID_INLINE typename G::Cell rough_flux(const Cells<G, D>& cells, long n) {
  const auto wave = [&](long cell, Real sign) {
    auto part = cells.wave(cell, sign);
    for (int f = momentum; G::adiabatic && f < momentum + G::components; ++f) {
      if (f != momentum + D) part.back() -= real(0.5) * cells.primitive(f, cell) * part[f];
    }
    return part;
  };
  const std::array right{wave(n - 1, 1), wave(n, 1), wave(n + 1, 1)};
  const std::array left{wave(n, -1), wave(n + 1, -1), wave(n + 2, -1)};
  typename G::Cell flux;
  for (int f = 0; f < G::fields; ++f) {
    flux[f] =
        limited_flux<Limiter::van_leer>(right[1][f], right[1][f] - right[0][f], right[2][f] - right[1][f],
                                        left[1][f], left[1][f] - left[0][f], left[2][f] - left[1][f]);
  }
  for (int f = momentum; f < momentum + G::components; ++f) {
    if (f == momentum + D) continue;
    const auto upwind = [&](int offset) {
      return flux[density] > 0 ? cells.primitive(f, n + offset) : cells.primitive(f, n + 1 - offset);
    };
    const Vec velocity =
        upwind(0) + half_slope<Limiter::van_leer>(upwind(0) - upwind(-1), upwind(1) - upwind(0));
    if constexpr (G::adiabatic) flux[G::energy] += real(0.5) * flux[density] * velocity * velocity;
    flux[f] = flux[density] * velocity;
  }
  return flux;
}

// The full step's fluxes. Waves are `wound_up` across the rings of a disk; elsewhere all axes are treated
// alike.
template <class G, Course D>
RAPID_LOOP void fluxes(const Cells<G, D> cells, const Line<D> line, const Rows<D> roughness,
                       const Rows<D> out, bool wound_up) {
  const Upwinding upwinding = D == across && wound_up ? seventh_order : fifth_order;
  for_cells<D>(line.first(fallback_rounds) - 1, line.last(fallback_rounds), [&](long n) {
    const Vec rough = max(max(roughness(0, n, -1), roughness(0, n, 1)), roughness(0, n));
    const Vec least = D == along ? splat(least_upwinding)
                                 : splat(max(line.metric(n).upwinding, line.metric(n + 1).upwinding));
    const Vec share = min(least + rough * real(1 / fully_rough), splat(1));
    const Face<G, D> face(cells, n);
    const auto jump = face.jump([&](int f) {
      constexpr int pairs = dissipation_pairs(D);
      Vec sum{};
#pragma GCC unroll 4
      for (int pair = 0; pair < pairs; ++pair)
        sum += upwinding[upwinding.size() - pairs + pair] *
               (cells.primitive(f, n, 1 - pairs + pair) - cells.primitive(f, n, pairs - pair));
      return sum;
    });
    // Behind a strong shock, ripples of shear and entropy would set an adiabatic gas ringing.
    const Vec behind_shock = G::adiabatic ? min(rough * real(1 / fully_rough), splat(1)) : Vec{};
    const Vec for_shear = face.speed + (real(least_flow) + behind_shock) * face.sound;
    const Vec for_entropy =
        D == across ? for_shear + real(coarse_entropy) * line.metric(n).coarseness * face.sound : for_shear;
    auto flux = smooth_flux(cells, n, face, jump, {share * face.sound, for_shear, for_entropy});
    if (!is_smooth(rough)) {
      const auto limited = rough_flux(cells, n);
      for (int f = 0; f < G::fields; ++f) flux[f] = blend(flux[f], limited[f], rough);
    }
    for (int f = 0; f < G::fields; ++f) out.set(f, n, flux[f]);
  });
}

}  // namespace rapid::RAPID_VARIANT::high_order
