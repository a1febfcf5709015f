// A uniform gas at rest, whose fields the section `initial` replaces. With a star it is a disk instead: see
// choose_problem in parameters/read_initial.cpp.
#include "rapid/problems/problem.hpp"

namespace rapid {
namespace {

InitialState start(const Values& values, const Setup& setup) {
  const double density = values.number("custom.density");
  const Primitive gas{density, {}, read_pressure(values, setup, "custom.pressure", density)};
  InitialState state;
  state.equilibrium = at_rest(gas.density, gas.pressure);
  state.gas = [gas](const Vector3& /*position*/) { return gas; };
  return state;
}

}  // namespace

Problem custom() {
  return {.name = "custom",
          .keys = {{"custom.{density,pressure}", Kind::number, "1", above(0),
                    "Of the gas at rest on which `initial` is laid. For `initial.file`, give typical values: "
                    "the floors are shares of them."}},
          .defaults = {},
          .start = start};
}

}  // namespace rapid
