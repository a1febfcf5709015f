#include "rapid/problems/problem.hpp"

#include <cmath>

namespace rapid {

double read_pressure(const Values& values, const Setup& setup, const std::string& key, double density) {
  if (setup.gas.adiabatic()) return values.number(key);
  const double sound_speed = values.number("gas.sound_speed");
  return density * sound_speed * sound_speed;
}

std::function<Equilibrium(double, double)> at_rest(double density, double pressure) {
  const Equilibrium uniform{.density = density, .sound_speed = std::sqrt(pressure / density)};
  return [uniform](double /*r*/, double /*z*/) { return uniform; };
}

double period(const Values& values, const Grid& grid, Direction direction) {
  const Axis& axis = grid.axes[direction];
  const std::string key = std::string("boundaries.") + grid.name(direction) + ".inner";
  return axis.present && values.word(key) == "periodic" ? axis.max - axis.min : 0;
}

void require_geometry(const Values& values, const Setup& setup, Geometry geometry) {
  if (setup.grid.geometry == geometry) return;
  const std::string needed = Grid{geometry, {}}.rules().name;
  throw values.refusal("grid.geometry", "the problem " + values.word("problem") + " needs " + needed);
}

void require_axis(const Values& values, const Setup& setup, Direction direction) {
  if (setup.grid.axes[direction].present) return;
  throw values.refusal(std::string("grid.") + setup.grid.name(direction),
                       "is missing, and the problem " + values.word("problem") + " needs this axis");
}

}  // namespace rapid
