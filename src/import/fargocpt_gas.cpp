// FargoCPT's gas: its first profile, its viscosity, its heating and cooling, and its own gravity.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "rapid/import/fargocpt.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d::cpt {
namespace {

using std::numbers::pi;

// The density is divided by 1 + exp((r - point) / width), where the width of an inner cut-off is negative.
struct Cutoff {
  double point;
  double width;
};

std::vector<Cutoff> read_cutoffs(Setup& setup, const Units& units) {
  std::vector<Cutoff> cutoffs;
  for (const std::string side : {"Inner", "Outer"}) {
    if (!flag(setup, "ProfileCutoff" + side, false)) continue;
    const bool inner = side == "Inner";
    const double point =
        measure(setup, "ProfileCutoffPoint" + side, Dimension::length, units, inner ? "0" : "1e300");
    const double width = above_zero(setup, "ProfileCutoffWidth" + side, Dimension::length, units, "1");
    cutoffs.push_back({point, inner ? -width : width});
  }
  return cutoffs;
}

// On the grid, for a Sigma0 of 1.
double disk_mass(const FlatDisk& disk, const std::vector<Cutoff>& cutoffs) {
  constexpr int steps = 10000;
  const double step = std::log(disk.r_max / disk.r_min) / steps;
  double mass = 0;
  for (int n = 0; n < steps; ++n) {
    const double r = disk.r_min * std::exp((n + 0.5) * step);
    double ring = 2 * pi * std::pow(r, 2 - disk.density_slope) * step;
    for (const auto [point, width] : cutoffs) ring /= 1 + std::exp((r - point) / width);
    mass += ring;
  }
  return mass;
}

double kelvins(Setup& setup, const std::string& key, const Units& units, const char* otherwise) {
  return measure(setup, key, Dimension::temperature, units, otherwise) *
         cgs_unit(units, Dimension::temperature);
}

std::string opacity_law(Setup& setup, const Units& units) {
  const std::string law = lower_case(setup.word("Opacity", "lin"));
  if (law == "lin") return "lin_papaloizou";
  if (law == "bell") return "bell_lin";
  if (law != "constant" && law != "simple") setup.refuse("Opacity", "must be Lin, Bell, Constant or Simple");
  if (law == "simple")
    remark(setup, "Opacity", "the effective optical depth keeps its terms for a thin disk");
  return fmt::format(
      "{{coefficient: {:.12g}, temperature_exponent: {}}}",
      above_zero(setup, "KappaConst", Dimension::opacity, units, "1") * cgs_unit(units, Dimension::opacity),
      law == "simple" ? 2 : 0);
}

// A star with a temperature lights the disk. Returns whether it does.
bool read_starlight(Setup& setup, Setup& star, const Units& units, FlatDisk& disk) {
  constexpr double stefan_boltzmann = 5.670374419e-5;
  const double temperature = kelvins(star, "temperature", units, "0");
  if (temperature <= 0) return false;
  const double radius = above_zero(star, "radius", Dimension::length, units, "0.009304813 au");
  const double area = 4 * pi * std::pow(radius * units.length_cm, 2);
  disk.starlight = fmt::format(", luminosity: {:.9g} erg/s, radius: {:.9g}",
                               area * stefan_boltzmann * std::pow(temperature, 4), radius);
  if (as_number(star.word("irradiation ramp-up time", "0")) != 0)
    setup.not_carried.emplace_back("The star's irradiation ramp-up time: it shines in full from the start");
  return true;
}

// Returns whether there is any.
bool read_radiation(Setup& setup, Setup& star, const Units& units, FlatDisk& disk) {
  const std::string cooling = lower_case(setup.word("SurfaceCooling", "no"));
  const bool surface = cooling == "thermal";
  const bool in_plane = flag(setup, "RadiativeDiffusion", false);
  if (cooling == "scurve")
    remark(setup, "SurfaceCooling", "this run has no S-curve cooling, so its physics differs");
  if (!surface && kelvins(star, "temperature", units, "0") > 0) {
    setup.not_carried.emplace_back(
        "The star's temperature: irradiation needs SurfaceCooling thermal here, so this run has none");
  }
  if (!surface && !in_plane) return false;

  // Their optical depth is TauFactor kappa Sigma / DensityFactor, and ours kappa Sigma / 2.
  const double depth =
      surface ? 2 * setup.positive("TauFactor", 0.5) / setup.positive("DensityFactor", std::sqrt(2 * pi)) : 1;
  if (in_plane && std::abs(depth - 1) > 0.01) {
    remark(setup, "RadiativeDiffusion",
           fmt::format("opacity_scale gives the surfaces FargoCPT's optical depth, and so multiplies the "
                       "opacity in the plane by {:.3g} too",
                       depth));
  }
  for (const char* key : {"RadiativeDiffusionInnerBoundary", "RadiativeDiffusionOuterBoundary"}) {
    if (in_plane && lower_case(setup.word(key, "zeroflux")) != "zeroflux")
      remark(setup, key, "no heat diffuses through that edge here, so the gas beside it stays warmer");
  }
  if (surface && setup.number("TauMin", 0.01) != 0.01)
    remark(setup, "TauMin", "it is always 0.01 here, so a thin disk cools at another rate");
  const bool irradiated = surface && read_starlight(setup, star, units, disk);
  const std::string law = opacity_law(setup, units);
  disk.gas_keys += fmt::format(
      "  radiation:\n    opacity: {}\n    opacity_scale: {:.9g}\n    surface: {}\n    in_plane: {}\n"
      "    irradiation: {}\n    ambient_temperature: {:.9g} K\n",
      law, depth * setup.positive("KappaFactor", 1), surface, in_plane, irradiated,
      std::max(kelvins(setup, "MinimumTemperature", units, "3 K"), 1e-3));
  return true;
}

void read_beta_cooling(Setup& setup, FlatDisk& disk) {
  const char target = letter(setup, "CoolingBetaReference", "zero");
  disk.gas_keys +=
      fmt::format("  cooling: {{beta: {}, towards: {}}}\n", setup.positive("CoolingBeta", 1) / disk.spin(),
                  target == 'z' || target == 'f' ? "zero" : "initial");
  if (target == 'f')
    remark(setup, "CoolingBetaReference", "the gas cools towards zero until MinimumTemperature holds it");
}

void read_temperature_limits(Setup& setup, const Units& units, FlatDisk& disk) {
  constexpr double no_limit = 1e30;  // users write some such number for none
  const double min = kelvins(setup, "MinimumTemperature", units, "3 K");
  const double max = kelvins(setup, "MaximumTemperature", units, "1e30 K");
  std::vector<std::string> limits;
  if (min > 0) limits.push_back(fmt::format("min: {:.9g} K", min));
  if (max < 0.5 * no_limit) limits.push_back(fmt::format("max: {:.9g} K", max));
  if (!limits.empty()) disk.gas_keys += fmt::format("  temperature_limits: {{{}}}\n", input::join(limits));
}

void read_self_gravity(Setup& setup, FlatDisk& disk) {
  if (!flag(setup, "SelfGravity", false)) return;
  const std::string mode = lower_case(setup.word("SelfGravityMode", "besselkernel"));
  if (mode == "besselkernel") {
    disk.self_gravity = "kernel: bessel";
  } else if (mode == "basic" || mode == "symmetric") {
    // The symmetric kernel's length is a fit to the pull of a disk of finite thickness.
    disk.self_gravity = fmt::format(
        "kernel: plummer, softening: {:.6g}",
        mode == "basic" ? setup.positive("ThicknessSmoothingSG", 1.2) : 0.6472 - 0.7543 * disk.aspect_ratio);
    remark(setup, "SelfGravityMode",
           "the kernel is a symmetric Plummer one, with the same softening at short range");
  } else {
    setup.refuse("SelfGravityMode", "must be besselkernel, basic or symmetric");
  }
  if (disk.adiabatic() || disk.flaring_index != 0)
    remark(setup, "SelfGravity",
           "the kernel has each ring's first scale height, not the disk's present mean H/r");
}

}  // namespace

void read_profile(Setup& setup, const Units& units, FlatDisk& disk) {
  disk.surface_density = above_zero(setup, "Sigma0", Dimension::surface_density, units, "173 g/cm2");
  disk.density_slope = setup.number("SigmaSlope", 0);
  disk.flaring_index = setup.number("FlaringIndex", 0);
  const double temperature =
      kelvins(setup, "Temperature0", units, "-1") / units_of(units.length_cm, units.mass_g).kelvin;
  disk.aspect_ratio = temperature > 0 ? std::sqrt(temperature / setup.positive("mu", 1))
                                      : setup.positive("AspectRatio", 0.05);
  const std::vector<Cutoff> cutoffs = read_cutoffs(setup, units);
  if (flag(setup, "SetSigma0", false))
    disk.surface_density =
        above_zero(setup, "DiskMass", Dimension::mass, units, "0.01") / disk_mass(disk, cutoffs);
  if (!cutoffs.empty()) {
    std::string shape = fmt::format("r^({})", -disk.density_slope);
    for (const auto [point, width] : cutoffs)
      shape += fmt::format(" / (1 + exp((r - {:.12g}) / ({:.12g})))", point, width);
    disk.density_formula =
        fmt::format("{:.12g} * max({}, {})", disk.surface_density, shape, setup.positive("SigmaFloor", 1e-9));
  }
  for (const char* key : {"SigmaCondition", "EnergyCondition"}) {
    if (letter(setup, key, "profile") != 'p')
      remark(setup, key, "the disk starts with its profile about the origin (see initial.file)");
  }
}

void read_gas(Setup& setup, Setup& star, const Units& units, FlatDisk& disk) {
  const std::string law =
      lower_case(setup.word("EquationOfState", letter(setup, "Adiabatic", "no") == 'y' ? "ideal" : "iso"));
  const bool ideal = law == "ideal" || law == "adiabatic";
  if (ideal || law.starts_with("pvte")) disk.gamma = setup.positive("AdiabaticIndex", 1.4);
  if (!ideal && !law.starts_with("iso"))
    remark(setup, "EquationOfState",
           disk.adiabatic() ? "the gas is ideal, with a constant gamma" : "the gas is locally isothermal");
  disk.gas_keys += fmt::format("  mean_molecular_weight: {}\n", setup.positive("mu", 1));
  disk.nu = measure(setup, "ConstantViscosity", Dimension::viscosity, units, "0");
  // Theirs is alpha cs H with the adiabatic sound speed; ours has the isothermal one.
  disk.alpha = setup.number("ViscousAlpha", 0) * std::sqrt(disk.gamma);
  if (disk.nu != 0 && disk.alpha != 0)
    setup.refuse("ViscousAlpha", "and ConstantViscosity exclude each other; set one to 0");
  disk.drifts = !flag(setup, "InitializeVradialZero", false) && disk.density_formula.empty();
  read_self_gravity(setup, disk);
  if (!disk.adiabatic()) return;
  read_temperature_limits(setup, units, disk);
  disk.viscous_heating = flag(setup, "HeatingViscous", true);
  const bool radiates = read_radiation(setup, star, units, disk);
  if (disk.alpha != 0 && !radiates)
    remark(setup, "ViscousAlpha", "the viscosity follows the initial temperature only");
  if (!flag(setup, "CoolingBetaLocal", false)) return;
  if (radiates) {
    remark(setup, "CoolingBetaLocal", "radiation takes its place, so this run has no beta cooling");
  } else {
    read_beta_cooling(setup, disk);
  }
}

}  // namespace rapid::fargo3d::cpt
