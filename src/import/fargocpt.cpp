// FargoCPT's grid and times, and what of its physics is left out.
#include "rapid/import/fargocpt.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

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
          {"RadiativeDiffusionTest1D", "test of the diffusion alone"},
          {"RadiativeDiffusionTest2D", "test of the diffusion alone"},
          {"PlanetOrbitDiskTest", "test of an orbit in a frozen disk"},
          {"ViscAccretMassflowTest", "test of viscous accretion"},
          {"CICPlanet", "shift of the planet to a cell's centre"},
          {"KlahrSmoothingRadius", "cubic smoothing"}};
}

// Keys of the output, and those that only tune something that is off or has its own remark.
constexpr std::string_view harmless_keys =
    "write* dowrite1dfiles overwriteonrestart logaftersteps logafterrealseconds bitwiseexactrestarting "
    "quantitiesradiuslimit diskradiusmassfraction nrad naz exponentialcellsizefactor "
    // Of the energy equation
    "minimumtemperature maximumtemperature hydrogenmassfraction adiabaticindex polytropicconstant "
    "heatingviscous "
    "coolingbetalocal coolingbeta coolingbetareference surfacecooling scurvetype opacity kappaconst "
    "kappafactor "
    "taufactor taumin densityfactor radiativediffusion radiativediffusioninnerboundary "
    "radiativediffusionouterboundary radiativediffusiontest2d* radiativediffusiondumpdata "
    // Of the first disk
    "aspectratio diskmass profilecutoffpoint* profilecutoffwidth* randomseed randomfactor featuresize "
    "sigmafilename energyfilename centerprofiledensitycorrectionfactor circumbinaryring* circumbinarydecay* "
    "alphacold alphahot "
    // Of gravity and the bodies
    "selfgravitymode thicknesssmoothing thicknesssmoothingsg compatibilitysmoothingplanetloc "
    "compatibilitynostarsmoothing massaccretionradius accretewithoutdiskfeedback particle* numberofparticles "
    "cartesianparticles "
    // Of the edges
    "dampinginnerlimit dampingouterlimit dampingtimefactor dampingtimeradiusouter dampingvradial* "
    "dampingvazimuthal* dampingsurfacedensity* dampingenergy* viscousoutflowspeed rof* innerboundary* "
    "outerboundary*";

constexpr std::string_view scheme_keys =
    "firstdt cfl cflmaxvar heatingcoolingcfllimit integrator fluxlimiter artificialviscosity "
    "artificialviscosityfactor artificialviscositydissipation stabilizeviscosity indirecttermmode "
    "bodyforcefrompotential sigmafloor radiativediffusionomega radiativediffusionautoomega "
    "radiativediffusionmaxiterations radiativediffusiontolerance radiativediffusionchecksolution "
    "selfgravitystepsbetweenkernelupdate selfgravityaspectratiochangethreshold";

void require_disk(Setup& setup) {
  const auto refuse = [&](const char* key) {
    setup.refuse(key, "makes this no gas disk; only those can be imported");
  };
  if (!flag(setup, "Disk", true)) refuse("Disk");
  if (setup.number("ShockTube", 0) != 0) refuse("ShockTube");
  if (flag(setup, "SpreadingRing", false))
    setup.refuse("SpreadingRing", "is a problem of its own; see rapid example spreading_ring");
  // FargoCPT ignores a t0 that has no unit.
  if (!as_number(setup.word("t0", "1")))
    setup.refuse("t0", "sets a unit of time of its own, but here G is 1");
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

}  // namespace
}  // namespace rapid::fargo3d::cpt

rapid::fargo3d::FlatDisk rapid::fargo3d::translate_fargocpt(Setup& setup) {
  using namespace cpt;
  setup.name = "FargoCPT";
  std::vector<Setup> bodies = read_file(setup);
  require_disk(setup);
  const cpt::Units solar = units_of(au, sun);
  const double length = above_zero(setup, "l0", Dimension::length, solar, "1");
  const double mass = above_zero(setup, "m0", Dimension::mass, solar, "1");
  cpt::Units units = units_of(length * au, mass * sun);
  // FargoCPT ignores a temp0 that has no unit.
  if (!as_number(setup.word("temp0", "1")))
    units.kelvin *= above_zero(setup, "temp0", Dimension::temperature, units);

  FlatDisk disk;
  disk.r_min = above_zero(setup, "Rmin", Dimension::length, units);
  disk.r_max = above_zero(setup, "Rmax", Dimension::length, units);
  if (disk.r_max <= disk.r_min) setup.refuse("Rmax", "must be above Rmin");
  read_profile(setup, units, disk);
  read_cells(setup, disk);
  read_bodies(setup, units, bodies, disk);
  read_gas(setup, bodies[0], units, disk);
  note_bodies(setup, units, bodies, disk);
  disk.corotates = follows_planet(setup, disk);
  read_edges(setup, units, disk);
  disk.orbital_advection = letter(setup, "Transport", "fast") != 's';
  disk.log_every = above_zero(setup, "MonitorTimestep", Dimension::time, units, "1");
  disk.snapshot_every = disk.log_every * static_cast<double>(setup.count("Nmonitor", 10));
  disk.end = disk.snapshot_every * setup.number("Nsnapshots", 1000);
  disk.directory = setup.word("OutputDir", setup.file.stem().string());
  disk.sections = units_section(length, mass);
  note_missing(setup, disk, missing_physics(), harmless_keys, scheme_keys);
  return disk;
}
