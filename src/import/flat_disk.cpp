#include "rapid/import/flat_disk.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "rapid/parameters/parameters.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d {
namespace {

using std::numbers::pi;

std::string gas_section(const FlatDisk& disk) {
  const std::string viscosity = disk.alpha != 0 ? fmt::format("alpha: {:.12g}", disk.alpha / disk.spin())
                                                : fmt::format("nu: {:.12g}", disk.nu);
  const bool unheated = disk.adiabatic() && !disk.viscous_heating && (disk.alpha != 0 || disk.nu != 0);
  return fmt::format(
      "gas:\n  eos: {}\n  viscosity: {{{}{}}}\n{}",
      disk.adiabatic() ? fmt::format("adiabatic\n  gamma: {}", disk.gamma) : "locally_isothermal", viscosity,
      unheated ? ", heating: false" : "", disk.gas_keys);
}

std::string disk_section(const FlatDisk& disk) {
  const std::string density =
      disk.density_formula.empty()
          ? fmt::format("{:.12g}\n  density_slope: {}", disk.surface_density, disk.density_slope)
          : yaml_scalar(disk.density_formula);
  return fmt::format("disk:\n  surface_density: {}\n  aspect_ratio: {:.12g}\n  flaring_index: {}\n{}",
                     density, disk.aspect_ratio * disk.spin(), disk.flaring_index, disk.disk_keys);
}

// A viscous disk drifts at -3 / (Sigma sqrt(r)) d(nu Sigma sqrt(r)) / dr.
std::string initial_section(const FlatDisk& disk) {
  std::string keys;
  const double drift = -3 * disk.viscosity() * (0.5 + disk.viscosity_slope() - disk.density_slope);
  if (disk.drifts && drift != 0)
    keys += fmt::format("  velocity_r: \"{:.12g} * r^({:.12g})\"\n", drift, disk.viscosity_slope() - 1);
  if (disk.planets_in_centre > 0)
    keys += fmt::format("  velocity_phi: \"sqrt(velocity_phi^2 + {:.12g} / r)\"\n", disk.planets_in_centre);
  return keys.empty() ? "" : "initial:\n" + keys;
}

std::string planet_item(const FlatPlanet& planet, double spin) {
  std::string yaml = fmt::format(
      "  - mass: {:.12g}\n    radius: {}\n    softening: {:.12g}\n    ramp: {}\n    migrates: {}\n",
      planet.mass, planet.path.empty() ? fmt::format("{:.12g}", planet.radius) : planet.path,
      planet.softening / spin, time_text(planet.ramp), planet.migrates);
  const auto add = [&](const char* key, double value) {
    if (value != 0) yaml += fmt::format("    {}: {:.12g}\n", key, value);
  };
  add("eccentricity", planet.eccentricity);
  add("phase", std::remainder(planet.phase, 2 * pi) * 180 / pi);
  add("anomaly", planet.anomaly * 180 / pi);
  add("release", planet.migrates ? planet.release : 0);
  add("accretion", planet.accretion);
  return planet.accretion == 0 || planet.keeps_accreted ? yaml : yaml + "    keeps_accreted: false\n";
}

std::string bodies_sections(const FlatDisk& disk) {
  std::string yaml = fmt::format("star: {{{}{}}}\nplanets:{}\n", disk.star, disk.starlight,
                                 disk.planets.empty() ? " []" : "");
  for (const FlatPlanet& planet : disk.planets) yaml += planet_item(planet, disk.spin());
  if (std::ranges::any_of(disk.planets, &FlatPlanet::migrates)) {
    yaml += fmt::format("migration: {{hill_exclusion: {:.6g}, subtract_axisymmetric: {}}}\n",
                        disk.hill_exclusion, disk.subtract_axisymmetric);
  }
  return yaml + fmt::format(
                    "frame: {{origin: {}, rotation: {}, indirect_term: {}, disk_indirect_term: {}}}\n",
                    disk.about_barycenter ? "barycenter" : "star", disk.corotates ? "corotating" : "inertial",
                    disk.indirect_term, disk.disk_indirect_term && disk.sectors > 1);
}

bool is_on(const std::string& text, double off) {
  if (const auto number = as_number(text)) return *number != off;
  const std::string word = lower_case(text);
  return !word.starts_with('n') && word != "off" && word != "false";
}

bool matches(std::string_view list, const std::string& name) {
  return std::ranges::any_of(input::split(list, ' '), [&](const std::string& word) {
    return word.ends_with('*') ? name.starts_with(word.substr(0, word.size() - 1)) : name == word;
  });
}

}  // namespace

std::string to_yaml(const FlatDisk& disk) {
  const bool whole = disk.phi_min == -pi && disk.phi_max == pi;
  std::string yaml = fmt::format(
      "grid:\n  geometry: cylindrical\n  r: {{min: {:.12g}, max: {:.12g}, cells: {}, {}}}\n"
      "  phi: {{{}cells: {}}}\n",
      disk.r_min, disk.r_max, disk.rings, disk.spacing,
      whole ? "" : fmt::format("min: {}, max: {}, ", disk.phi_min, disk.phi_max), disk.sectors);
  yaml += gas_section(disk);
  yaml += disk_section(disk);
  yaml += initial_section(disk);
  if (!disk.self_gravity.empty()) yaml += fmt::format("self_gravity: {{{}}}\n", disk.self_gravity);
  yaml += bodies_sections(disk);
  yaml += fmt::format("boundaries:\n  r: {{inner: {}, outer: {}}}\n", disk.inner, disk.outer);
  if (!disk.damping.empty()) yaml += fmt::format("  damping: {{{}}}\n", disk.damping);
  return yaml + fmt::format(
                    "scheme: {{orbital_advection: {}}}\ntime: {{end: {}}}\n"
                    "output:\n  directory: {}\n  snapshot_every: {}\n  log_every: {}\n{}",
                    disk.orbital_advection, time_text(disk.end), yaml_scalar(disk.directory),
                    time_text(disk.snapshot_every), time_text(disk.log_every), disk.sections);
}

char letter(Setup& setup, const std::string& key, const char* otherwise) {
  return lower_case(setup.word(key, otherwise))[0];
}

bool follows_planet(Setup& setup, const FlatDisk& disk) {
  const char frame = letter(setup, "Frame", "F");
  const double rate = setup.number("OmegaFrame", 0);
  if (frame != 'f') return !disk.planets.empty();
  if (rate == 0) return false;
  const bool follows = !disk.planets.empty() && !disk.planets[0].migrates &&
                       std::abs(rate * std::pow(disk.planets[0].radius, 1.5) - 1) < 0.01;
  remark(setup, "OmegaFrame",
         follows ? "the grid turns at the first planet's own rate" : "the grid stands still");
  return follows;
}

void note_missing(Setup& setup, const FlatDisk& disk, const std::vector<Missing>& missing,
                  std::string_view harmless, std::string_view scheme) {
  for (const Missing& item : missing) {
    if (is_on(setup.word(item.key, "no"), item.off) && (disk.adiabatic() || !item.needs_energy))
      remark(setup, item.key, fmt::format("this run has no {}, so its physics differs", item.physics));
  }
  std::vector<std::string> numerical;
  for (const auto& [name, entry] : setup.entries) {
    if (entry.used || matches(harmless, name)) continue;
    if (matches(scheme, name)) {
      numerical.push_back(entry.key);
      continue;
    }
    setup.not_carried.push_back(fmt::format(
        "{} {} ({}): the import does not know this key; whatever physics it gives is missing from this run",
        entry.key, entry.text, entry.place));
  }
  if (numerical.empty()) return;
  setup.not_carried.push_back(
      fmt::format("{}: settings of {}'s scheme; ours has its own (see scheme and gas.floors)",
                  input::join(numerical), setup.name));
}

}  // namespace rapid::fargo3d
