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
    const Vector3 indirect = -span * turned(pull.on_origin, system.frame_angle);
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
Vector3 origin_pull(const PlanetSystem& system, const GasPull& pull) {
  Vector3 sum = pull.on_origin;
  double total = system.settings.star.central_mass();
  for (const Planet& planet : system.planets) total += planet.mass;
  for (std::size_t n = 0; system.settings.frame.origin != Origin::star && n < pull.on_planet.size(); ++n) {
    if (system.orbits[n].free && system.planets[n].mass > 0)
      sum += (system.planets[n].mass / total) * (pull.on_planet[n] - pull.on_origin);
  }
  return turned(sum, system.frame_angle);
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

void begin_step(PlanetSystem& system, double span) {
  if (span > 0) system.origin_acceleration += (1 / span) * system.origin_lag;
}

StepPlan plan_step(const PlanetSystem& system, double span) {
  PlanetSystem ahead = system;
  coast(ahead, span);
  return {system.time, span, system.frame_rate, gravity_now(system), gravity_now(ahead)};
}

void finish_step(PlanetSystem& system, const StepPlan& plan, const GasPull& start, const GasPull& end) {
  const Vector3 first_pull = origin_pull(system, start);
  kick(system, start, 0.5 * plan.span);
  coast(system, plan.span);
  kick(system, end, 0.5 * plan.span);
  if (system.settings.frame.disk_indirect_term) {
    const Vector3 mean = 0.5 * (first_pull + origin_pull(system, end));
    system.origin_lag += plan.span * (mean - system.origin_acceleration);
    system.origin_acceleration = mean;
  }
  release_planets(system);
  locate_planets(system);
}

}  // namespace rapid
