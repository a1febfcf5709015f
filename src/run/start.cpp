#include "rapid/run/start.hpp"

#include <fmt/format.h>

#include <cmath>

#include "rapid/files/initial_file.hpp"
#include "rapid/files/snapshot_start.hpp"
#include "rapid/run/console.hpp"

namespace rapid {
namespace {

// A mass that appears or vanishes at once sends a shock through a settled disk.
void warn_of_sudden_planets(const SnapshotBodies& stored, const Simulation& simulation) {
  const std::vector<Planet>& planets = simulation.planets.planets;
  if (planets.size() < stored.planets.size()) {
    warn(simulation.ranks,
         fmt::format("start.snapshot has {} planets and this run has {}; the others vanish at once",
                     stored.planets.size(), planets.size()));
  }
  for (std::size_t n = 0; n < planets.size(); ++n) {
    const double mass = planets[n].mass;
    if (n >= stored.planets.size() && mass > 0) {
      warn(simulation.ranks,
           fmt::format(
               "planets.{0} is not in start.snapshot, and appears at once with a mass of {1:.6g}; to let it "
               "grow, give it a ramp and planets.{0}.ramp_start={2}, which is the time now",
               n, mass, stored.time));
    } else if (n < stored.planets.size() && std::abs(mass - stored.planets[n].mass) > 0.01 * mass) {
      warn(simulation.ranks,
           fmt::format("planets.{} has a mass of {:.6g} in start.snapshot, which becomes {:.6g} at once", n,
                       stored.planets[n].mass, mass));
    }
  }
}

bool brings_first_planets(const Parameters& parameters, const SnapshotBodies& stored) {
  const BodySettings& bodies = parameters.bodies;
  return stored.planets.empty() && !bodies.planets.empty() && bodies.star.companion.mass == 0;
}

// The clock goes on, so that no ramp is repeated. Only the first planets to enter a disk set it back, for
// theirs are still to come; a binary star's phase does not allow that.
double start_time(const Parameters& parameters, const SnapshotBodies& stored) {
  const double time = brings_first_planets(parameters, stored) ? 0 : stored.time;
  if (parameters.time.end < time) {
    throw Error(
        ExitStatus::bad_input,
        fmt::format("time.end is {}, but the run goes on from the time of start.snapshot, {} ({:.6g} orbits)",
                    parameters.time.end, time, time / (2 * pi)));
  }
  return time;
}

}  // namespace

double expected_start(const Parameters& parameters) {
  if (parameters.start_from.empty() || parameters.starts_from_fields) return 0;
  try {
    return start_time(parameters, read_start_bodies(parameters));
  } catch (const Error& error) {
    // A run that is resumed no longer needs it.
    warn({}, std::string(error.what()) + "; the snapshots are counted from t = 0");
    return 0;
  }
}

void start_from_snapshot(const Parameters& parameters, Simulation& simulation) {
  const Ranks& ranks = simulation.ranks;
  if (parameters.starts_from_fields) {
    together(ranks, [&] { read_initial_file(parameters, simulation.flow); });
    return refresh_time_step(simulation);
  }
  SnapshotBodies stored;
  together(ranks, [&] { stored = read_start_snapshot(parameters, simulation.flow); });

  const bool first_planets = brings_first_planets(parameters, stored);
  const double time = start_time(parameters, stored);
  for (const std::string& note : stored.notes) warn(ranks, "start.snapshot " + note);
  simulation.clock.time = time;
  adopt_planets(simulation.planets, stored.planets, time, first_planets ? 0 : stored.frame_angle);
  if (!first_planets) warn_of_sudden_planets(stored, simulation);
  refresh_time_step(simulation);
}

}  // namespace rapid
