// The equation of state, on a vector of cells in stored units (see state/flow.hpp).
#pragma once

#include <array>

#include "rapid/mesh/vector.simd.hpp"
#include "rapid/scheme/settings.hpp"

namespace rapid::RAPID_VARIANT {

inline constexpr int density = Layout::density;
inline constexpr int momentum = Layout::momentum;

// Gas is hypersonic where more than this share of its energy is kinetic: from Mach 3.8, if gamma is 1.4. An
// error of the kinetic energy is then over four times as large a share of the heat.
inline constexpr double hypersonic_share = 0.8;

template <int Components, bool Adiabatic>
struct Gas {
  static constexpr int components = Components;
  static constexpr bool adiabatic = Adiabatic;
  static constexpr int energy = Layout{Components, Adiabatic}.energy();
  static constexpr int fields = Layout{Components, Adiabatic}.first_tracer();
  using Cell = std::array<Vec, fields>;

  Real gamma;
  Real corner;  // the freezing speed is rounded off for |u| < corner * c_s

  static Cell read(const Real* ring, long stride) {
    Cell q;
    for (int f = 0; f < fields; ++f) q[f] = load(ring + f * stride);
    return q;
  }
  static void write(Real* ring, long stride, const Cell& q) {
    for (int f = 0; f < fields; ++f) store(ring + f * stride, q[f]);
  }

  // Half the square of the momentum: the kinetic energy times the density.
  static Vec half_square(const Cell& q) {
    Vec square = q[momentum] * q[momentum];
    for (int d = 1; d < components; ++d) square += q[momentum + d] * q[momentum + d];
    return real(0.5) * square;
  }

  // The thermal energy of an adiabatic gas.
  static Vec heat(const Cell& q) { return q[energy] - half_square(q) / q[density]; }
  // Positive where it is hypersonic, or has no heat left.
  static Vec hypersonic(const Cell& q) {
    return half_square(q) - real(hypersonic_share) * q[energy] * q[density];
  }

  // `inverse_density` is 1 / density, which the callers have at hand.
  [[nodiscard]] Vec pressure(const Cell& q, Vec inverse_density) const {
    if constexpr (adiabatic) return (gamma - 1) * (q[energy] - half_square(q) * inverse_density);
    return q[density];
  }

  // The slow part of the arithmetic: 1 / density, and for an adiabatic gas c_s and 1 / c_s.
  using Scales = std::array<Vec, adiabatic ? 3 : 1>;
  [[nodiscard]] Scales scales(const Cell& q) const {
    const Vec inverse_density = 1 / q[density];
    if constexpr (adiabatic) {
      // (rho c_s)^2 needs no division, so its root need not wait for one.
      const Vec square = max(gamma * (gamma - 1) * (q[energy] * q[density] - half_square(q)),
                             splat(single ? 1e-32 : 1e-200));
      const Vec inverse = inverse_sqrt(square);
      return {inverse_density, square * inverse_density * inverse, q[density] * inverse};
    } else {
      return {inverse_density};
    }
  }

  static Vec sound_speed(const Scales& scale) { return adiabatic ? scale[adiabatic ? 1 : 0] : splat(1); }

  // c = |u| + c_s, with the corner at u = 0 rounded off by a parabola.
  [[nodiscard]] Vec freezing_speed(Vec speed, Vec sound, Vec inverse_sound) const {
    const Vec gap = max(corner * sound - speed, Vec{});
    return speed + sound + gap * (adiabatic ? gap * inverse_sound : gap);
  }
  [[nodiscard]] Vec freezing_speed(Vec speed, Vec sound) const {
    return freezing_speed(speed, sound, 1 / sound);
  }
  [[nodiscard]] Vec freezing_speed(Vec speed, const Scales& scale) const {
    return freezing_speed(speed, sound_speed(scale), scale.back());
  }

  // The density, the velocities and the pressure, in the places of the conserved fields; and back.
  [[nodiscard]] Cell primitive(Cell q, Vec inverse_density) const {
    if constexpr (adiabatic) q[energy] = pressure(q, inverse_density);
    for (int d = 0; d < components; ++d) q[momentum + d] *= inverse_density;
    return q;
  }
  [[nodiscard]] Cell conserved(Cell w) const {
    if constexpr (adiabatic) w[energy] = w[energy] * (1 / (gamma - 1)) + w[density] * half_square(w);
    for (int d = 0; d < components; ++d) w[momentum + d] *= w[density];
    return w;
  }
};

}  // namespace rapid::RAPID_VARIANT
