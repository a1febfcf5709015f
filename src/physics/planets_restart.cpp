// The planets of a run that goes on from a checkpoint or a snapshot.
#include <algorithm>
#include <type_traits>

#include "rapid/mesh/error.hpp"
#include "rapid/physics/planets.hpp"
#include "rapid/physics/vectors.hpp"

namespace rapid {
namespace {

// Visits every value that changes in time. Checkpoints hold them in this order.
template <class System, class Visit>
void each_value(System& system, Visit visit) {
  const auto all = [&](auto&... values) { (visit(values), ...); };
  const auto vector = [&](auto& values) { all(values[0], values[1], values[2]); };
  all(system.time, system.frame_angle, system.frame_rate, system.guiding_azimuth);
  vector(system.centre_acceleration);
  vector(system.origin_acceleration);
  for (std::size_t n = 0; n < system.orbits.size(); ++n) {
    auto& orbit = system.orbits[n];
    vector(orbit.motion.position);
    vector(orbit.motion.velocity);
    all(orbit.free, orbit.first_anomaly, orbit.accreted, system.reported[n]);
    all(orbit.torque.direct, orbit.torque.indirect, orbit.torque.bodies, orbit.torque.growth);
  }
}

// The centre's motion about the origin.
Motion centre_motion(const BodySettings& settings, const std::vector<Planet>& planets) {
  Motion centre;
  if (settings.frame.origin == Origin::star) return centre;
  for (const Planet& planet : planets) {
    centre.position += (-planet.mass / settings.star.central_mass()) * planet.position;
    centre.velocity += (-planet.mass / settings.star.central_mass()) * planet.velocity;
  }
  return centre;
}

}  // namespace

std::vector<double> pack(const PlanetSystem& system) {
  std::vector<double> values;
  each_value(system, [&](auto value) { values.push_back(static_cast<double>(value)); });
  return values;
}

void unpack(const std::vector<double>& values, PlanetSystem& system) {
  if (values.size() != pack(system).size()) {
    throw Error(ExitStatus::bad_input, "planets: the checkpoint holds a different number of planets");
  }
  auto next = values.begin();
  each_value(system, [&](auto& value) { value = static_cast<std::decay_t<decltype(value)>>(*next++); });
  locate_planets(system);
}

void adopt_planets(PlanetSystem& system, const std::vector<Planet>& planets, double time,
                   double frame_angle) {
  system = make_planet_system(system.settings);
  system.time = time;
  system.frame_angle = frame_angle;
  const StarSettings& star = system.settings.star;
  const Motion centre = centre_motion(system.settings, planets);
  for (std::size_t n = 0; n < system.orbits.size(); ++n) {
    const PlanetSettings& planet = system.settings.planets[n];
    Orbit& orbit = system.orbits[n];
    orbit.free = false;
    const double mass = kepler_mass(star, planet, orbit);
    const bool known = n < planets.size();
    if (known) orbit.motion = {planets[n].position - centre.position, planets[n].velocity - centre.velocity};
    const double longitude =
        known ? osculating_elements(orbit.motion, mass).mean_longitude : planet.phase + frame_angle;
    orbit.first_anomaly = longitude - planet.phase - mean_motion(mass, planet.radius) * time;
    if (n == 0) system.guiding_azimuth = longitude - frame_angle;

    const bool free = planet.migrates && time >= planet.release;
    if (!free || !known) orbit.motion = held_motion(star, planet, orbit, time);
    if (known && planet.accretion > 0 && planet.mass > 0) {
      orbit.accreted = std::max(0.0, planets[n].mass - current_mass(planet, orbit, time));
    }
    orbit.free = free;
  }
  locate_planets(system);
  turn_frame(system, 0);
}

}  // namespace rapid
