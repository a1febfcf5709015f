#include "rapid/hydro/metric.hpp"

#include <algorithm>
#include <cmath>

namespace rapid {
namespace {

Metric<double> interior_metric(const Fluid& fluid, Direction direction, int i, int k) {
  const Grid& grid = fluid.grid;
  const Background& cell = fluid.background(i, k);
  const double radius = grid.radius(i);
  const double length = grid.length(direction, i);
  const bool curved = direction == across && grid.cylindrical();
  const bool conserves = !turns_by_source(fluid);

  Metric<double> metric;
  for (const Side side : {inner, outer}) {
    const int step = side == outer ? 1 : -1;
    const int next_i = direction == across ? i + step : i;
    const Background& next = fluid.background(next_i, direction == vertical ? k + step : k);
    const double area = curved ? grid.edge_radius(i + side) / radius : 1;
    const double speed = 0.5 * (cell.speed + next.speed);
    const double mass = area * face_density(cell, next) / cell.density * speed / length;
    auto& face = metric.face[side];
    face[Layout::density] = mass;
    for (int d = 0; d < fluid.layout.components; ++d) face[Layout::momentum + d] = mass * speed / cell.speed;
    if (fluid.layout.adiabatic)
      face[fluid.layout.energy()] = mass * speed * speed / (cell.speed * cell.speed);
    if (conserves) {
      face[Layout::momentum + along] *= area;  // the lever arm
      const double change = 0.5 * (next.rotation * next.radius - cell.rotation * radius);
      metric.spin[side] = mass * change / (radius * cell.speed);
    }
  }

  // The difference of the background's pressure over the cell is what the side walls and gravity hold.
  const int normal = Layout::momentum + direction;
  metric.widening = curved ? cell.speed / radius : 0;
  metric.weight = metric.face[outer][normal] - metric.face[inner][normal] - metric.widening;
  metric.shear = background_shear(fluid, direction, i, k);
  metric.crossing = cell.speed / length;
  if (curved) {
    metric.weight += (cell.rotation - cell.equilibrium_rotation) *
                     (cell.rotation + cell.equilibrium_rotation) / (radius * cell.speed);
    // Ghost cells continue no pressure gradient, so a cell at a boundary feels half of it. It must feel half
    // of the Coriolis force that this balances too, or waves trapped along the boundary grow. With the
    // paper's variables the force also holds the equilibrium, and has to stay whole.
    const bool halved = fluid.scheme.angular_variable == AngularVariable::residual &&
                        grid.axes[along].present && (i == 0 || i == grid.cells(across) - 1);
    metric.coriolis = (halved ? 1 : 2) * cell.rotation / radius;
    metric.coarseness =
        std::min(std::pow(length * cell.equilibrium_rotation / (radius * cell.speed), 4), 1e6);
    metric.centrifugal = cell.speed / radius;
  }
  return metric;
}

Metric<double> mirror_image(const Metric<double>& metric) {
  Metric<double> image = metric.times<double>(-1);
  image.face = {metric.face[outer], metric.face[inner]};
  image.spin = {metric.spin[outer], metric.spin[inner]};
  image.crossing = metric.crossing;
  return image;
}

}  // namespace

Metric<double> ring_metric(const Fluid& fluid, Direction direction, int i, int k) {
  const int cells = fluid.grid.cells(direction);
  int& n = direction == across ? i : k;
  const Boundary boundary = fluid.boundaries[direction][n < 0 ? inner : outer];
  const bool mirrored = boundary == Boundary::reflecting && (n < 0 || n >= cells);
  if (boundary == Boundary::periodic) n = (n % cells + cells) % cells;
  if (mirrored) n = n < 0 ? -1 - n : 2 * cells - 1 - n;
  n = std::clamp(n, 0, cells - 1);
  const Metric<double> metric = interior_metric(fluid, direction, i, k);
  return mirrored ? mirror_image(metric) : metric;
}

double background_shear(const Fluid& fluid, Direction direction, int i, int k) {
  const int di = direction == across ? 1 : 0;
  const Background& lower = fluid.background(i - di, k - 1 + di);
  const Background& upper = fluid.background(i + di, k + 1 - di);
  return fluid.grid.radius(i) * (upper.rotation / upper.radius - lower.rotation / lower.radius) /
         (2 * fluid.grid.length(direction, i));
}

}  // namespace rapid
