// Formulas for the fields of a fluid: in the coordinates, the time, and that fluid's own values.
#pragma once

#include "rapid/keys/formula.hpp"
#include "rapid/state/initial_state.hpp"

namespace rapid {

// The coordinates, t, density, the three velocities, and `last` unless that is empty: the gas's pressure, or
// for dust the gas's density.
std::vector<std::string> field_variables(const Grid& grid, const std::string& last);
inline constexpr int state_variables = 5;  // the most that follow t

// Their values. The last one is `state.pressure`.
std::vector<double> field_arguments(const Grid& grid, const Vector3& position, double time,
                                    const Primitive& state);

// Field f of a state, in the order of the Layout of a fluid with that many velocities.
inline double& field_of(Primitive& state, int components, int f) {
  return f == 0 ? state.density : f <= components ? state.velocity[f - 1] : state.pressure;
}

// The names of those fields.
std::vector<std::string> field_names(const Grid& grid, bool with_pressure);

// Refuses a key of that section which names a velocity that the grid lacks.
void forbid_other_velocities(const Values& values, const std::string& section, const Grid& grid);

}  // namespace rapid
