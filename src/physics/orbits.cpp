#include "rapid/physics/orbits.hpp"

#include <cmath>

#include "rapid/physics/vectors.hpp"

namespace rapid {

std::array<Star, 2> stars_at(const StarSettings& star, double time) {
  const CompanionSettings& companion = star.companion;
  if (companion.mass == 0) return {Star{star.mass, {}}, Star{}};
  const double total = star.central_mass();
  const Motion apart = motion_on({total, companion.separation, companion.eccentricity},
                                 mean_motion(total, companion.separation) * time);
  const auto share = [&](double part) { return Motion{part * apart.position, part * apart.velocity}; };
  return {Star{star.mass, share(-companion.mass / total)}, Star{companion.mass, share(star.mass / total)}};
}

Vector3 stellar_gravity(const std::array<Star, 2>& stars, const Vector3& position) {
  Vector3 gravity{};
  for (const Star& star : stars) {
    if (star.mass > 0) gravity += attraction(star.mass, star.motion.position - position, star_softening);
  }
  return gravity;
}

double current_mass(const PlanetSettings& planet, const Orbit& orbit, double time) {
  const double age = time - planet.ramp_start;
  const double sine = age < 0 ? 0 : age < planet.ramp ? std::sin(0.5 * pi * age / planet.ramp) : 1;
  return planet.mass_at(time) * sine * sine + orbit.accreted;
}

double kepler_mass(const StarSettings& star, const PlanetSettings& planet, const Orbit& orbit) {
  if (!star.recoils) return star.central_mass();
  return star.central_mass() + planet.mass_at(orbit.epoch) + (orbit.free ? orbit.accreted : 0);
}

double held_advance(const StarSettings& star, const PlanetSettings& planet, const Orbit& orbit, double time) {
  if (!planet.scheduled())
    return orbit.first_anomaly +
           mean_motion(kepler_mass(star, planet, orbit) + planet.disk_mass, planet.radius) * time;
  // The integral of the mean motion, by Gauss's rule of three points.
  const double half = 0.5 * (time - orbit.epoch);
  const auto rate = [&](double offset) {
    const double then = orbit.epoch + half * (1 + offset);
    const double own_mass = star.recoils ? planet.mass_at(then) : 0;
    return mean_motion(star.central_mass() + own_mass + planet.disk_mass, planet.radius_at(then));
  };
  const double node = std::sqrt(0.6);
  return orbit.first_anomaly + half * (5 * (rate(-node) + rate(node)) + 8 * rate(0)) / 9;
}

Motion held_motion(const StarSettings& star, const PlanetSettings& planet, const Orbit& orbit, double time) {
  Orbit then = orbit;
  then.epoch = time;
  return motion_on({kepler_mass(star, planet, then) + planet.disk_mass, planet.radius_at(time),
                    planet.eccentricity, planet.inclination, planet.phase, planet.pericentre},
                   planet.anomaly + held_advance(star, planet, orbit, time));
}

}  // namespace rapid
