// The stars and planets under their own gravity, without gas or grid.
//
// Motions are relative to the *centre*, in non-rotating axes. The centre is the star, or the barycentre of a
// binary. A planet is *held* on the Kepler orbit of its settings, or *free*.
#pragma once

#include <vector>

#include "rapid/physics/bodies.hpp"
#include "rapid/physics/kepler.hpp"

namespace rapid {

// Bodies attract each other as points. These softenings, far below the size of any planet or star, only keep
// round-off from changing the energy in a head-on pass.
inline constexpr double planet_softening = 1e-6;
inline constexpr double star_softening = 1e-9;

// What has changed a planet's angular momentum about z, m (x vy - y vx), summed over the time it was free.
struct TorqueIntegrals {
  double direct = 0;    // the pull of the gas on the planet
  double indirect = 0;  // the pull of the gas on the star
  double bodies = 0;    // the other planets, and a binary
  double growth = 0;    // brought by new mass, ramped or accreted
};

struct Orbit {
  Motion motion;
  bool free = false;
  // The mean anomaly that a held planet has gained by t = 0, or by the `epoch` if it follows formulas in
  // time.
  double first_anomaly = 0;
  double epoch = 0;     // the time of `motion`
  double accreted = 0;  // mass
  TorqueIntegrals torque;
};

struct Star {
  double mass = 0;
  Motion motion;
};

// A single star has a companion of zero mass.
std::array<Star, 2> stars_at(const StarSettings& star, double time);

// The acceleration that the stars give a body at `position`.
Vector3 stellar_gravity(const std::array<Star, 2>& stars, const Vector3& position);

double current_mass(const PlanetSettings& planet, const Orbit& orbit, double time);

// The mass in the planet's Kepler problem. The ramp is left out of it, so that a circle stays a circle. About
// a star that does not recoil, it is the star's alone.
double kepler_mass(const StarSettings& star, const PlanetSettings& planet, const Orbit& orbit);

// The mean anomaly that a held planet has gained on that of its settings.
double held_advance(const StarSettings& star, const PlanetSettings& planet, const Orbit& orbit, double time);

Motion held_motion(const StarSettings& star, const PlanetSettings& planet, const Orbit& orbit, double time);

// Moves every planet from `time` to `time + span`. Throws Error if an orbit is too tight to follow.
void drift(const BodySettings& settings, std::vector<Orbit>& orbits, double time, double span);

}  // namespace rapid
