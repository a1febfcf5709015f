// The coordinates (x, y, z).
#include "rapid/mesh/grid.hpp"

namespace rapid {
namespace {

RingShape shape(const Grid& grid, int i, int k) {
  const auto& [x, y, z] = grid.axes;
  return {.height = z.centre(k), .length = {x.width(0), y.width(i), z.width(k)}, .upward = {0, 0, 1}};
}

}  // namespace

GeometryRules cartesian_geometry() {
  return {.name = "cartesian",
          .axis_names = {"x", "y", "z"},
          .has_axis = false,
          .is_angle = {},
          .midplane = 0,
          .shape = shape,
          .place =
              [](const Vector3& position) {
                return Place{position[radial], position[vertical]};
              },
          .volume_coordinate = [](int /*direction*/, double coordinate) { return coordinate; },
          .to_cartesian = [](const Vector3& position) { return position; },
          .from_cartesian = [](const Vector3& point) { return point; }};
}

}  // namespace rapid
