// Shear layers along x. Both are laid out on the unit square, and stretched to fill the grid.
#include <cmath>

#include "rapid/problems/problem.hpp"

namespace rapid {
namespace {

double across_box(const Axis& axis, double coordinate) {
  return (coordinate - axis.min) / (axis.max - axis.min);
}

// McNally, Lyra & Passy (2012): a dense band between two smooth layers.
Primitive smooth_layers(double x, double y, double amplitude, double pressure) {
  constexpr double thickness = 0.025;
  const double distance = std::abs(y - 0.5) - 0.25;
  const double tail = 0.5 * std::exp(-std::abs(distance) / thickness);
  const double band = distance > 0 ? tail : 1 - tail;
  return {1 + band, {0.5 - band, amplitude * std::sin(4 * pi * x), 0}, pressure};
}

// Mudryk & Murray: light gas moving left over heavy gas moving right, with a rippled interface.
Primitive sharp_layer(double x, double y, double amplitude, double pressure) {
  const bool upper = y > 0.5 + amplitude * std::sin(2 * pi * x);
  return upper ? Primitive{0.9, {-1, 0, 0}, pressure} : Primitive{1.1, {1, 0, 0}, pressure};
}

InitialState start(const Values& values, const Setup& setup) {
  require_geometry(values, setup, Geometry::cartesian);
  require_axis(values, setup, azimuthal);
  require_axis(values, setup, radial);
  const bool sharp = values.word("kelvin_helmholtz.profile") == "sharp";
  if (sharp) values.suggest_word("boundaries.y.{inner,outer}", "reflecting");
  values.suggest("kelvin_helmholtz.pressure", sharp ? 13 * 13 / setup.gas.gamma : 2.5);
  const double largest_density = sharp ? 1.1 : 2;
  const double pressure = read_pressure(values, setup, "kelvin_helmholtz.pressure", largest_density);
  const double amplitude = values.number("kelvin_helmholtz.amplitude");

  InitialState state;
  state.equilibrium = at_rest(largest_density, pressure);
  state.gas = [=, axes = setup.grid.axes](const Vector3& position) {
    const double x = across_box(axes[azimuthal], position[azimuthal]);
    const double y = across_box(axes[radial], position[radial]);
    return (sharp ? sharp_layer : smooth_layers)(x, y, amplitude, pressure);
  };
  return state;
}

}  // namespace

Problem kelvin_helmholtz() {
  return {
      .name = "kelvin_helmholtz",
      .keys =
          {{"kelvin_helmholtz.profile", Kind::choice, "smooth", one_of({"smooth", "sharp"}),
            "The layers of McNally, Lyra & Passy, or the interface of Mudryk & Murray, which has walls in y "
            "by default."},
           {"kelvin_helmholtz.amplitude", Kind::number, "0.01", any(),
            "Of the seed: u_y if smooth; the interface's displacement over the box's height if sharp."},
           {"kelvin_helmholtz.pressure", Kind::number, "", above(0),
            "Of an adiabatic gas. By default 2.5 if smooth, and 169/gamma (Mach 1/13) if sharp."}},
      .defaults = {{"boundaries.{x,y,z}.{inner,outer}", "periodic"}},
      .start = start};
}

}  // namespace rapid
