// FARGO3D's planet file and frame, as our sections for the star, the planets and the frame.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numbers>

#include "rapid/import/setup.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d {
namespace {

constexpr double stellar_mass = 0.05;  // without its default star, FARGO3D takes a heavier body for a star

// The planet file as the run read it, if its summary holds a copy; otherwise as it is today.
std::vector<Line> planet_file(Setup& setup) {
  const std::string name = setup.word("PlanetConfig", "NONE");
  if (setup.summary.planet_file) return *setup.summary.planet_file;
  if (name == "NONE") return {};
  if (setup.from_output) {
    setup.not_carried.push_back("The planets: no summary0.dat records them, so they are those of today's " +
                                name);
  }
  return read_lines(setup, find_named_file(setup, name, setup.entries["planetconfig"].place));
}

std::vector<Body> read_rows(Setup& setup) {
  std::vector<Body> bodies;
  for (const Line& line : planet_file(setup)) {
    if (line.indented || std::isalpha(static_cast<unsigned char>(line.words[0][0])) == 0) {
      setup.not_carried.push_back(line.place + ": FARGO3D skips a row that does not begin with a letter");
    } else {
      bodies.push_back(read_body(line));
    }
  }
  return bodies;
}

// A build with RESCALE=1 reads its planet file in R0 and MSTAR, but writes its parameters in physical units.
bool is_rescaled(const Setup& setup, const std::vector<Body>& bodies, const Scales& scales) {
  if (!setup.from_output) return false;
  if (!setup.summary.options.empty()) return setup.has("RESCALE");
  return std::ranges::all_of(bodies, [&](const Body& body) { return body.distance < 1e-6 * scales.length; });
}

std::vector<Body> read_bodies(Setup& setup, const Scales& scales) {
  std::vector<Body> bodies = read_rows(setup);
  if (bodies.empty()) return bodies;
  if (const double axis = setup.number("SemiMajorAxis", 0); axis > 0) bodies[0].distance = axis;
  const double factor = setup.number("OrbitalRadius", 0);
  const bool rescaled = is_rescaled(setup, bodies, scales);
  for (Body& body : bodies) {
    body.distance *= (factor > 0 ? factor : 1) * (rescaled ? scales.length : 1);
    body.mass *= rescaled ? scales.mass : 1;
  }
  if (const double mass = setup.number("PlanetMass", 0); mass > 1e-18) bodies[0].mass = mass;
  return bodies;
}

// A binary's first row holds its period in place of a distance, and the second its eccentricity.
std::string star_section(Setup& setup, const std::vector<Body>& stars, const Scales& scales) {
  if (stars.empty() || stars.size() > 2) {
    setup.refuse("PlanetConfig", "must hold one or two stars, since the set-up has -DNODEFAULTSTAR");
  }
  const double total = (stars[0].mass + (stars.size() > 1 ? stars[1].mass : 0)) / scales.mass;
  if (std::abs(total - 1) > 0.01) {
    setup.not_carried.push_back(fmt::format(
        "MSTAR: the disk's rotation and thickness follow the stars' mass, {:.4g} times FARGO3D's default",
        total));
  }
  if (setup.number("MassTaper", 0) > 0) {
    setup.not_carried.emplace_back(
        "MassTaper: FARGO3D ramps the stars' pull on the gas too; here it is whole at once");
  }
  if (stars.size() == 1) return fmt::format("star: {{mass: {:.12g}}}\n", total);
  if (stars[1].distance > 0) {
    setup.not_carried.emplace_back("The binary's phase: it starts at pericentre, not at apocentre");
  }
  const double frequency = 2 * std::numbers::pi * scales.time / stars[0].distance;
  return fmt::format(
      "star:\n  mass: {:.12g}\n  companion: {{mass: {:.12g}, separation: {:.12g}, eccentricity: {}}}\n",
      stars[0].mass / scales.mass, stars[1].mass / scales.mass, std::cbrt(total / (frequency * frequency)),
      stars[1].distance);
}

// In scale heights at the planet.
double softening(Setup& setup, const Body& planet, double radius, double mass) {
  const double thickness = setup.number("ThicknessSmoothing", 0);
  const double roche = setup.number("RocheSmoothing", 0);
  if (roche == 0) return thickness;
  if (thickness != 0)
    setup.refuse("RocheSmoothing", "and ThicknessSmoothing exclude each other; set one to 0");
  if (setup.number("MassTaper", 0) > 0 || (planet.feels_disk && setup.number("FlaringIndex", 0) != 0)) {
    setup.not_carried.push_back(fmt::format(
        "RocheSmoothing: {}'s softening is fixed in scale heights, from its full mass and first orbit",
        planet.name));
  }
  const double aspect_ratio =
      setup.positive("AspectRatio") * std::pow(radius, setup.number("FlaringIndex", 0));
  return roche * std::cbrt(mass / 3) / aspect_ratio;
}

// The keys of its orbit's shape. FARGO3D gives every planet the same, and starts each at apocentre at phi =
// 0.
std::string orbit_keys(Setup& setup, const Body& planet) {
  std::string yaml;
  if (const double eccentricity = setup.number("Eccentricity", 0); eccentricity != 0) {
    yaml += fmt::format("    eccentricity: {}\n    pericenter: 180\n    anomaly: 180\n", eccentricity);
  }
  const double inclination = setup.number("Inclination", 0);
  if (inclination != 0 && setup.has("Z") && !setup.has("HALFDISK")) {
    yaml += fmt::format("    inclination: {:.12g}\n", std::abs(inclination) * 180 / std::numbers::pi);
  } else if (inclination != 0) {
    setup.not_carried.push_back(planet.name + "'s inclination: it needs a whole three-dimensional disk");
  }
  return yaml;
}

// Stock FARGO3D holds only the first planet, until ReleaseDate.
double release_time(Setup& setup, const Body& planet, bool first) {
  const double date = first ? setup.number("ReleaseDate", 0) : 0;
  const double time = setup.number("ReleaseTime", 0);
  if (time <= date) return date;
  remark(
      setup, "ReleaseTime",
      fmt::format("stock FARGO3D has no such key; it is taken to hold {} until that time, in the units of DT",
                  planet.name));
  return time;
}

std::string planet_item(Setup& setup, const Body& planet, const Scales& scales, bool first, bool alone) {
  const double mass = planet.mass / scales.mass;
  const double radius = planet.distance / scales.length;
  if (planet.accretion != 0) {
    setup.not_carried.push_back(
        fmt::format("{}'s accretion rate {}: FARGO3D does not act on it; for accretion here, set the "
                    "planet's `accretion`",
                    planet.name, planet.accretion));
  }
  if (!alone && planet.feels_disk != planet.feels_others) {
    setup.not_carried.push_back(fmt::format("{} feels only the {} in FARGO3D; here it {}", planet.name,
                                            planet.feels_disk ? "disk" : "other bodies",
                                            planet.feels_disk ? "feels the others too" : "keeps its orbit"));
  }
  const std::string path = first ? drawn_path(setup, radius, scales) : "";
  const double release = planet.feels_disk ? release_time(setup, planet, first) / scales.time : 0;
  return fmt::format(
      "  - mass: {:.12g}\n    radius: {}\n    softening: {:.12g}\n    ramp: {}\n"
      "    migrates: {}\n{}{}",
      mass, path.empty() ? fmt::format("{:.12g}", radius) : path, softening(setup, planet, radius, mass),
      time_text(setup.number("MassTaper", 0) / scales.time), planet.feels_disk,
      release > 0 ? fmt::format("    release: {}\n", time_text(release)) : "", orbit_keys(setup, planet));
}

std::string migration_section(Setup& setup, const Scales& scales) {
  const bool exclude = setup.yes("ExcludeHill");
  if (exclude && !setup.has("HILLCUT")) {
    setup.not_carried.emplace_back(
        "ExcludeHill without -DHILLCUT removes the whole disk's pull in FARGO3D; here only the Hill "
        "sphere's");
  }
  if (exclude) {
    setup.not_carried.emplace_back(
        "ExcludeHill: the taper is half-way at 0.75 Hill radii too, but is steeper");
  }
  if (setup.has("Z") && vertical_axis(setup, scales).is_half()) {
    setup.not_carried.emplace_back(
        "The half disk: in FARGO3D only the gas on the grid pulls on a planet; here its mirror image does "
        "too");
  }
  return fmt::format("migration: {{hill_exclusion: {}, subtract_axisymmetric: {}}}\n", exclude ? 0.75 : 0,
                     setup.has("BM08"));
}

// Our frame follows the first planet or stands still. FARGO3D's may turn at any fixed rate as well.
bool corotates(Setup& setup, const std::vector<Body>& planets, const Scales& scales) {
  const std::string frame = lower_case(setup.word("Frame", "F"));
  const double rate = setup.number("OmegaFrame", 0) * scales.time;
  if (frame.starts_with('c') && !planets.empty() && setup.number("Eccentricity", 0) != 0) {
    setup.not_carried.emplace_back("Frame C: the grid follows the planet's guiding centre, not the planet");
  }
  if (frame.starts_with('c') || frame.starts_with('g')) return !planets.empty();
  if (rate == 0) return false;
  const bool follows = !planets.empty() && !planets[0].feels_disk &&
                       std::abs(rate * std::pow(planets[0].distance / scales.length, 1.5) - 1) < 0.01;
  setup.not_carried.push_back(fmt::format("OmegaFrame {}: the grid {}", setup.word("OmegaFrame", ""),
                                          follows ? "turns at the first planet's own rate" : "stands still"));
  return follows;
}

}  // namespace

Body read_body(const Line& line) {
  const auto& words = line.words;
  if (words.size() < 6) {
    throw input::bad_input(line.place,
                           "a planet needs a name, distance, mass and accretion "
                           "rate, and whether it feels the disk and the others");
  }
  const auto is_on = [](const std::string& word) { return !lower_case(word).starts_with('n'); };
  return {words[0],
          to_number(words[1], line.place, "the distance"),
          to_number(words[2], line.place, "the mass"),
          to_number(words[3], line.place, "the accretion rate"),
          is_on(words[4]),
          is_on(words[5])};
}

double heaviest_body(Setup setup) {
  double mass = 0;
  for (const Body& body : read_rows(setup)) mass = std::max(mass, body.mass);
  return mass;
}

std::string drawn_path(Setup& setup, double radius, const Scales& scales) {
  const double date = setup.number("ReleaseDate", 0) / scales.time;
  const double goal = setup.number("ReleaseRadius", 0) / scales.length;
  if (date <= 0 || std::abs(goal - radius) <= 1e-9 * radius) return "";
  if (goal > 0) return fmt::format("\"{:.12g} {:+.12g} * min(t / {:.15g}, 1)\"", radius, goal - radius, date);
  setup.not_carried.push_back(fmt::format("ReleaseRadius {}: the first planet is not drawn there", goal));
  return "";
}

std::string time_text(double time) {
  const double orbits = time / (2 * std::numbers::pi);
  const double round = std::round(orbits * 1e4) / 1e4;
  if (round > 0 && std::abs(orbits / round - 1) < 1e-8) return fmt::format("{} orbits", round);
  return fmt::format("{:.15g}", time);
}

std::string translate_bodies(Setup& setup, const Scales& scales) {
  std::vector<Body> planets;
  std::vector<Body> stars;
  const bool own_stars = setup.has("NODEFAULTSTAR");
  for (const Body& body : read_bodies(setup, scales)) {
    (own_stars && body.mass > stellar_mass * scales.mass ? stars : planets).push_back(body);
  }
  std::string yaml = own_stars ? star_section(setup, stars, scales) : "star: {mass: 1}\n";

  yaml += planets.empty() ? "planets: []\n" : "planets:\n";
  for (const Body& planet : planets) {
    yaml += planet_item(setup, planet, scales, &planet == planets.data(),
                        planets.size() == 1 && stars.size() < 2);
  }
  if (setup.has("ADIABATIC") && !planets.empty()) {
    setup.not_carried.emplace_back(
        "-DADIABATIC: the total energy is conserved here, so a planet's wake heats the gas more than in "
        "FARGO3D");
  }
  if (std::ranges::any_of(planets, &Body::feels_disk)) yaml += migration_section(setup, scales);

  const bool indirect = setup.yes("IndirectTerm");
  if (!indirect && own_stars && !planets.empty()) {
    setup.not_carried.emplace_back(
        "IndirectTerm no: the origin is the barycentre of the stars and planets, which has no such term to "
        "omit");
  }
  return yaml +
         fmt::format("frame: {{origin: {}, rotation: {}, indirect_term: {}, disk_indirect_term: {}}}\n",
                     own_stars ? "barycenter" : "star",
                     corotates(setup, planets, scales) ? "corotating" : "inertial",
                     indirect || own_stars || planets.empty(),
                     indirect && !own_stars && setup.has("GASINDIRECTTERM"));
}

}  // namespace rapid::fargo3d
