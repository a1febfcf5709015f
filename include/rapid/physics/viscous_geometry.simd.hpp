// The factors by which the grid, the background and nu enter the viscous step of one ring.
#pragma once

#include "rapid/physics/stress.simd.hpp"
#include "rapid/physics/viscosity.hpp"
#include "rapid/state/metric.hpp"

namespace rapid::RAPID_VARIANT {

// The upper face of ring (i, k) in direction d.
inline Face<Real> upper_face(const Flow& flow, Direction direction, int i, int k) {
  const Background& lower = flow.background(i, k);
  const Background& upper =
      flow.background(direction == radial ? i + 1 : i, direction == vertical ? k + 1 : k);
  const double radius = i < 0 || k < 0 ? upper.radius * upper.lever[direction][inner]
                                       : lower.radius * lower.lever[direction][outer];
  Face<Real> face{.per_length = {},
                  .shear = {},
                  .radius = real(radius),
                  .curvature = {},
                  .bend = real(0.5 * (lower.bend + upper.bend))};
  for (const Direction d : {radial, vertical}) {
    face.per_length[d] = real(2 / (lower.length[d] + upper.length[d]));
    face.curvature[d] = real(0.5 * (lower.outward[d] + upper.outward[d]) / radius);
  }
  face.per_length[azimuthal] = real(lower.radius / (radius * lower.length[azimuthal]));
  if (direction == azimuthal) {
    for (const Direction d : {radial, vertical}) face.shear[d] = real(background_shear(flow, d, i, k));
  } else {
    face.shear[direction] = real(radius * (upper.rotation / upper.radius - lower.rotation / lower.radius) *
                                 face.per_length[direction]);
  }
  return face;
}

// What a unit of stress on one face adds to each momentum and to the energy of ring (i, k), in a unit of
// time.
template <int Components>
std::array<Real, Components + 1> stress_gains(const Flow& flow, const Viscosity& viscosity, Direction d,
                                              Side side, int i, int k) {
  const Background& cell = flow.background(i, k);
  const int step = side == outer ? 1 : -1;
  const Background& next = flow.background(d == radial ? i + step : i, d == vertical ? k + step : k);
  const double gain = step * viscosity.at(d, side, i, k) * cell.area[d][side] * face_density(cell, next) /
                      (cell.density * cell.speed * cell.length[d]);
  std::array<Real, Components + 1> gains;
  gains.fill(real(gain));
  gains[azimuthal] = real(gain * cell.lever[d][side]);
  if (Components == 3 && d == radial) gains[vertical] = real(gain * cell.vertical_lever(side));
  gains[Components] = real(gain / cell.speed);
  return gains;
}

template <int Components>
StressWeights<Real, Components> stress_weights(const Flow& flow, const Viscosity& viscosity, int i, int k) {
  const Background& cell = flow.background(i, k);
  const double per_stress = 0.5 * viscosity.at(azimuthal, inner, i, k) / cell.speed;
  StressWeights<Real, Components> weights{};
  for (int d = 0; d < Components; ++d) {
    for (const Side side : {inner, outer})
      weights.gains[d][side] = stress_gains<Components>(flow, viscosity, Direction(d), side, i, k);
    if (d == azimuthal) continue;
    if (flow.layout.adiabatic)
      weights.heating[d] = real(per_stress * background_shear(flow, Direction(d), i, k) / cell.speed);
    weights.hoops[d] = real(per_stress * cell.outward[d] / cell.radius);
  }
  weights.arch = real(per_stress * cell.bend);
  return weights;
}

}  // namespace rapid::RAPID_VARIANT
