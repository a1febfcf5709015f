// Accretion onto planets (Kley 1999).
#pragma once

#include "rapid/physics/operator.hpp"

namespace rapid {

// Gas that a planet has taken. Its momentum is that of the non-rotating frame, in the grid's Cartesian axes.
struct Accreted {
  double mass = 0;
  Vector3 momentum{};
};

// Removes from annulus i what of a fluid `planet` takes in `span`, and books it to the `account`.
// Threads call it at once, for different annuli; it returns quickly for those far from the planet.
Accreted accrete(Flow& flow, const Fluid& fluid, const Account& account, int i, const PointMass& planet,
                 double rate, double central_mass, double span);

// Gives a planet what it took from the whole disk in the step that has just been finished.
void add_accreted(PlanetSystem& system, int planet, const Accreted& gas);

Operator accretion();

}  // namespace rapid
