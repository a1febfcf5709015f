// Gravity on a grid whose rings have one cell. Such a cell stands for its whole circle, so each pull is its
// mean over the azimuth, and there is no torque.
#pragma once

#include "rapid/physics/planets.hpp"

namespace rapid {

// An acceleration away from the axis, and along it.
struct MeridionalPull {
  double outward = 0;
  double upward = 0;
};

// Of all the bodies of the field, without its indirect terms.
MeridionalPull pull_on_ring(const RingShape& ring, const GravityField& field, const Grid& grid);

// The Cartesian acceleration of a body by a ring of unit mass.
Vector3 pull_of_ring(const RingShape& ring, const PointMass& body);

}  // namespace rapid
