// The planets of a run that goes on from a checkpoint or a snapshot.
#include <fmt/format.h>

#include <algorithm>
#include <type_traits>

#include "rapid/mesh/error.hpp"
#include "rapid/physics/planets.hpp"
#include "rapid/physics/vectors.hpp"

namespace rapid {
namespace {

// Visits every value that changes in time, with the name under which checkpoints hold it.
template <class System, class Visit>
void each_value(System& system, Visit visit) {
  const auto vector = [&](const std::string& name, auto& values) {
    for (int axis = 0; axis < 3; ++axis) visit(name + '/' + "xyz"[axis], values[axis]);
  };
  visit("time", system.time);
  visit("frame_angle", system.frame_angle);
  visit("frame_rate", system.frame_rate);
  visit("guiding_azimuth", system.guiding_azimuth);
  vector("origin_lag", system.origin_lag);
  vector("origin_acceleration", system.origin_acceleration);
  for (std::size_t n = 0; n < system.orbits.size(); ++n) {
    auto& orbit = system.orbits[n];
    const std::string planet = std::to_string(n) + '/';
    vector(planet + "position", orbit.motion.position);
    vector(planet + "velocity", orbit.motion.velocity);
    visit(planet + "free", orbit.free);
    visit(planet + "first_anomaly", orbit.first_anomaly);
    visit(planet + "accreted", orbit.accreted);
    visit(planet + "reported", system.reported[n]);
    visit(planet + "torque/direct", orbit.torque.direct);
    visit(planet + "torque/indirect", orbit.torque.indirect);
    visit(planet + "torque/bodies", orbit.torque.bodies);
    visit(planet + "torque/growth", orbit.torque.growth);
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

// Times the held orbit of planet n to have this mean longitude now. The grid stays as it lies.
void set_longitude(PlanetSystem& system, std::size_t n, double longitude) {
  const PlanetSettings& planet = system.settings.planets[n];
  Orbit& orbit = system.orbits[n];
  orbit.first_anomaly = 0;
  orbit.first_anomaly =
      longitude - planet.first_longitude() - held_advance(system.settings.star, planet, orbit, system.time);
  if (n == 0) system.guiding_azimuth = longitude - system.frame_angle;
}

// The settings may have changed since the checkpoint, and no planet may jump because of it.
void follow_settings(PlanetSystem& system) {
  const BodySettings& settings = system.settings;
  if (!settings.frame.disk_indirect_term) system.origin_lag = system.origin_acceleration = {};
  for (int n = 0; n < static_cast<int>(system.orbits.size()); ++n) {
    const PlanetSettings& planet = settings.planets[n];
    Orbit& orbit = system.orbits[n];
    orbit.epoch = system.time;
    if (orbit.free && !planet.free_at(system.time)) {
      throw Error(
          ExitStatus::bad_input,
          fmt::format("planets.{0} has been migrating, and cannot go back to its first orbit; to hold it "
                      "where it is, start from a snapshot with planets.{0}.radius={1:.8g}",
                      n, elements_of(system, n).semi_major_axis));
    }
    // A new mass is a new period, which would put the planet elsewhere by now.
    if (!orbit.free && norm(held_motion(settings.star, planet, orbit, system.time).position -
                            orbit.motion.position) > 1e-9) {
      set_longitude(system, n, elements_of(system, n).mean_longitude);
      orbit.motion = held_motion(settings.star, planet, orbit, system.time);
    }
    orbit.free = planet.free_at(system.time);
  }
}

}  // namespace

NamedValues pack(const PlanetSystem& system) {
  NamedValues values;
  each_value(system, [&](const std::string& name, auto value) { values[name] = static_cast<double>(value); });
  return values;
}

void unpack(const NamedValues& values, PlanetSystem& system) {
  const auto holds = [&](std::size_t planet) { return values.contains(std::to_string(planet) + "/free"); };
  const std::size_t planets = system.orbits.size();
  if (holds(planets) || (planets > 0 && !holds(planets - 1))) {
    throw Error(ExitStatus::bad_input, "planets: the checkpoint holds a different number of planets");
  }
  each_value(system, [&](const std::string& name, auto& value) {
    if (values.contains(name)) value = static_cast<std::decay_t<decltype(value)>>(values.at(name));
  });
  follow_settings(system);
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
    orbit.epoch = time;
    const bool known = n < planets.size();
    if (known) orbit.motion = {planets[n].position - centre.position, planets[n].velocity - centre.velocity};
    set_longitude(system, n,
                  known ? elements_of(system, static_cast<int>(n)).mean_longitude
                        : planet.first_longitude() + frame_angle);
    const bool free = planet.free_at(time);
    if (!free || !known) orbit.motion = held_motion(star, planet, orbit, time);
    if (known && planet.accretes() && planet.keeps_accreted && planet.has_mass()) {
      orbit.accreted = std::max(0.0, planets[n].mass - current_mass(planet, orbit, time));
    }
    orbit.free = free;
  }
  locate_planets(system);
  turn_frame(system, 0);
}

}  // namespace rapid
