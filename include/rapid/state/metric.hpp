// The metric of each ring, from the grid and the background.
#pragma once

#include "rapid/scheme/metric.hpp"
#include "rapid/state/flow.hpp"

namespace rapid {

// The metric of ring (i, k), for a radial or a vertical sweep. An index beyond a boundary gives that of the
// ghost ring there.
Metric<double> ring_metric(const Flow& flow, Direction direction, int i, int k);

// The cells that lie between ring n of a line and the nearest edge that is neither a wall nor periodic.
int cells_to_open_edge(const Flow& flow, Direction direction, int n);

// The background's density on a face. The harmonic mean never exceeds twice that of either cell, so even an
// unresolved stratification cannot break the Courant condition.
inline double face_density(const Background& a, const Background& b) {
  return 2 / (1 / a.density + 1 / b.density);
}

// r times the gradient of the stored rotation's angular velocity, at the centre of ring (i, k).
double background_shear(const Flow& flow, Direction direction, int i, int k);

}  // namespace rapid
