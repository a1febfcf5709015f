// The units of a FARGO3D run. They are chosen on the line that calls make, and their scales stand in
// src/fondam.h.
#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "rapid/import/setup.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d {
namespace {

namespace fs = std::filesystem;

constexpr double least_physical_radius = 1e6;  // no scale-free disk is so large

// A system of units, with the constants that FARGO3D ships for it.
struct System {
  const char* name;  // as it ends the names of the macros
  double au;
  double sun;
  double gravity;
};
constexpr System scale_free{"SF", 0, 0, 1};
constexpr System cgs{"CGS", 1.49597871e13, 1.9891e33, 6.674e-8};
constexpr System mks{"MKS", 1.49597871e11, 1.9891e30, 6.674e-11};

using Constants = std::map<std::string, double>;  // R0, MSTAR and G

// The value of a macro such as (5.2*1.49597871e13).
std::optional<double> product(std::string text) {
  std::erase_if(text, [](char letter) { return letter == '(' || letter == ')' || letter == ' '; });
  double value = 1;
  for (const std::string& factor : input::split(text, '*')) {
    const auto number = as_number(factor);
    if (!number) return std::nullopt;
    value *= *number;
  }
  return text.empty() ? std::nullopt : std::optional(value);
}

double checked(std::optional<double> value, const Line& line, const std::string& name) {
  if (value && *value > 0 && std::isfinite(*value)) return *value;
  throw input::bad_input(line.place, name + " must be a positive number, or a product such as (5.2*1.5e13)");
}

// A summary's lines read "R0 = (definition) = value". The value has only six digits.
void read_macros(const Summary& summary, Constants& constants) {
  for (const Line& line : summary.macros) {
    const auto& words = line.words;
    if (!constants.contains(words[0]) || words.size() < 4) continue;
    const double value = checked(as_number(words.back()), line, words[0]);
    const double exact = product(input::join({words.begin() + 1, words.end() - 2}, "")).value_or(0);
    constants[words[0]] = std::abs(exact / value - 1) < 1e-5 ? exact : value;
  }
}

// Returns whether the header was found. Its lines read "#define R0_CGS definition", perhaps with a comment.
bool read_header(Setup& setup, const System& system, Constants& constants) {
  for (const fs::path& top : search_path(setup)) {
    const fs::path file = top / "src" / "fondam.h";
    if (std::error_code unreadable; !fs::exists(file, unreadable)) continue;
    std::erase(setup.files, file);  // so that it is listed once
    setup.files.push_back(file);
    int number = 0;
    for (const std::string& row : input::split(input::read_bytes(file), '\n')) {
      const Line line{.place = fmt::format("{}:{}", file.string(), ++number), .words = {}};
      std::string text = row.substr(0, std::min(row.find("//"), row.find("/*")));
      std::erase_if(text, [](char letter) { return letter == ' ' || letter == '\t' || letter == '\r'; });
      for (auto& [name, value] : constants) {
        const std::string macro = fmt::format("{}_{}", name, system.name);
        if (text.starts_with("#define" + macro)) {
          value = checked(product(text.substr(text.find(macro) + macro.size())), line, macro);
        }
      }
    }
    return true;
  }
  return false;
}

// Read in the wrong system, a disk is a hundred times too large or too small, and its orbits are a thousand
// times too slow or too fast. A system is chosen only if two signs agree on it.
const System& tell_apart(Setup& setup) {
  const double middle = std::sqrt(setup.positive("Ymin") * setup.positive("Ymax")) * stretch(setup);
  const double period = 2 * std::numbers::pi * std::sqrt(std::pow(middle, 3) / (cgs.gravity * cgs.sun));
  // In cgs. Halfway, by ratio, from a DT of a fifth of an orbit and a disk at 5.2 au to their misreadings.
  const bool by_interval = setup.positive("DT") * std::pow(stretch(setup), 1.5) < 6 * period;
  const bool by_size = middle > 0.52 * cgs.au;
  const bool by_mass = heaviest_body(setup) > (setup.has("NODEFAULTSTAR") ? 50 : 0.05) * mks.sun;
  if (by_interval && (by_size || by_mass)) return cgs;
  if (!by_interval && !by_size && !by_mass) return mks;
  setup.refuse(
      "Ymax",
      "is in physical units, which may be cgs or MKS. Add --units cgs or --units mks, as UNITS was set "
      "when FARGO3D was built");
}

const System& find_system(Setup& setup, const std::string& stated, bool physical) {
  const bool recorded = !setup.summary.options.empty();
  const System& built = setup.has("MKS") ? mks : setup.has("CGS") ? cgs : scale_free;
  if (!stated.empty()) {
    const System& system = stated == "mks" ? mks : cgs;
    if ((recorded || &built != &scale_free) && &built != &system) {
      throw input::bad_input(
          setup.file.string(),
          fmt::format("--units {} contradicts the options of this set-up, which is {}", stated,
                      &built == &scale_free ? "scale-free" : fmt::format("in {}", built.name)));
    }
    return system;
  }
  if (&built != &scale_free || !physical || !setup.summary.macros.empty()) return built;
  const System& system = tell_apart(setup);
  setup.not_carried.push_back(
      fmt::format("The units: nothing states them, and the sizes and times suit {}. If FARGO3D was built "
                  "otherwise, add --units {}",
                  &system == &mks ? "MKS" : "cgs", &system == &mks ? "cgs" : "mks"));
  return system;
}

}  // namespace

std::string units_section(double au, double suns) {
  return fmt::format("units: {{length: {:.9g} au, mass: {:.9g} M_sun}}\n", au, suns);
}

std::string implied_units(Setup& setup) {
  Constants constants = {{"R0", 5.2 * cgs.au}, {"MSTAR", cgs.sun}};
  const bool found = read_header(setup, cgs, constants);
  const double au = constants["R0"] / cgs.au * setup.positive("RFactor", 1);
  const double suns = constants["MSTAR"] / cgs.sun * setup.positive("MFactor", 1);
  setup.not_carried.push_back(fmt::format(
      "The units: the grains' sizes need some, so they are {:.4g} au and {:.4g} solar masses, from {}", au,
      suns, found ? "src/fondam.h" : "FARGO3D's own R0_CGS and MSTAR_CGS"));
  return units_section(au, suns);
}

double stretch(Setup& setup) {
  const double factor = setup.number("OrbitalRadius", 0);
  return factor > 0 && !setup.from_output ? factor : 1;
}

Scales find_scales(Setup& setup, const std::string& stated) {
  const bool physical = setup.number("Ymax") * stretch(setup) >= least_physical_radius;
  const System& system = find_system(setup, stated, physical);
  const bool has_units = &system != &scale_free;
  Constants constants = {
      {"R0", has_units ? 5.2 * system.au : 1}, {"MSTAR", has_units ? system.sun : 1}, {"G", system.gravity}};
  if (!setup.summary.macros.empty()) {
    read_macros(setup.summary, constants);
  } else if (!read_header(setup, system, constants) && has_units) {
    setup.not_carried.emplace_back(
        "R0 and MSTAR: src/fondam.h was not found, so they are FARGO3D's own, 5.2 au and a solar mass");
  }

  const double length = constants["R0"];
  const double mass = constants["MSTAR"];
  std::string section = has_units ? units_section(length / system.au, mass / system.sun) : "";
  // Some versions, and our own exports, give a scale-free run its physical size with these keys.
  if (!has_units && setup.entries.contains("unitoflengthau") && setup.entries.contains("unitofmassmsun")) {
    section =
        units_section(length * setup.positive("UnitOfLengthAU"), mass * setup.positive("UnitOfMassMsun"));
  }
  // With RESCALE=1, a build in physical units reads scale-free values.
  if (!setup.from_output && (setup.has("RESCALE") || (has_units && !physical))) return {1, 1, 1, section};
  return {length, mass, std::sqrt(std::pow(length, 3) / (constants["G"] * mass)), section};
}

}  // namespace rapid::fargo3d
