// The options and keys that an import did not use. Any that may hold physics gets a remark of its own.
#include <fmt/format.h>

#include <string_view>

#include "rapid/import/setup.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d {
namespace {

// Each list is of FARGO3D at commit f359328, with a space on both sides of every word.
constexpr std::string_view carried_options =
    " X Y Z CYLINDRICAL SPHERICAL ISOTHERMAL ADIABATIC POTENTIAL VISCOSITY ALPHAVISCOSITY STOCKHOLM STANDARD "
    "FLOAT "
    "FLOOR"
    " HILLCUT BM08 GASINDIRECTTERM NODEFAULTSTAR HALFDISK CGS MKS RESCALE"
    " DRAGFORCE COLLISIONS STOKESNUMBER CONSTANTSTOKESNUMBER CONSTANTDRAG DUSTDIFFUSION ";
constexpr std::string_view immaterial_options =
    " NFLUIDS LEGACY LONGSUMMARY BIGMEM PARALLEL GPU MPICUDA MPIIO GHOSTSX RAM BLOCK_X BLOCK_Y BLOCK_Z DEBUG"
    " WRITEGHOSTS PROFILING NOOUTPUTS NOFLUSH FARGO_COLOR MATPLOTLIB ENVRANK NOPITCH PINNED WALLCLOCK "
    "WARPSHUFFLE ";
constexpr std::string_view scheme_options =
    " NOSUBSTEP2 STRONG_SHOCK DONOR PPA_STEEPENER STRICTSYM COLLISIONPREDICTOR ";
constexpr std::string_view other_stock_options =
    " POLYTROPIC HARDBOUNDARIES YMINCLOSED YMAXCLOSED ZMINCLOSED ZMAXCLOSED SHEARINGBOX SHEARINGBC PASSIVEMHD"
    " OHMICDIFFUSION AMBIPOLARDIFFUSION HALLEFFECT ";

// Keys for plots, files and the scheme.
constexpr std::string_view immaterial_keys =
    " cfl vtk realtype field cmap plotlog log colorbar autocolor aspect vmin vmax plotline funcarchfile nsnap"
    " writedensity writeenergy writebx writeby writebz writevx writevy writevz writedivergence writeenergyrad"
    " writetau disk ";
// Keys that are carried over whenever the options and the planets give them an effect.
constexpr std::string_view conditional_keys =
    " xma xmb xmc yma ymb ymc ymy0 nx nz zmin zmax periodicz gamma dampingzone taudamp thicknesssmoothing "
    "rochesmoothing masstaper "
    "eccentricity"
    " inclination planetmass semimajoraxis releasedate releaseradius excludehill killingbccolatitude ";

bool is_among(std::string_view list, const std::string& word) {
  return list.find(" " + word + " ") != std::string_view::npos;
}

// FARGO3D declares these keys, but none of its gas disks reads them. Other versions do: Beta is a
// cooling time in many.
std::optional<double> default_of_idle_key(const std::string& name) {
  if (is_among(" beta verticaldamping ohmicdiffusioncoeff halleffectcoeff ambipolardiffusioncoeff ", name))
    return 0;
  if (name == "cs") return 1;
  if (name == "oorta") return -0.75;
  if (name == "resonance") return 0.5;
  return std::nullopt;
}

std::string fate_of_option(const std::string& option) {
  if (is_among(scheme_options, option)) return "it belongs to FARGO3D's scheme, and ours is another";
  if (is_among(other_stock_options, option)) return "its physics is missing from this run";
  return "stock FARGO3D has no such option; whatever physics your version gives it is missing from this run" +
         stand_in(option);
}

}  // namespace

void note_leftovers(Setup& setup) {
  for (const std::string& option : setup.options) {
    if (is_among(carried_options, option) || is_among(immaterial_options, option)) continue;
    setup.not_carried.push_back(fmt::format("-D{}: {}", option, fate_of_option(option)));
  }
  std::vector<std::string> harmless;
  for (const auto& [name, entry] : setup.entries) {
    if (entry.used) continue;
    const auto note = [&, &noted = entry](const std::string& fate) {
      setup.not_carried.push_back(fmt::format("{} {} ({}): {}", noted.key, noted.text, noted.place, fate));
    };
    const auto idle = default_of_idle_key(name);
    if (is_among(immaterial_keys, name) || is_among(conditional_keys, name) ||
        (idle && idle == as_number(entry.text))) {
      // An output lists every key there is, whether its user set it or not.
      if (!entry.is_default && !setup.from_output) harmless.push_back(entry.key);
    } else if (idle) {
      note(
          "stock FARGO3D's disks do not read this key; whatever physics your version gives it is missing "
          "from this run" +
          stand_in(name));
    } else if (name.starts_with("invstokes") || name.starts_with("stokes") || name.starts_with("epsilon") ||
               is_among(" dustinternalrho rhosolid rho_solid ", name)) {
      note("no dust fluid of this run uses it");
    } else if (!entry.is_default || !is_stock_setup(setup.name) || is_in_sources(setup, name)) {
      note("stock FARGO3D has no such key; whatever physics your version gives it is missing from this run" +
           stand_in(name));
    }
  }
  if (!harmless.empty()) {
    setup.not_carried.push_back("Keys that change no physics in this run: " + input::join(harmless));
  }
}

}  // namespace rapid::fargo3d
