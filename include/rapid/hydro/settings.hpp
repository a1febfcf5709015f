// What the gas solver needs to be told.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "rapid/mesh/fields.hpp"

namespace rapid {

enum class EquationOfState { locally_isothermal, adiabatic };

struct GasSettings {
  EquationOfState eos{};
  double gamma = 1;
  // The last resort after the positivity fallback, as fractions of the background's density and pressure.
  double density_floor = 0;
  double pressure_floor = 0;
  std::vector<std::string> tracers;  // names of the passive fields

  [[nodiscard]] bool adiabatic() const { return eos == EquationOfState::adiabatic; }
};

enum class Reconstruction { tvd, high_order };
enum class Limiter { minmod, van_leer, mc, superbee, mixed };
enum class FreezingSpeed { rounded, paper };
enum class AngularVariable { residual, angular_momentum, inertial_velocity, corotating_velocity };

struct SchemeSettings {
  Reconstruction reconstruction{};
  Limiter limiter = Limiter::van_leer;  // always van Leer's with high_order
  FreezingSpeed freezing_speed{};
  AngularVariable angular_variable{};
  double cfl = 0;
  bool orbital_advection = false;  // needs a rotating background and a periodic phi
  bool local_time_steps = false;
  Precision precision{};
};

enum class Boundary { periodic, reflecting, outflow, fixed, absorbing };
// Whether the gas beyond such a boundary is, or follows, the initial one.
constexpr bool holds_gas(Boundary kind) { return kind == Boundary::fixed || kind == Boundary::absorbing; }

enum Side : int { inner = 0, outer = 1 };

// Indexed [direction][side]. An absent axis is periodic. A rotating background needs a periodic phi.
using BoundarySettings = std::array<std::array<Boundary, 2>, 3>;

}  // namespace rapid
