// A plane sound wave of small amplitude that travels along k: rho = density (1 + amplitude sin(k.x - c k t)).
#include <cmath>

#include "rapid/problems/problem.hpp"

namespace rapid {
namespace {

InitialState start(const Values& values, const Setup& setup) {
  // Without a wave the gas is uniform and at rest, which any grid can hold.
  const double amplitude = values.number("sound_wave.amplitude");
  if (amplitude != 0) require_geometry(values, setup, Geometry::cartesian);
  Vector3 k{};
  for (const Direction direction : {azimuthal, radial, vertical}) {
    const Axis& axis = setup.grid.axes[direction];
    if (!axis.present || setup.grid.has_axis()) continue;
    const double waves = values.number(std::string("sound_wave.waves.") + setup.grid.name(direction));
    k[direction] = 2 * pi * waves / (axis.max - axis.min);
  }
  const double wavenumber = std::hypot(k[0], k[1], k[2]);
  if (wavenumber == 0 && amplitude != 0)
    throw values.refusal("sound_wave.waves", "must not be 0 along every axis");

  const double gamma = setup.gas.gamma;
  if (gamma * amplitude >= 1)
    throw values.refusal("sound_wave.amplitude", "would make the pressure negative");
  const double density = values.number("sound_wave.density");
  values.suggest("sound_wave.pressure", density / gamma);
  const double pressure = read_pressure(values, setup, "sound_wave.pressure", density);
  const double sound_speed = std::sqrt(gamma * pressure / density);

  InitialState state;
  state.equilibrium = at_rest(density, pressure);
  state.gas = [=](const Vector3& x) {
    const double wave = amplitude * std::sin(k[0] * x[0] + k[1] * x[1] + k[2] * x[2]);
    const double u = wave == 0 ? 0 : sound_speed * wave / wavenumber;
    return Primitive{density * (1 + wave), {u * k[0], u * k[1], u * k[2]}, pressure * (1 + gamma * wave)};
  };
  return state;
}

}  // namespace

Problem sound_wave() {
  return {
      .name = "sound_wave",
      .keys = {{"sound_wave.amplitude", Kind::number, "1e-6", fraction(), "Of the density, over its mean."},
               {"sound_wave.waves.{x,y,z}", Kind::integer, "1", any(),
                "Wavelengths across the grid along each of its axes; negative to travel backwards."},
               {"sound_wave.density", Kind::number, "1", above(0), "The mean density."},
               {"sound_wave.pressure", Kind::number, "", above(0),
                "The mean pressure of an adiabatic gas. By default density/gamma, for a sound speed of 1."}},
      .defaults = {{"boundaries.{x,y,z}.{inner,outer}", "periodic"}},
      .start = start};
}

}  // namespace rapid
