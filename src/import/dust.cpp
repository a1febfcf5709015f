// FARGO3D's dust fluids. Its condinit.c gives each its drag, so the keys are those of the fargo_multifluid
// set-up, with the variants that extend it to more species.
#include <fmt/format.h>

#include <algorithm>

#include "rapid/import/setup.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d {
namespace {

namespace fs = std::filesystem;

constexpr int most_fluids = 1000;

std::optional<double> stokes_number(Setup& setup, int fluid) {
  if (setup.entries.contains(fmt::format("invstokes{}", fluid)))
    return 1 / setup.positive(fmt::format("Invstokes{}", fluid));
  if (setup.entries.contains(fmt::format("stokes{}", fluid)))
    return setup.positive(fmt::format("Stokes{}", fluid));
  return std::nullopt;
}

double dust_to_gas(Setup& setup, int fluid) {
  for (const std::string& key : {fmt::format("Epsilon{}", fluid), std::string("Epsilon")}) {
    if (setup.entries.contains(lower_case(key))) return setup.positive(key);
  }
  setup.not_carried.push_back(
      fmt::format("Epsilon is omitted, so dust fluid {} has 0.01 of the gas's density", fluid));
  return 0.01;
}

// The stock condinit.c has the line "int feedback = YES;", which users edit.
bool has_feedback(Setup& setup) {
  const fs::path file = setup.directory / "condinit.c";
  std::error_code unreadable;
  const bool found = !setup.directory.empty() && fs::is_regular_file(file, unreadable);
  for (std::string line : input::split(found ? input::read_bytes(file) : "", '\n')) {
    std::erase_if(line, [](char letter) { return letter == ' ' || letter == '\t'; });
    if (line.starts_with("intfeedback=YES;")) return true;
    if (line.starts_with("intfeedback=NO;")) return false;
  }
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
      "FARGO3D's is nu "
      "for every species, and moves mass alone");
  return true;
}

void note_drag(Setup& setup) {
  if (!setup.has("STOKESNUMBER")) {
    setup.not_carried.emplace_back(
        "The drag: without -DSTOKESNUMBER FARGO3D's follows another law; here each species has a fixed "
        "Stokes number");
  }
  if (setup.has("ADIABATIC"))
    setup.not_carried.emplace_back("-DDRAGFORCE: drag heats the gas here, and not in FARGO3D");
  setup.not_carried.emplace_back(
      "The dust: each species is taken to start on Keplerian orbits, with Epsilon times the gas's density; "
      "it has no "
      "artificial viscosity");
}

}  // namespace

std::string translate_dust(Setup& setup, const Scales& /*scales*/) {
  if (!setup.has("DRAGFORCE") && setup.fluids <= 1) return "";
  std::string species;
  std::vector<std::string> unknown;
  for (int fluid = 1; fluid < (setup.fluids > 0 ? std::min<double>(setup.fluids, most_fluids) : most_fluids);
       ++fluid) {
    const auto stokes = setup.has("DRAGFORCE") ? stokes_number(setup, fluid) : std::nullopt;
    if (!stokes && setup.fluids == 0) break;
    if (!stokes) {
      unknown.push_back(std::to_string(fluid));
      continue;
    }
    species +=
        fmt::format("    - {{stokes: {:.12g}, dust_to_gas: {}}}\n", *stokes, dust_to_gas(setup, fluid));
    setup.dust_fluids.push_back(fluid);
  }
  if (!unknown.empty() || species.empty()) {
    setup.not_carried.push_back(
        fmt::format("The dust{}: it needs -DDRAGFORCE and a key InvstokesN or StokesN, so it is left out. "
                    "Add it with dust.species or "
                    "dust.distribution",
                    unknown.empty() ? "" : " of fluid " + input::join(unknown)));
  }
  if (species.empty()) return "";
  note_drag(setup);
  const bool feedback = has_feedback(setup);
  return fmt::format("dust:\n  species:\n{}  feedback: {}\n  diffusion: {}\n  start: keplerian\n", species,
                     feedback, diffuses(setup));
}

}  // namespace rapid::fargo3d
