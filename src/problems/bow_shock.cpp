// A uniform stream that comes from phi = 0 and meets a cylinder, the grid's inner wall.
#include <cmath>

#include "rapid/problems/problem.hpp"

namespace rapid {
namespace {

InitialState start(const Values& values, const Setup& setup) {
  require_geometry(values, setup, Geometry::cylindrical);
  require_axis(values, setup, azimuthal);
  const double density = values.number("bow_shock.density");
  const double pressure = read_pressure(values, setup, "bow_shock.pressure", density);
  const double speed = values.number("bow_shock.mach") * std::sqrt(setup.gas.gamma * pressure / density);

  InitialState state;
  state.equilibrium = at_rest(density, pressure);
  state.gas = [=](const Vector3& position) {
    const double phi = position[azimuthal];
    return Primitive{density, {speed * std::sin(phi), -speed * std::cos(phi), 0}, pressure};
  };
  state.holds_inflow = true;
  return state;
}

}  // namespace

Problem bow_shock() {
  return {
      .name = "bow_shock",
      .keys = {{"bow_shock.mach", Kind::number, "3", at_least(0), "Mach number of the stream."},
               {"bow_shock.density", Kind::number, "5/3", above(0), "Of the stream."},
               {"bow_shock.pressure", Kind::number, "1", above(0), "Of the stream, in an adiabatic gas."}},
      .defaults = {{"grid.geometry", "cylindrical"}, {"boundaries.r.outer", "outflow"}},
      .start = start};
}

}  // namespace rapid
