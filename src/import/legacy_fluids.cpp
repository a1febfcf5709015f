// The gas and the dust of FARGO and FARGO-ADSG: viscosity, heating, cooling and drag.
#include <fmt/format.h>

#include <utility>

#include "rapid/import/legacy.hpp"

namespace rapid::fargo3d::legacy {
namespace {

std::string power_law(double factor, double power) {
  return power == 0 ? fmt::format("{}", factor) : fmt::format("\"{} * r^({})\"", factor, power);
}

// Returns whether there is any.
bool read_radiation(Setup& setup, FlatDisk& disk) {
  const bool surface = says_yes(setup, "ThermalCooling");
  const char diffusion = letter(setup, "RadiativeDiffusion", "no");  // explicit or implicit
  const bool in_plane = diffusion == 'e' || diffusion == 'i';
  if (!surface && !in_plane) return false;
  const char starlight = surface ? letter(setup, "StellarIrradiation", "no") : 'n';
  const double ambient = starlight == 'y' ? setup.positive("BackgroundTemperature", 50) : 1e-3;
  const bool constant = says_yes(setup, "SetConstantOpacity");
  disk.gas_keys += fmt::format(
      "  radiation:\n    opacity: {}\n    opacity_scale: {}\n    surface: {}\n    in_plane: {}\n"
      "    ambient_temperature: {} K\n",
      constant ? fmt::format("{{coefficient: {}}}", setup.positive("ImposedConstantOpacity", 0.1))
               : "bell_lin",
      constant ? 1 : setup.positive("FactorOpacities", 1), surface, in_plane, ambient);
  disk.has_units = true;
  if (in_plane)
    remark(setup, "RadiativeDiffusion", "the radiative diffusion has our own flux limiter and edges");
  if (!constant)
    remark(setup, surface ? "ThermalCooling" : "RadiativeDiffusion",
           "the opacity is that of the density Sigma / (sqrt(2 pi) H), not Sigma / 2H");
  if (starlight == 'y' && setup.number("SlopeBackgroundTemperature", -0.5) != 0) {
    remark(setup, "SlopeBackgroundTemperature",
           "the disk cools towards BackgroundTemperature at every radius, so its physics differs (see "
           "star.luminosity)");
  }
  if (starlight == 'l') {
    disk.gas_keys += "    albedo: 0.1\n";
    disk.starlight = fmt::format(", luminosity: {} L_sun", setup.positive("StellarLuminosity", 1));
    remark(setup, "StellarIrradiation",
           "the starlight heats the disk by our own law, which divides it by the optical depth");
  }
  return true;
}

// Only one kind of cooling can act here. Their times are t0 r^(2 + 2 f), or else in units of 1 / Omega.
void read_cooling(Setup& setup, FlatDisk& disk, bool radiates) {
  bool cooled = radiates;
  const auto cools = [&](const char* key) {
    if (!says_yes(setup, key)) return false;
    if (cooled)
      remark(setup, key, "another kind of cooling takes its place, so this run has none of this one");
    return !std::exchange(cooled, true);
  };
  const auto add = [&](double beta, double power, const char* target) {
    disk.gas_keys += fmt::format("  cooling: {{beta: {}, towards: {}}}\n", power_law(beta, power), target);
  };
  const double slope = 0.5 + 2 * disk.flaring_index;
  if (cools("BetaCooling"))
    add(setup.positive("BetaCoolingTime", 10), 0 - setup.number("BetaCoolingSlope", 0), "zero");
  if (cools("TempPresc")) add(setup.positive("PrescTime0", 6.28), disk.nu > 0 ? slope : 0, "initial");
  if (cools("Cooling")) {
    add(setup.positive("CoolingTime0", 6.28), slope, "initial");
    disk.viscous_heating = false;
    remark(
        setup, "Cooling",
        "its time is CoolingTime0 r^(2 + 2 FlaringIndex), which some versions have changed. Viscosity heats "
        "nothing here, where FARGO-ADSG leaves out only the first disk's heating");
  }
}

std::string dust_diffusion(Setup& setup, const FlatDisk& disk) {
  if (!says_yes(setup, "DustDiffusion") || (disk.nu == 0 && disk.alpha == 0)) return "false";
  remark(setup, "DustDiffusion", "the diffusivity is nu / (1 + St^2), not nu (1 + 4 St^2) / (1 + St^2)^2");
  const double edge = setup.number("DustDiffInn", 0);
  if (edge <= disk.r_min) return "true";
  // nu = alpha h^2 r^(1/2 + 2 f)
  return fmt::format("{{alpha: \"{:.12g} * r^({}) * (r > {})\"}}",
                     disk.alpha + disk.nu / (disk.aspect_ratio * disk.aspect_ratio),
                     disk.nu != 0 ? -0.5 - 2 * disk.flaring_index : 0, edge);
}

void note_dust(Setup& setup, const FlatDisk& disk) {
  remark(setup, "DustFluid",
         "the dust has no pressure (DAspectRatio) or viscosity, its drag is Epstein's alone, and it has the "
         "gas's "
         "boundaries");
  const auto differs = [&](const char* key, bool differing, const std::string& here) {
    if (differing) remark(setup, key, here + ", so its physics differs");
  };
  differs("DustFeelDisk", says_no(setup, "DustFeelDisk"), "the dust feels the gas's drag here");
  differs("DustFeelPlanets", says_no(setup, "DustFeelPlanets") && !disk.planets.empty(),
          "the dust feels the planets and their indirect term here");
  differs("DustFeelSG", letter(setup, "DustFeelSG", "yes") != 'y' && !disk.self_gravity.empty(),
          "the dust feels all of the self-gravity here");
  differs("InnerBoundaryDust", letter(setup, "InnerBoundaryDust", "wall") == 'o',
          "the dust has the gas's edges here (see boundaries.r.inner.dust)");
  for (const char* key : {"DViscosity", "DAlphaViscosity"})
    differs(key, setup.number(key, 0) != 0, "the dust has no viscosity here");
  differs("RestartWithNewDust", says_yes(setup, "RestartWithNewDust"),
          "the dust follows the gas at the start, whatever DSigma0 says");
  if (!says_no(setup, "SFTApprox"))
    remark(setup, "SFTApprox",
           "the dust has its inertia here, without the short friction time approximation");
}

}  // namespace

void read_gas(Setup& setup, FlatDisk& disk) {
  const double gamma = setup.number("AdiabaticIndex", 1.4);
  const bool energy = says_yes(setup, "EnergyEquation");
  if (says_yes(setup, "Adiabatic") || energy) disk.gamma = gamma;
  if (setup.entries.contains("factormmw"))
    disk.gas_keys += fmt::format("  mean_molecular_weight: {:.12g}\n", 2.35 * setup.positive("FactorMMW"));
  disk.nu = setup.number("Viscosity", 0);
  // Theirs is alpha cs^2 / Omega with the adiabatic sound speed; ours has the isothermal one.
  disk.alpha = setup.number("AlphaViscosity", 0) * disk.gamma;
  if (disk.nu != 0 && disk.alpha != 0)
    setup.refuse("AlphaViscosity", "and Viscosity exclude each other; set one to 0");
  disk.drifts = true;
  if (!disk.adiabatic()) return;
  disk.viscous_heating = !says_no(setup, "ViscousHeating");
  const bool radiates = read_radiation(setup, disk);
  if (disk.alpha != 0 && !radiates)
    remark(setup, "AlphaViscosity", "the viscosity follows the initial temperature only");
  read_cooling(setup, disk, radiates);
}

// The size of a grain is in metres, and its density in g/cm3.
std::string dust_section(Setup& setup, const FlatDisk& disk) {
  if (!says_yes(setup, "DustFluid")) return "";
  note_dust(setup, disk);
  return fmt::format(
      "dust:\n  species:\n    - {{size: {} m, material_density: {} g/cm3, dust_to_gas: {}}}\n"
      "  feedback: {}\n  diffusion: {}\n  start: keplerian\n",
      setup.positive("Sizepart", 1e-3), setup.positive("Rhopart", 1),
      setup.positive("DustToGasDensityRatio", 0.01), says_yes(setup, "DustFeedback"),
      dust_diffusion(setup, disk));
}

}  // namespace rapid::fargo3d::legacy
