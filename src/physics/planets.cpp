// One step of the planets: a kick from the gas, a drift under their own gravity, and another kick.
#include "rapid/physics/planets.hpp"

#include <algorithm>

#include "rapid/physics/vectors.hpp"

namespace rapid {
namespace {

double spin(const Motion& motion) { return cross(motion.position, motion.velocity)[2]; }

// A planet comes free between steps: at the first boundary that is not before its release.
void release_planets(PlanetSystem& system) {
  for (std::size_t n = 0; n < system.orbits.size(); ++n) {
    system.orbits[n].free = system.settings.planets[n].free_at(system.time);
  }
}

void kick(PlanetSystem& system, const GasPull& pull, double span) {
  for (std::size_t n = 0; n < pull.on_planet.size(); ++n) {
    Orbit& orbit = system.orbits[n];
    if (!orbit.free) continue;
    const Vector3 direct = span * turned(pull.on_planet[n], system.frame_angle);
    const Vector3 indirect = -span * system.centre_acceleration;
    orbit.motion.velocity += direct + indirect;
    orbit.torque.direct += system.planets[n].mass * spin({orbit.motion.position, direct});
    orbit.torque.indirect += system.planets[n].mass * spin({orbit.motion.position, indirect});
  }
}

void coast(PlanetSystem& system, double span) {
  const std::vector<Orbit> before = system.orbits;
  drift(system.settings, system.orbits, system.time, span);
  system.time += span;
  for (std::size_t n = 0; n < before.size(); ++n) {
    Orbit& orbit = system.orbits[n];
    if (!orbit.free) continue;
    const double mass = current_mass(system.settings.planets[n], orbit, system.time);
    orbit.torque.growth += (mass - system.planets[n].mass) * spin(before[n].motion);
    orbit.torque.bodies += mass * (spin(orbit.motion) - spin(before[n].motion));
  }
  locate_planets(system);
  turn_frame(system, span);
}

// A barycentre is accelerated by the mean, by mass, of what the gas does to the bodies that feel it.
void keep_indirect_term(PlanetSystem& system, const GasPull& pull) {
  system.centre_acceleration = turned(pull.on_origin, system.frame_angle);
  system.origin_acceleration = system.centre_acceleration;
  if (system.settings.frame.origin == Origin::star) return;
  double total = system.settings.star.central_mass();
  for (const Planet& planet : system.planets) total += planet.mass;
  for (std::size_t n = 0; n < pull.on_planet.size(); ++n) {
    if (!system.orbits[n].free || system.planets[n].mass == 0) continue;
    const Vector3 relative = turned(pull.on_planet[n], system.frame_angle) - system.centre_acceleration;
    system.origin_acceleration += (system.planets[n].mass / total) * relative;
  }
}

}  // namespace

PlanetSystem make_planet_system(const BodySettings& settings) {
  PlanetSystem system;
  system.settings = settings;
  system.planets.resize(settings.planets.size());
  system.orbits.resize(settings.planets.size());
  system.reported.resize(settings.planets.size());
  if (!settings.planets.empty()) system.guiding_azimuth = settings.planets[0].first_longitude();
  coast(system, 0);
  release_planets(system);
  return system;
}

bool feels_gas(const BodySettings& settings) {
  return settings.frame.disk_indirect_term ||
         std::ranges::any_of(settings.planets, &PlanetSettings::migrates);
}

StepPlan plan_step(const PlanetSystem& system, double span) {
  PlanetSystem ahead = system;
  coast(ahead, span);
  return {system.time, span, system.frame_rate, gravity_now(system), gravity_now(ahead)};
}

void finish_step(PlanetSystem& system, const StepPlan& plan, const GasPull& start, const GasPull& end) {
  kick(system, start, 0.5 * plan.span);
  coast(system, plan.span);
  kick(system, end, 0.5 * plan.span);
  if (system.settings.frame.disk_indirect_term) keep_indirect_term(system, end);
  release_planets(system);
  locate_planets(system);
}

}  // namespace rapid
