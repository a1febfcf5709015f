// The .par files of FARGO (Masset 2000), FARGO-ADSG and Dusty FARGO-ADSG, in which G and the star's mass
// are 1.
#include "rapid/import/legacy.hpp"

#include <fmt/format.h>

#include <cctype>
#include <cmath>

#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d {
namespace {

using namespace legacy;
using std::numbers::pi;

// Of Dusty FARGO-ADSG at commit d9a9d05, which has all of FARGO's keys.
std::vector<Missing> missing_physics() {
  return {{"ThermalDiffusion", "thermal diffusion", 0, true},
          {"EntropyDiffusion", "diffusion of entropy", 0, true},
          {"NbPart", "dust particles (see dust.distribution for dust as fluids)"},
          {"DustGrowth", "growth of grains"},
          {"MHD", "stochastic forcing"},
          {"PhotoEvaporation", "photoevaporation (see sources.density)"},
          {"DiscEvaporation", "evaporation of the disk (see sources.density)"},
          {"AddMass", "source of mass (see sources.density)"},
          {"OuterSourceMass", "source of mass at the outer edge (see boundaries.r.outer.accretion_rate)"},
          {"ImposedDiskDrift", "imposed drift (see sources.velocity_phi)"},
          {"ImposedDensity", "imposed density (see initial.file)"},
          {"CavityRatio",
           "step in viscosity and density (see formulas in gas.viscosity and disk.surface_density)", 1},
          {"CavityTorque", "torque that keeps a cavity open (see sources.velocity_phi)"},
          {"TransitionRatio", "step in the aspect ratio (see a formula in disk.aspect_ratio)", 1},
          {"ReleaseDateViscosity", "viscosity that changes in time"},
          {"RetrogradePlanet", "retrograde orbit"},
          {"CustIT", "custom indirect term"},
          {"AlternativeGasIndirectTerm", "alternative indirect term"},
          {"IndirectTermSmoothing", "softening of the disk's pull on the star"},
          {"CorotateWithOuterPlanet", "frame that follows any planet but the first"},
          {"CICPlanet", "shift of the planet to a cell's edge"},
          {"LabelAdvection", "label (see gas.tracers)"},
          {"DecInner", "decrease of the inner disk (see sources.density)"},
          {"AddM1", "m = 1 perturbation (see initial.density)"},
          {"AddM2", "m = 2 perturbation (see initial.density)"},
          {"AddM1toM10", "perturbation of m = 1 to 10 (see initial.density)"},
          {"ZeroVradBC", "edge held at rest"}};
}

// Keys of the output, those that nothing reads, and those that only tune something that is off or has its own
// remark.
constexpr std::string_view harmless_keys =
    "write* softwriting computecpdmass comparesgandsummationtorques readplanetfileatrestart mindt maxdt "
    "planetaspectratio nelsonbound nelsonboundd "
    // Of the energy equation
    "viscousheating cooling coolingtime0 temppresc presctime0 betacooling betacoolingtime betacoolingslope "
    "thermalcooling radiativediffusion stellarirradiation stellarluminosity backgroundtemperature "
    "slopebackgroundtemperature factoropacities setconstantopacity imposedconstantopacity diffusivity "
    // Of the disk and its edges
    "sgthicknesssmoothing zmplus gammaturb lsamodespeedup nbturbmodes highmcutoff turbrmin turbrmax lx tevap "
    "mdottime cavityradius cavitywidth fracint fracext transitionradius transitionwidth lambdadoubling "
    "releaseviscosity cutdist exponentialcutoffindex densityjump densdamprad wkzrmin wkzrmax damptoini "
    "damptoaxi "
    "damptoviscous dampingtodynamicaltimeratio nrad1d rmin1d rmax1d boundary1dgrid "
    // Of the planets
    "releasedate releaseradius binaryseparation binaryeccentricity retrogradebinary excludehillfactor "
    "eccentricity masstaper thicknesssmoothing rochesmoothing forcedcircular forcedinnercircular "
    // Of the dust, as particles or as a fluid
    "dustfeeldisk dustfeelplanets dustfeelsg dustfeelturb dustslope dusttimestep dustfeedback "
    "dusttogasmassratio "
    "dusttogasdensityratio dustgrowthparameter dustmasstaper dustdiffusion dustdiffinn sizeminpart "
    "sizemaxpart "
    "sizepart sizepartslope rhopart rmindust rmaxdust restartwithnewdust removedustfromplanetshillradius "
    "sftapprox interpolation zzintegrator nodtconstraintbypcs daspectratio dflaringindex dviscosity "
    "dalphaviscosity dsigma0 dsigmaslope innerboundarydust";

constexpr std::string_view scheme_keys = "addfloors densityfloor dontapplysubkeplerian";

// The two later codes insist on this key, and FARGO does not have it.
bool is_adsg(const Setup& setup) { return setup.entries.contains("adiabaticindex"); }

// Unlike FARGO3D, these codes keep the last of two values.
void read_again(Setup& setup) {
  setup = {.file = setup.file};
  for (const Line& line : read_lines(setup, setup.file)) {
    const Entry entry{line.words[0], line.words.size() > 1 ? line.words[1] : "", line.place};
    if (!setup.entries.insert_or_assign(lower_case(entry.key), entry).second)
      remark(setup, entry.key, "the key is repeated, and as in FARGO the last value counts");
  }
}

void read_grid(Setup& setup, FlatDisk& disk) {
  disk.r_min = setup.positive("Rmin");
  disk.r_max = setup.positive("Rmax");
  disk.rings = setup.count("Nrad");
  disk.sectors = setup.count("Nsec");
  if (letter(setup, "RadialSpacing", "A") == 'l') disk.spacing = "spacing: log";
  // A wedge is periodic, so it can be centred on the planets, which start at phi = 0.
  const double width = setup.number("Pmax", 2 * pi) - setup.number("Pmin", 0);
  if (std::abs(width - 2 * pi) < 0.01) return;
  disk.phi_min = -width / 2;
  disk.phi_max = width / 2;
}

void read_profile(Setup& setup, FlatDisk& disk) {
  disk.surface_density = setup.positive("Sigma0");
  disk.density_slope = setup.number("SigmaSlope", 0);
  disk.aspect_ratio = setup.positive("AspectRatio");
  disk.flaring_index = setup.number("FlaringIndex", 0);
  if (says_yes(setup, "AddNoise")) {
    disk.disk_keys += "  noise: {amplitude: 0.001}\n";
    remark(setup, "AddNoise", "it has the same size, but other random numbers");
  }
  if (const char tail = letter(setup, "TailOff", "no"); tail == 'e') {
    disk.disk_keys += fmt::format("  taper: {{radius: {:.12g}, exponent: {}}}\n",
                                  setup.positive("CutDist", 100) / setup.positive("FactorUnitLength", 1),
                                  setup.positive("ExponentialCutoffIndex", 1));
    remark(setup, "TailOff", "the taper stops at disk.floor");
  } else if (tail != 'n') {
    remark(setup, "TailOff",
           "the disk is a plain power law; a formula in disk.surface_density can give it that profile");
  }
}

FlatPlanet read_planet(Setup& setup, const FlatDisk& disk, const Line& line, bool alone) {
  const Body body = read_body(line);
  if (body.distance <= 0) throw input::bad_input(line.place, "the distance must be above zero");
  const bool forced =
      says_yes(setup, "ForcedCircular") || (disk.planets.empty() && says_yes(setup, "ForcedInnerCircular"));
  const double taper = setup.number("MassTaper", 0);  // in orbits; its default, 1e-7, stands for none
  FlatPlanet planet{
      .mass = body.mass,
      .radius = body.distance,
      .eccentricity = setup.number("Eccentricity", 0),
      .softening = setup.number("ThicknessSmoothing", is_adsg(setup) ? 0.3 : 0),
      .ramp = taper > 1e-3 ? 2 * pi * taper : 0,
      .migrates = body.feels_disk && !forced,
      .accretion = body.accretion * std::pow(body.distance, 1.5)};  // theirs is per unit of time
  if (const double roche = setup.number("RocheSmoothing", 0); roche != 0) {
    planet.softening = roche * std::cbrt(planet.mass / 3) /
                       (disk.aspect_ratio * std::pow(planet.radius, disk.flaring_index));
    remark(setup, "RocheSmoothing",
           body.name + "'s softening is fixed in scale heights, from its full mass and first orbit");
  }
  const auto note = [&](const char* text) { setup.not_carried.push_back(body.name + text); };
  if (forced && planet.eccentricity != 0)
    note(" keeps its eccentric orbit, where theirs is forced round a circle at its first distance and speed");
  if (planet.eccentricity != 0) planet.phase = planet.anomaly = pi;  // it starts at apocentre, at phi = 0
  if (planet.migrates && planet.accretion != 0)
    note("'s accretion: the rate follows its orbital frequency as it migrates");
  if (!alone && !forced && body.feels_disk != body.feels_others)
    note(body.feels_disk ? " feels the other planets too"
                         : " keeps its orbit, and does not feel the other planets");
  if (line.words.size() > 6 && lower_case(line.words[6]).starts_with('y'))
    note(" is a single planet, not one of a binary");
  return planet;
}

void read_planets(Setup& setup, FlatDisk& disk) {
  const std::string name = setup.word("PlanetConfig", "");
  if (name.empty()) {
    remark(setup, "PlanetConfig", "it is omitted, so there are no planets");
    return;
  }
  std::vector<Line> rows =
      read_lines(setup, find_named_file(setup, name, setup.entries["planetconfig"].place));
  std::erase_if(rows, [&](const Line& line) {
    const bool skipped = line.indented || std::isalpha(static_cast<unsigned char>(line.words[0][0])) == 0;
    if (skipped)
      setup.not_carried.push_back(line.place + ": FARGO skips a row that does not begin with a letter");
    return skipped;
  });
  for (const Line& row : rows) disk.planets.push_back(read_planet(setup, disk, row, rows.size() == 1));
  if (disk.planets.empty()) return;
  if (is_adsg(setup) && disk.planets[0].ramp > 0)
    remark(setup, "MassTaper",
           "the pull on the gas grows as sin^2; Dusty FARGO-ADSG applies that factor twice");
  disk.planets[0].release = setup.number("ReleaseDate", 0);
  disk.planets[0].path = drawn_path(setup, disk.planets[0].radius, {});
}

void read_forces(Setup& setup, FlatDisk& disk) {
  if (says_yes(setup, "ExcludeHill")) {
    // Where each code's taper is half-way: sin^2 from half of the cut-off to all of it, or 1 - exp(-d^2).
    disk.hill_exclusion =
        is_adsg(setup) ? 0.75 * setup.number("ExcludeHillFactor", 1) : std::sqrt(std::numbers::ln2);
    remark(setup, "ExcludeHill", "the taper is half-way at the same distance, but is steeper");
  }
  disk.subtract_axisymmetric = says_yes(setup, "BM08Trick");
  if (const char gravity = letter(setup, "SelfGravity", "no"); gravity == 'y' || gravity == 'z') {
    const char* key =
        setup.entries.contains("sgthicknesssmoothing") || setup.entries.contains("energyequation")
            ? "SGThicknessSmoothing"
            : "ThicknessSmoothing";
    disk.self_gravity = fmt::format("kernel: plummer, softening: {}", setup.number(key, 0.3));
    remark(setup, "SelfGravity",
           gravity == 'z' ? "the whole of the self-gravity acts, not only that of the rings' means"
                          : "the kernel of the self-gravity is symmetric, with each ring's own scale height");
  }
  const bool indirect = !says_no(setup, "IndirectTerm");
  disk.indirect_term = indirect;
  disk.disk_indirect_term = !says_yes(setup, "DiscardGasIndirectTerm") && indirect && disk.phi_min == -pi;
  disk.corotates = follows_planet(setup, disk);
}

void read_boundaries(Setup& setup, FlatDisk& disk) {
  const char kind = letter(setup, "InnerBoundary", "wall");
  if (kind == 'o' || kind == 'k') {
    disk.inner = "outflow";
    if (is_adsg(setup)) disk.outer = "outflow";
    if (is_adsg(setup))
      remark(setup, "InnerBoundary", "both edges are plain `outflow`, as Dusty FARGO-ADSG opens both");
  } else if (kind == 'n' || kind == 'a') {
    disk.inner = disk.outer = kind == 'n' ? "absorbing" : "viscous_inflow";
    remark(setup, "InnerBoundary",
           fmt::format("both edges are `{}`, which has the same aim but another rule", disk.inner));
  } else if (kind != 'w' && kind != 'e') {
    remark(setup, "InnerBoundary", "both edges are walls");
  }

  if (!says_yes(setup, "WaveKillingZones") && kind != 'e') return;
  if (kind == 'e' && !setup.entries.contains("wkzrmin")) {  // FARGO-ADSG's: a tenth of an orbit at each wall
    disk.damping = fmt::format("inner: {:.12g}, outer: {:.12g}, timescale: {:.12g}", 1.25 * disk.r_min,
                               0.84 * disk.r_max, 0.2 * pi);
    return;
  }
  const bool viscous = says_yes(setup, "DampToViscous");
  const bool initial = !viscous && (says_yes(setup, "DampToIni") || says_no(setup, "DampToAxi"));
  if (viscous)
    remark(setup, "DampToViscous", "the zones relax to each ring's mean, not to a one-dimensional disk");
  const double inner = setup.positive("WKZRmin");
  const double outer = setup.positive("WKZRmax");
  disk.damping =
      fmt::format("inner: {}, outer: {}, timescale: {}, evaluated_at: cell, towards: {}",
                  inner > disk.r_min ? inner : 0, outer < disk.r_max ? outer : 0,
                  setup.positive("DampingToDynamicalTimeRatio", 0.3), initial ? "initial" : "mean");
}

}  // namespace

bool is_legacy(const Setup& setup) {
  const auto has = [&](const char* key) { return setup.entries.contains(key); };
  return (has("nrad") || has("rmax")) && !has("ymax") && !has("setup");
}

FlatDisk translate_legacy(Setup& setup) {
  read_again(setup);
  setup.name = is_adsg(setup) ? "FARGO-ADSG" : "FARGO";
  if (says_no(setup, "Disk")) setup.refuse("Disk", "is off; only gas disks can be imported");
  FlatDisk disk;
  for (const auto read : {read_grid, read_profile, read_gas, read_planets, read_forces, read_boundaries})
    read(setup, disk);
  disk.orbital_advection = letter(setup, "Transport", "fast") != 's';
  disk.log_every = setup.positive("DT");
  disk.snapshot_every = disk.log_every * static_cast<double>(setup.count("Ninterm"));
  disk.end = disk.log_every * static_cast<double>(setup.count("Ntot"));
  disk.directory = setup.word("OutputDir", "output/" + setup.file.stem().string());
  disk.sections = dust_section(setup, disk);
  if (disk.has_units || !disk.sections.empty() || setup.entries.contains("factorunitlength") ||
      setup.entries.contains("factorunitmass")) {
    disk.sections +=
        units_section(setup.positive("FactorUnitLength", 1), setup.positive("FactorUnitMass", 1));
  }
  note_missing(setup, disk, missing_physics(), harmless_keys, scheme_keys);
  return disk;
}

}  // namespace rapid::fargo3d
