#include "rapid/state/field_formula.hpp"

#include <algorithm>

namespace rapid {

std::vector<std::string> field_variables(const Grid& grid, const std::string& last) {
  std::vector<std::string> names = coordinate_names(grid);
  names.insert(names.end(), {"t", "density"});
  for (const Direction d : {azimuthal, radial, vertical})
    names.push_back(std::string("velocity_") + grid.name(d));
  if (!last.empty()) names.push_back(last);
  return names;
}

std::vector<double> field_arguments(const Grid& grid, const Vector3& position, double time,
                                    const Primitive& state) {
  std::vector<double> values;
  values.reserve(2 * position.size() + 1 + state_variables);
  append_coordinates(grid, position, values);
  const auto& [density, velocity, pressure] = state;
  values.insert(values.end(),
                {time, density, velocity[azimuthal], velocity[radial], velocity[vertical], pressure});
  return values;
}

void forbid_other_velocities(const Values& values, const std::string& section, const Grid& grid) {
  const std::vector<std::string> names = field_names(grid, false);
  for (const char* name :
       {"velocity_r", "velocity_phi", "velocity_theta", "velocity_x", "velocity_y", "velocity_z"}) {
    if (std::ranges::count(names, name) == 0)
      values.forbid(section + '.' + name, "gas on this grid has no such velocity");
  }
}

std::vector<std::string> field_names(const Grid& grid, bool with_pressure) {
  std::vector<std::string> names{"density"};
  for (int d = 0; d < grid.velocity_components(); ++d)
    names.push_back(std::string("velocity_") + grid.name(static_cast<Direction>(d)));
  if (with_pressure) names.emplace_back("pressure");
  return names;
}

}  // namespace rapid
