// A run of one of FARGO's two-dimensional descendants, in our terms and in code units. For `rapid import`
// alone.
#pragma once

#include <cmath>
#include <numbers>
#include <string_view>

#include "rapid/import/setup.hpp"

namespace rapid::fargo3d {

struct FlatPlanet {
  double mass = 0;
  double radius = 1;
  double eccentricity = 0;
  double phase = 0;    // of its pericentre, in radians
  double anomaly = 0;  // the mean one
  double softening = 0;
  double ramp = 0;
  bool migrates = false;
  double release = 0;
  double accretion = 0;
  bool keeps_accreted = true;
  std::string path{};  // a formula in t, in place of the radius
};

struct FlatDisk {
  double r_min = 0;
  double r_max = 0;
  long rings = 0;
  std::string spacing = "spacing: uniform";  // or another key of grid.r
  double phi_min = -std::numbers::pi;
  double phi_max = std::numbers::pi;
  long sectors = 0;

  double gamma = 1;  // 1 for a locally isothermal gas
  double nu = 0;
  double alpha = 0;
  bool viscous_heating = true;
  std::string gas_keys;      // more lines of that section
  std::string self_gravity;  // that section's keys; empty for none

  double surface_density = 0;
  double density_slope = 0;
  std::string density_formula;  // in place of those two
  double aspect_ratio = 0;
  double flaring_index = 0;
  std::string disk_keys;  // more lines of that section
  bool drifts = false;    // at the start, with its viscous speed

  double central_mass = 1;
  double planets_in_centre = 0;  // their mass, where the disk starts in orbit about that too
  std::string star = "mass: 1";  // that section's keys
  std::string starlight;         // more of them, each after a comma
  std::vector<FlatPlanet> planets;
  double hill_exclusion = 0;
  bool subtract_axisymmetric = false;
  bool about_barycenter = false;
  bool corotates = false;
  bool indirect_term = true;
  bool disk_indirect_term = false;

  std::string inner = "reflecting";
  std::string outer = "reflecting";
  std::string damping;  // that section's keys; empty for no zones

  bool orbital_advection = true;
  double log_every = 0;
  double snapshot_every = 0;
  double end = 0;
  std::string directory;
  std::string sections;  // any others
  bool has_units = false;

  [[nodiscard]] bool adiabatic() const { return gamma != 1; }
  [[nodiscard]] double orbited_mass() const { return central_mass + planets_in_centre; }
  // Their Omega_Kepler over ours. The members above are in their terms.
  [[nodiscard]] double spin() const { return std::sqrt(orbited_mass() / central_mass); }
  // nu = viscosity() r^viscosity_slope() in the first disk.
  [[nodiscard]] double viscosity() const {
    return nu + alpha * aspect_ratio * aspect_ratio * std::sqrt(orbited_mass());
  }
  [[nodiscard]] double viscosity_slope() const { return alpha != 0 ? 0.5 + 2 * flaring_index : 0; }
};

// Physics that another code has, and the key that switches it on.
struct Missing {
  const char* key;
  const char* physics;
  double off = 0;             // if the key is a number
  bool needs_energy = false;  // it does nothing to an isothermal gas
};

// flat_disk.cpp

std::string to_yaml(const FlatDisk& disk);

// The first letter of a key's value, in lower case: all that these codes read of most words.
char letter(Setup& setup, const std::string& key, const char* otherwise);

// Our grid follows the first planet or stands still, where theirs may turn at the fixed rate OmegaFrame.
bool follows_planet(Setup& setup, const FlatDisk& disk);

// Names each piece of `missing` that is on, the keys of their `scheme` together, and each other unused key
// that is not `harmless`. These are lists of words in lower case; one that ends in * stands for all that
// begin so.
void note_missing(Setup& setup, const FlatDisk& disk, const std::vector<Missing>& missing,
                  std::string_view harmless, std::string_view scheme = "");

// legacy.cpp

// Whether these are the keys of FARGO, FARGO-ADSG or Dusty FARGO-ADSG.
bool is_legacy(const Setup& setup);
FlatDisk translate_legacy(Setup& setup);

// fargocpt.cpp

FlatDisk translate_fargocpt(Setup& setup);

}  // namespace rapid::fargo3d
