// Leapfrog extrapolated to eighth order, in substeps that shrink for a close pass.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "rapid/mesh/error.hpp"
#include "rapid/physics/orbits.hpp"
#include "rapid/physics/vectors.hpp"

namespace rapid {
namespace {

// The longest substep, as a fraction of the shortest time in which any pair falls together or passes.
constexpr double substep_fraction = 0.06;
constexpr int most_substeps = 200000;  // in one drift

// Leapfrog's error is even in its step, so this sum of its results in k = 1, 2, 3 and 4 steps cancels three
// orders: the weight is the product of k^2 / (k^2 - j^2) over the other j.
constexpr std::array<double, 4> weights{-1.0 / 360, 16.0 / 45, -729.0 / 280, 1024.0 / 315};

// Planets that are integrated together.
struct Member {
  int index = 0;
  const PlanetSettings* planet = nullptr;
  Orbit orbit;
  double mass = 0;
  Motion trial;   // within one leapfrog pass
  Motion change;  // over a substep
};
using Group = std::vector<Member>;

void place_held(const StarSettings& star, Member& member, double time) {
  member.mass = current_mass(*member.planet, member.orbit, time);
  if (!member.orbit.free) member.trial = held_motion(star, *member.planet, member.orbit, time);
}

// Another planet pulls on this one, and on the centre, from which this one's motion is measured.
void kick(const StarSettings& star, Group& group, double time, double span) {
  const std::array<Star, 2> stars = stars_at(star, time);
  for (Member& member : group) place_held(star, member, time);
  for (const Member& source : group) {
    const Vector3 recoil = (1 / star.central_mass()) * stellar_gravity(stars, source.trial.position);
    for (Member& member : group) {
      if (!member.orbit.free) continue;
      if (&member == &source) {
        member.trial.velocity += span * kepler_mass(star, *member.planet, member.orbit) * recoil;
      } else if (source.mass > 0) {
        const Vector3 pull =
            attraction(source.mass, source.trial.position - member.trial.position, planet_softening);
        member.trial.velocity += span * (star.recoils ? pull + source.mass * recoil : pull);
      }
    }
  }
}

void leapfrog(const StarSettings& star, Group& group, double time, double span, int steps) {
  const double step = span / steps;
  const auto coast = [&](double length) {
    for (Member& member : group) member.trial.position += length * member.trial.velocity;
  };
  for (Member& member : group) member.trial = member.orbit.motion;
  for (int n = 0; n < steps; ++n) {
    coast(n == 0 ? 0.5 * step : step);
    kick(star, group, time + (n + 0.5) * step, step);
  }
  coast(0.5 * step);
}

void substep(const StarSettings& star, Group& group, double time, double span) {
  for (Member& member : group) member.change = {};
  int steps = 0;
  for (const double weight : weights) {
    leapfrog(star, group, time, span, ++steps);
    for (Member& member : group) {
      member.change.position += weight * (member.trial.position - member.orbit.motion.position);
      member.change.velocity += weight * (member.trial.velocity - member.orbit.motion.velocity);
    }
  }
  for (Member& member : group) {
    Motion& motion = member.orbit.motion;
    motion = member.orbit.free
                 ? Motion{motion.position + member.change.position, motion.velocity + member.change.velocity}
                 : held_motion(star, *member.planet, member.orbit, time + span);
  }
}

// The inverse of the time in which two bodies fall together or pass each other, whichever is shorter.
double encounter_rate(const Motion& a, const Motion& b, double mass, double softening) {
  const double distance = norm(a.position - b.position) + softening;
  return std::max(mean_motion(mass, distance), norm(a.velocity - b.velocity) / distance);
}

struct Encounter {
  double rate = 0;
  int planet = 0;
  int other = -1;  // another planet, or -1 for a star
};

Encounter fastest_encounter(const StarSettings& star, const Group& group, double time) {
  const std::array<Star, 2> stars = stars_at(star, time);
  Encounter fastest;
  const auto consider = [&](const Encounter& one) { fastest = one.rate > fastest.rate ? one : fastest; };
  if (star.companion.mass > 0) {
    consider({encounter_rate(stars[0].motion, stars[1].motion, star.central_mass(), 0), group.back().index});
  }
  for (const Member& member : group) {
    const Motion& motion = member.orbit.motion;
    for (const Star& one : stars) {
      if (one.mass > 0)
        consider({encounter_rate(motion, one.motion, one.mass, star_softening), member.index});
    }
    for (const Member& other : group) {
      if (&other == &member || !member.orbit.free) continue;
      const double mass = member.planet->mass_at(time) + member.orbit.accreted + other.planet->mass_at(time) +
                          other.orbit.accreted;
      consider(
          {encounter_rate(motion, other.orbit.motion, mass, planet_softening), member.index, other.index});
    }
  }
  return fastest;
}

void integrate(const StarSettings& star, Group& group, double time, double span) {
  int substeps = 0;
  for (double left = span; left > 0;) {
    const double now = time + (span - left);
    const Encounter fastest = fastest_encounter(star, group, now);
    if (++substeps > most_substeps) {
      throw Error(
          ExitStatus::breakdown,
          fmt::format("at time {:g}, planet {} and {} orbit each other too tightly to be followed: one step "
                      "of the gas needs over {} substeps",
                      now, fastest.planet,
                      fastest.other < 0 ? "a star" : fmt::format("planet {}", fastest.other), most_substeps));
    }
    const double step = std::min(left, substep_fraction / fastest.rate);
    substep(star, group, now, step);
    left -= step;
  }
}

}  // namespace

void drift(const BodySettings& settings, std::vector<Orbit>& orbits, double time, double span) {
  const int count = static_cast<int>(orbits.size());
  const auto member = [&](int n) { return Member{n, &settings.planets[n], orbits[n], 0, {}, {}}; };
  Group massive;
  if (std::ranges::any_of(orbits, &Orbit::free)) {
    for (int n = 0; n < count; ++n) {
      if (settings.planets[n].has_mass()) massive.push_back(member(n));
    }
  }
  for (int n = 0; n < count; ++n) {
    if (!orbits[n].free) {
      orbits[n].motion = held_motion(settings.star, settings.planets[n], orbits[n], time + span);
    } else if (!settings.planets[n].has_mass()) {
      // A massless planet moves among copies of the others, so that its substeps do not become theirs.
      Group group = massive;
      group.push_back(member(n));
      integrate(settings.star, group, time, span);
      orbits[n].motion = group.back().orbit.motion;
    }
  }
  if (std::ranges::any_of(massive, [](const Member& one) { return one.orbit.free; }))
    integrate(settings.star, massive, time, span);
  for (const Member& one : massive) {
    if (one.orbit.free) orbits[one.index].motion = one.orbit.motion;
  }
  for (int n = 0; n < count; ++n) {
    if (settings.planets[n].scheduled() && !orbits[n].free)
      orbits[n].first_anomaly = held_advance(settings.star, settings.planets[n], orbits[n], time + span);
    orbits[n].epoch = time + span;
  }
}

}  // namespace rapid
