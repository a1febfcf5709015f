#include "rapid/keys/ring_profile.hpp"

#include <algorithm>

namespace rapid {

RingProfile read_ring_profile(const Values& values, const std::string& key, const Grid& grid) {
  if (!grid.has_axis()) return {values.formula(key, {}).number()};
  const Axis& radial = grid.axes[across];
  const RadialProfile profile = read_radial_profile(values, key, radial);
  if (!profile.varies()) return {profile.number()};
  double largest = 0;
  for (int i = 0; i < radial.cells; ++i) largest = std::max(largest, profile(radial.centre(i)));
  // Away from the midplane, a spherical grid comes nearer to the axis.
  for (int k = 0; k < grid.cells(vertical); ++k)
    largest = std::max(largest, profile.formula.checked(grid.shape(0, k).radius));
  if (largest == 0) return {};
  return {largest, [=](double r) { return profile(r) / largest; }};
}

}  // namespace rapid
