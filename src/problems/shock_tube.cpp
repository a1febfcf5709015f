// Two uniform states on either side of a membrane. On a cylindrical grid the membrane is a cylinder or a
// cone, and on a spherical one a sphere.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "rapid/problems/problem.hpp"

namespace rapid {
namespace {

// Exact at right angles, so that a tube along y or z is the same as one along x.
double cosine(double degrees) {
  const double value = std::cos(degrees * pi / 180);
  return std::fmod(degrees, 90) == 0 ? std::round(value) : value;
}

double dot(const Vector3& a, const Vector3& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

Vector3 read_normal(const Values& values, const Grid& grid) {
  const auto& axes = grid.axes;
  values.suggest("shock_tube.angle", !axes[azimuthal].present && axes[radial].present ? 90 : 0);
  values.suggest("shock_tube.elevation", axes[azimuthal].present || axes[radial].present ? 0 : 90);
  const double angle = grid.has_axis() ? 90 : values.number("shock_tube.angle");
  const double elevation = grid.is_angle(vertical) ? 0 : values.number("shock_tube.elevation");
  const Vector3 normal{cosine(elevation) * cosine(angle), cosine(elevation) * cosine(90 - angle),
                       cosine(90 - elevation)};
  for (const Direction direction : {azimuthal, radial, vertical}) {
    if (normal[direction] == 0 || axes[direction].present) continue;
    throw values.refusal(
        direction == vertical ? "shock_tube.elevation" : "shock_tube.angle",
        std::string("turns the tube towards ") + grid.name(direction) + ", but the grid has no such axis");
  }
  return normal;
}

Primitive read_state(const Values& values, const Setup& setup, const std::string& side,
                     const Vector3& normal) {
  const double density = values.number(side + ".density");
  const double speed = values.number(side + ".velocity");
  return {density,
          {speed * normal[0], speed * normal[1], speed * normal[2]},
          read_pressure(values, setup, side + ".pressure", density)};
}

InitialState start(const Values& values, const Setup& setup) {
  const Vector3 normal = read_normal(values, setup.grid);
  Vector3 middle{};
  Vector3 extent{};
  for (const Direction direction : {azimuthal, radial, vertical}) {
    const Axis& axis = setup.grid.axes[direction];
    middle[direction] = 0.5 * (axis.min + axis.max);
    extent[direction] = std::copysign(axis.max - axis.min, normal[direction]);
  }
  values.suggest("shock_tube.position", dot(middle, normal));
  const double position = values.number("shock_tube.position");
  // Cells centred on the membrane all go to the right, whichever way their distance is rounded.
  const double membrane = position - 1e-12 * dot(extent, normal);
  const Primitive left = read_state(values, setup, "shock_tube.left", normal);
  const Primitive right = read_state(values, setup, "shock_tube.right", normal);

  InitialState state;
  state.equilibrium = at_rest(std::max(left.density, right.density), std::max(left.pressure, right.pressure));
  state.gas = [=](const Vector3& place) { return dot(place, normal) < membrane ? left : right; };
  state.holds_inflow = true;
  return state;
}

}  // namespace

Problem shock_tube() {
  return {
      .name = "shock_tube",
      .keys =
          {{"shock_tube.angle", Kind::degrees, "", at_least(-360, 360),
            "Of the membrane's normal, from x towards y. By default along the grid's first axis. On a "
            "cylindrical or spherical grid the normal is radial."},
           {"shock_tube.elevation", Kind::degrees, "", at_least(-90, 90),
            "Of the normal, towards z. By default 0, or 90 if z is the only axis."},
           {"shock_tube.position", Kind::length, "", any(),
            "Of the membrane along its normal, from the origin. By default through the middle of the grid."},
           {"shock_tube.left.density", Kind::number, "1", above(0), "Behind the membrane."},
           {"shock_tube.right.density", Kind::number, "0.125", above(0), "Ahead of the membrane."},
           {"shock_tube.{left,right}.velocity", Kind::number, "0", any(), "Along the normal."},
           {"shock_tube.left.pressure", Kind::number, "1", above(0), "Behind it, in an adiabatic gas."},
           {"shock_tube.right.pressure", Kind::number, "0.1", above(0), "Ahead of it, in an adiabatic gas."}},
      .defaults = {{"boundaries.{r,theta,x,y,z}.{inner,outer}", "outflow"}},
      .start = start};
}

}  // namespace rapid
