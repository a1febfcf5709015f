// FARGO3D's dust fluids. Its condinit.c gives each its drag, so the keys are those of the fargo_multifluid
// set-up, and those that its forks commonly use.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "rapid/import/setup.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d {
namespace {

constexpr int most_fluids = 1000;

struct Species {
  double drag;  // a Stokes number, or a size in cm
  double dust_to_gas;
};

bool has_drag(const Setup& setup) { return setup.has("DRAGFORCE") || setup.has("COLLISIONS"); }

bool condinit_has(const Setup& setup, const char* code) {
  return find_code(setup, "condinit.c").value_or("").find(code) != std::string::npos;
}

// A key without a number belongs to the first fluid.
std::optional<double> stokes_number(Setup& setup, int fluid) {
  for (const std::string& number : {std::to_string(fluid), std::string(fluid == 1 ? "" : "none")}) {
    const std::string key = setup.first_of({"Invstokes" + number, "Stokes" + number, "Ts" + number});
    if (!key.empty()) return key.starts_with("Inv") ? 1 / setup.positive(key) : setup.positive(key);
  }
  return std::nullopt;
}

double dust_to_gas(Setup& setup, const std::string& key, const std::string& whose) {
  if (const std::string given = setup.first_of({key, "Epsilon"}); !given.empty())
    return setup.positive(given);
  setup.not_carried.push_back(fmt::format("Epsilon is omitted, so {} has 0.01 of the gas's density", whose));
  return 0.01;
}

// Each fluid has a key of its own.
std::vector<Species> listed_species(Setup& setup) {
  std::vector<Species> species;
  std::vector<std::string> unknown;
  for (int fluid = 1; fluid < (setup.fluids > 0 ? std::min<double>(setup.fluids, most_fluids) : most_fluids);
       ++fluid) {
    const auto stokes = has_drag(setup) ? stokes_number(setup, fluid) : std::nullopt;
    if (!stokes && setup.fluids == 0) break;
    if (!stokes) {
      unknown.push_back(std::to_string(fluid));
      continue;
    }
    species.push_back(
        {*stokes, dust_to_gas(setup, fmt::format("Epsilon{}", fluid), fmt::format("dust fluid {}", fluid))});
    setup.dust_fluids.push_back(fluid);
  }
  if (!unknown.empty() || species.empty()) {
    setup.not_carried.push_back(fmt::format(
        "The dust{}: it needs -DDRAGFORCE and a key such as InvstokesN, StokesN, TsN, Tsmax or Amax, "
        "so it is left out. Add it with dust.species or dust.distribution",
        unknown.empty() ? "" : " of fluid " + input::join(unknown)));
  }
  return species;
}

// The fluids are bins of equal width in the logarithm, from `name`min to `name`max. They share Epsilon as
// dn/da = a^-Sq has it, and each has the drag of its upper end.
std::vector<Species> binned_species(Setup& setup, const std::string& name) {
  if (setup.fluids == 0) remark(setup, name + "max", "NFLUIDS is not known, so there is one species");
  const int count = static_cast<int>(std::clamp<double>(setup.fluids - 1, 1, most_fluids));
  const double max = setup.positive(name + "max");
  const double min = count == 1 ? setup.number(name + "min", max) : setup.positive(name + "min");
  if (count > 1 && min >= max) setup.refuse(name + "max", "must be above " + name + "min");
  const double slope = setup.number("Sq", 3.5);
  const double total = dust_to_gas(setup, "Epsilon", "the dust");
  const double ratio = count > 1 ? std::pow(max / min, 1.0 / count) : 1;  // of a bin's two ends
  const bool centred = condinit_has(setup, "stokes[n]=sqrt(");
  std::vector<Species> species;
  double sum = 0;
  for (int n = 0; n < count; ++n) {
    const double top = std::pow(ratio, n + 1 - count);
    sum +=
        species.emplace_back(Species{max * top / (centred ? std::sqrt(ratio) : 1), std::pow(top, 4 - slope)})
            .dust_to_gas;
    setup.dust_fluids.push_back(n + 1);
  }
  for (Species& one : species) one.dust_to_gas *= total / sum;
  remark(setup, name + "max",
         count == 1
             ? "the one species is taken to have this value"
             : fmt::format("the {} species are taken to be bins of a power law of slope {} from {}min, "
                           "each with the value at its {}, and Epsilon to be their sum",
                           count, slope, name, centred ? "geometric middle" : "upper end"));
  return species;
}

// The stock condinit.c has the line "int feedback = YES;", which users edit. Others give ColRate the word.
bool has_feedback(Setup& setup) {
  for (const std::string& statement : input::split(find_code(setup, "condinit.c").value_or(""), ';')) {
    if (statement.find("ColRate(") == std::string::npos) continue;
    if (statement.ends_with(",YES)") || statement.ends_with(",NO)")) return statement.ends_with(",YES)");
  }
  if (condinit_has(setup, "intfeedback=YES;")) return true;
  if (condinit_has(setup, "intfeedback=NO;")) return false;
  setup.not_carried.emplace_back(
      "The dust's feedback: no condinit.c with `int feedback = YES;` or `NO;` was found, so it is on, as in "
      "fargo_multifluid");
  return true;
}

bool diffuses(Setup& setup) {
  if (!setup.has("DUSTDIFFUSION") || (setup.number("Nu", 0) == 0 && setup.number("Alpha", 0) == 0))
    return false;
  setup.not_carried.emplace_back(
      "-DDUSTDIFFUSION: the diffusivity is nu / (1 + St^2) and diffusion keeps the angular momentum; "
      "FARGO3D's is nu for every species, and moves mass alone");
  return true;
}

void note_drag(Setup& setup, bool by_size) {
  if (by_size) {
    setup.not_carried.emplace_back(
        "The drag: sizes are taken to be in cm and their density in g/cm3, and the law is Epstein's, with "
        "St = pi a rho / (2 Sigma) in a flat disk; your version's factor may differ");
  } else if (!setup.has("STOKESNUMBER") && !setup.has("CONSTANTSTOKESNUMBER")) {
    setup.not_carried.emplace_back(
        "The drag: without -DSTOKESNUMBER FARGO3D's follows another law; here each species has a fixed "
        "Stokes number");
  }
  if (setup.has("ADIABATIC"))
    setup.not_carried.emplace_back("-DDRAGFORCE: drag heats the gas here, and not in FARGO3D");
  setup.not_carried.emplace_back(
      "The dust: each species is taken to start on Keplerian orbits, in proportion to the gas's density; it "
      "has "
      "no artificial viscosity");
}

// With -DCONSTANTSTOKESNUMBER, FARGO3D takes 1 for the orbital frequency.
std::string drag_keys(Setup& setup, const Scales& scales, double drag, bool by_size) {
  if (by_size) {
    const std::string key = setup.first_of({"RhoSolid", "Rho_Solid", "DustInternalRho"});
    return fmt::format("size: {:.12g} cm{}", drag,
                       key.empty() ? "" : fmt::format(", material_density: {} g/cm3", setup.positive(key)));
  }
  return setup.has("CONSTANTSTOKESNUMBER") ? fmt::format("stopping_time: {:.12g}", drag / scales.time)
                                           : fmt::format("stokes: {:.12g}", drag);
}

}  // namespace

bool names_dust(const Setup& setup) {
  return !setup.first_of({"Invstokes1", "Stokes1", "Ts1", "Invstokes", "Stokes", "Ts", "Tsmax", "Amax"})
              .empty();
}

std::string translate_dust(Setup& setup, const Scales& scales) {
  if (setup.fluids == 1 || (!has_drag(setup) && setup.fluids == 0)) return "";
  // A fork's file may keep the keys of fargo_multifluid beside its own.
  const bool sizes = setup.has("DUSTSIZE") || setup.has("SIZEDRAG");
  const bool listed = !setup.first_of({"Invstokes1", "Stokes1", "Ts1"}).empty();
  const bool is_read = sizes || !listed || condinit_has(setup, "TSMAX");
  const std::string range = has_drag(setup) && is_read ? setup.first_of({"Tsmax", "Amax"}) : "";
  const bool by_size = range == "Amax" || (sizes && !range.empty());
  const std::vector<Species> species =
      range.empty() ? listed_species(setup) : binned_species(setup, range.substr(0, range.size() - 3));
  if (species.empty()) return "";

  std::string yaml = "dust:\n  species:\n";
  for (const Species& one : species) {
    yaml += fmt::format("    - {{{}, dust_to_gas: {:.12g}}}\n", drag_keys(setup, scales, one.drag, by_size),
                        one.dust_to_gas);
  }
  note_drag(setup, by_size);
  if (by_size)
    std::erase_if(setup.options, [](const auto& name) { return name == "DUSTSIZE" || name == "SIZEDRAG"; });
  const bool feedback = has_feedback(setup);
  yaml += fmt::format("  feedback: {}\n  diffusion: {}\n  start: keplerian\n", feedback, diffuses(setup));
  return by_size && scales.section.empty() ? yaml + implied_units(setup) : yaml;
}

}  // namespace rapid::fargo3d
