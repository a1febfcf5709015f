#include "rapid/mesh/grid.hpp"

#include <cmath>

namespace rapid {

double Axis::edge(int n) const {
  if (n == 0 || n == cells) return n == 0 ? min : max;
  if (spacing == Spacing::log) return min * std::pow(max / min, static_cast<double>(n) / cells);
  if (stretch) return stretch->position(static_cast<double>(n) / cells);
  // Counted from the middle, so that an axis about zero is its own mirror image to the last bit.
  return 0.5 * (min + max) + 0.5 * (max - min) * ((2.0 * n - cells) / cells);
}

double Axis::width(int n) const {
  return spacing == Spacing::uniform ? (max - min) / cells : edge(n + 1) - edge(n);
}

GeometryRules Grid::rules() const {
  if (geometry == Geometry::spherical) return spherical_geometry();
  return geometry == Geometry::cylindrical ? cylindrical_geometry() : cartesian_geometry();
}

bool Grid::is_symmetric() const {
  constexpr double rounding = 1e-12;
  return std::abs(axes[vertical].min + axes[vertical].max - 2 * midplane()) <= rounding * midplane();
}

Vector3 Grid::centre(int i, int j, int k) const {
  return {axes[azimuthal].centre(j), axes[radial].centre(i), axes[vertical].centre(k)};
}

Block Block::share(int part, int parts) const {
  const auto start = [&](int n) { return first + static_cast<int>(long{size()} * n / parts); };
  return {start(part), start(part + 1)};
}

}  // namespace rapid
