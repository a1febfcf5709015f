// FargoCPT's grid, bodies and times, and what of its physics is left out.
#include "rapid/import/fargocpt.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "rapid/parameters/quantity.hpp"

namespace rapid::fargo3d::cpt {
namespace {

using std::numbers::pi;

// Of FargoCPT at commit 1d3c77f.
std::vector<Missing> missing_physics() {
  return {{"IntegrateParticles", "dust particles (see dust.distribution for dust as fluids)"},
          {"RocheLobeOverflow", "stream from a Roche lobe (see the formulas under boundaries)"},
          {"SecondaryDisk", "disk around the second body (see initial.density)"},
          {"CircumBinaryRing", "ring in the initial density (see a formula in disk.surface_density)"},
          {"KeepDiskMassConstant", "constant disk mass"},
          {"RandomSigma", "noise (see disk.noise)"},
          {"InitializePureKeplerian", "purely Keplerian start (see initial.velocity_phi)"},
          {"VazimuthalConsidersQuadropoleMoment",
           "quadrupole in its initial rotation (see initial.velocity_phi)"},
          {"ImposedDiskDrift", "imposed drift (see sources.velocity_phi)"},
          {"AlphaMode", "alpha that depends on the temperature"},
          {"AspectRatioMode", "scale height that follows several bodies"},
          {"RadialViscosityFactor", "separate radial viscosity", 1},
          {"HeatingViscousFactor", "factor on the viscous heating", 1, true},
          {"CoolingRadiativeFactor", "factor on the surface cooling", 1, true},
          {"CoolingBetaRampUp", "ramp of the cooling", 0, true},
          {"CorotationReferenceBody", "frame that follows any planet but the first", 1},
          {"CICPlanet", "shift of the planet to a cell's centre"},
          {"KlahrSmoothingRadius", "cubic smoothing"}};
}

// Keys of the output and the scheme, and those that only tune something that is off or has its own remark.
constexpr std::string_view harmless_keys =
    "write* dowrite* overwriteonrestart logafter* bitwiseexactrestarting quantitiesradiuslimit "
    "diskradiusmassfraction firstdt "
    "cfl* "
    "heatingcoolingcfllimit integrator fluxlimiter artificialviscosity* stabilizeviscosity indirecttermmode "
    "bodyforcefrompotential sigmafloor minimumtemperature maximumtemperature mu hydrogenmassfraction "
    "adiabaticindex polytropicconstant heatingviscous cooling* scurvetype opacity kappa* tau* densityfactor "
    "surfacecooling radiativediffusion* selfgravity* thicknesssmoothing* compatibility* particle* "
    "numberofparticles "
    "cartesianparticles rof* circumbinary* profilecutoff* diskmass random* featuresize alphacold alphahot "
    "massaccretionradius accretewithoutdiskfeedback exponentialcellsizefactor sigmafilename energyfilename "
    "damping* viscousoutflowspeed initializevradialzero nrad naz aspectratio temp0 "
    "centerprofiledensitycorrectionfactor innerboundaryvazi* outerboundaryvazi* "
    "innerboundaryvradkeplerianfactor "
    "outerboundaryvradkeplerianfactor";

void require_disk(Setup& setup) {
  const auto refuse = [&](const char* key) {
    setup.refuse(key, "makes this no gas disk; only those can be imported");
  };
  if (!flag(setup, "Disk", true)) refuse("Disk");
  if (setup.number("ShockTube", 0) != 0) refuse("ShockTube");
  if (flag(setup, "SpreadingRing", false))
    setup.refuse("SpreadingRing", "is a problem of its own; see rapid example spreading_ring");
  if (setup.entries.contains("t0")) setup.refuse("t0", "sets a unit of time of its own, but here G is 1");
}

// The widths of an exponential grid grow by a fixed factor, from a first one that the user sets.
std::string exponential_spacing(Setup& setup, const FlatDisk& disk) {
  const auto rings = static_cast<double>(disk.rings);
  const double first = disk.r_min * std::expm1(std::log(disk.r_max / disk.r_min) / rings) *
                       setup.positive("ExponentialCellSizeFactor", 1.41);
  double low = -0.5;  // bounds of that factor, less 1
  double high = 1;
  for (int halving = 0; halving < 60; ++halving) {
    const double growth = 0.5 * (low + high);
    (first * std::expm1(rings * std::log1p(growth)) / growth < disk.r_max - disk.r_min ? low : high) = growth;
  }
  return fmt::format("cell_width: \"{:.12g} {:+.12g} * (r - {:.12g})\"", first, low, disk.r_min);
}

// Their count of rings takes in one ghost ring at each edge.
void read_cells(Setup& setup, FlatDisk& disk) {
  const char spacing = letter(setup, "RadialSpacing", "arithmetic");
  const bool logarithmic = spacing != 'a';
  if (const double per_height = setup.number("cps", -1); per_height > 0) {
    // Square cells, with so many to the scale height at r = 1.
    const double width = disk.aspect_ratio / per_height;
    const double span = logarithmic ? std::log(disk.r_max / disk.r_min) : disk.r_max - disk.r_min;
    const double rings = std::round(span / (logarithmic ? std::log1p(width) : width));
    const double sectors = std::round(2 * pi / (logarithmic ? std::expm1(span / rings) : span / rings));
    if (!(rings > 2 && std::max(rings, sectors) < 1e9))
      setup.refuse("cps", "gives an impossible number of cells");
    disk.rings = static_cast<long>(rings) - 2;
    disk.sectors = static_cast<long>(sectors);
  } else {
    disk.rings = setup.count("Nrad", 64) - 2;
    disk.sectors = setup.count("Naz", 64);
    if (disk.rings < 1) setup.refuse("Nrad", "must be at least 3, since it counts two ghost rings");
  }
  if (logarithmic) disk.spacing = spacing == 'e' ? exponential_spacing(setup, disk) : "spacing: log";
  if (logarithmic && spacing != 'l' && spacing != 'e')
    remark(setup, "RadialSpacing", "the grid is logarithmic (see grid.r.cell_width)");
}

FlatPlanet read_orbit(Setup& body, const Units& units) {
  FlatPlanet orbit{.mass = measure(body, "mass", Dimension::mass, units),
                   .radius = measure(body, "semi-major axis", Dimension::length, units),
                   .eccentricity = body.number("eccentricity", 0),
                   .phase = body.number("argument of pericenter", 0)};
  const double e = orbit.eccentricity;
  const double true_anomaly = body.number("trueanomaly", 0);
  if (e == 0) {
    orbit.phase += true_anomaly;
  } else if (e > 0 && e < 1) {
    const double eccentric =
        std::atan2(std::sqrt(1 - e * e) * std::sin(true_anomaly), e + std::cos(true_anomaly));
    orbit.anomaly = eccentric - e * std::sin(eccentric);
  }
  return orbit;
}

// Theirs takes half of the gas in one orbit, at an efficiency of 1.
double accretion_rate(Setup& setup, Setup& body) {
  const double efficiency = body.number("accretion efficiency", 0);
  const std::string method = body.word("accretion method", "kley");
  if (efficiency <= 0 || method.starts_with("no")) return 0;
  setup.not_carried.push_back(fmt::format(
      "{}'s accretion by `{}`: it is Kley's, within 0.75 Hill radii whatever MassAccretionRadius says",
      body.name, method));
  return efficiency * std::numbers::ln2 / (2 * pi);
}

void read_bodies(Setup& setup, const Units& units, std::vector<Setup> bodies, FlatDisk& disk) {
  const bool feedback = flag(setup, "DiskFeedback", true);
  disk.about_barycenter = letter(setup, "HydroFrameCenter", "primary") != 'p' && bodies.size() > 1;
  disk.central_mass = 0;
  for (Setup& body : bodies) {
    const auto number = &body - bodies.data();
    body.name = body.word("name", fmt::format("body {}", number));
    FlatPlanet planet = read_orbit(body, units);
    if (number == 0) {
      disk.star = fmt::format("mass: {:.12g}", disk.central_mass = planet.mass);
    } else if (number == 1 && disk.about_barycenter && planet.radius < disk.r_min) {
      disk.star += fmt::format(", companion: {{mass: {:.12g}, separation: {:.12g}, eccentricity: {}}}",
                               planet.mass, planet.radius, planet.eccentricity);
      disk.central_mass += planet.mass;
      setup.not_carried.push_back(
          body.name + " is the star's companion: it starts at pericentre at phi = 0, and keeps its orbit");
    } else {
      planet.softening = setup.number("ThicknessSmoothing", 0.6);
      planet.ramp = body.number("ramp-up time", 0) * 2 * pi *
                    std::sqrt(std::pow(planet.radius, 3) / (disk.central_mass + planet.mass));
      planet.migrates = feedback;
      planet.accretion = accretion_rate(setup, body);
      disk.planets.push_back(planet);
    }
    if (number > 0 && disk.adiabatic() &&
        measure(body, "temperature", Dimension::temperature, units, "0") > 0)
      setup.not_carried.push_back(body.name +
                                  "'s temperature: this run has irradiation by the first star alone");
    note_missing(body, disk, {{"cubic smoothing factor", "cubic smoothing"}},
                 "radius temperature irradiat* accretion* ramp-up*");
    for (const std::string& note : body.not_carried) setup.not_carried.push_back(body.name + "'s " + note);
  }
  if (disk.planets.size() > 1) {
    remark(setup, "nbody",
           feedback ? "each orbit is about the star, not about all the bodies before it"
                    : "each planet keeps its orbit about the star, and does not feel the others");
  }
  if (!disk.planets.empty() && !flag(setup, "CompatibilitySmoothingPlanetLoc", false))
    remark(setup, "ThicknessSmoothing", "it is in scale heights at the planet, not at each cell");
  if (setup.number("ThicknessSmoothing", 0.6) > 0 && !flag(setup, "CompatibilityNoStarSmoothing", false))
    remark(setup, "ThicknessSmoothing", "the star's potential is not softened");
  disk.subtract_axisymmetric = flag(setup, "CorrectDiskSelfgravity", disk.self_gravity.empty());
  disk.disk_indirect_term = feedback && !disk.about_barycenter;
}

}  // namespace
}  // namespace rapid::fargo3d::cpt

rapid::fargo3d::FlatDisk rapid::fargo3d::translate_fargocpt(Setup& setup) {
  using namespace cpt;
  setup.name = "FargoCPT";
  std::vector<Setup> bodies = read_file(setup);
  require_disk(setup);
  const Units solar = input::make_units(au, sun);
  const double length = above_zero(setup, "l0", Dimension::length, solar, "1");
  const double mass = above_zero(setup, "m0", Dimension::mass, solar, "1");
  const Units units = input::make_units(length * au, mass * sun);

  FlatDisk disk;
  disk.r_min = above_zero(setup, "Rmin", Dimension::length, units);
  disk.r_max = above_zero(setup, "Rmax", Dimension::length, units);
  if (disk.r_max <= disk.r_min) setup.refuse("Rmax", "must be above Rmin");
  read_profile(setup, units, disk);
  read_cells(setup, disk);
  read_gas(setup, bodies[0], units, disk);
  read_bodies(setup, units, bodies, disk);
  disk.corotates = follows_planet(setup, disk);
  read_edges(setup, units, disk);
  disk.orbital_advection = letter(setup, "Transport", "fast") != 's';
  disk.log_every = above_zero(setup, "MonitorTimestep", Dimension::time, units, "1");
  disk.snapshot_every = disk.log_every * static_cast<double>(setup.count("Nmonitor", 10));
  disk.end = disk.snapshot_every * setup.number("Nsnapshots", 1000);
  disk.directory = setup.word("OutputDir", setup.file.stem().string());
  disk.sections = units_section(length, mass);
  note_missing(setup, disk, missing_physics(), harmless_keys);
  return disk;
}
