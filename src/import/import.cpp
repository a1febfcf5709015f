// FARGO3D's keys as ours, a section at a time.
#include "rapid/import/import.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "rapid/import/boundaries.hpp"
#include "rapid/import/flat_disk.hpp"
#include "rapid/parameters/parameters.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d {
namespace {

void require_disk(Setup& setup) {
  const auto refuse = [&](const char* kind) {
    setup.refuse(
        "Setup",
        fmt::format("{} is {}; only gas disks on polar, cylindrical or spherical grids can be imported",
                    setup.name, kind));
  };
  const std::string coordinates = lower_case(setup.word("Coordinates", ""));
  if (coordinates == "spherical") setup.options.insert("SPHERICAL");
  if (setup.has("MHD")) refuse("magnetohydrodynamic");
  if (!(setup.has("CYLINDRICAL") || setup.has("SPHERICAL")) || coordinates == "cartesian")
    refuse("on a Cartesian grid");
  if (!setup.has("Y") || !setup.has("POTENTIAL")) refuse("without a radial axis or without gravity");
  if (setup.has("SPHERICAL") && !setup.has("Z")) refuse("spherical, but without a colatitude");
}

std::string viscosity_key(Setup& setup, const Scales& scales, double gamma) {
  const double nu = setup.number("Nu", 0) * scales.time / (scales.length * scales.length);
  const double alpha = setup.number("Alpha", 0);
  if (nu != 0 && alpha != 0) {
    setup.refuse("Alpha",
                 fmt::format("and Nu ({}) exclude each other; set one to 0", setup.entries["nu"].place));
  }
  // FARGO3D's stress acts on the velocities alone.
  const char* heating = setup.has("ADIABATIC") && (nu != 0 || alpha != 0) ? ", heating: false" : "";
  if (alpha == 0) return fmt::format("  viscosity: {{nu: {:.12g}{}}}\n", nu, heating);
  if (gamma != 1) setup.not_carried.emplace_back("Alpha: the viscosity follows the initial temperature only");
  // FARGO3D's nu is alpha cs^2 / Omega with the adiabatic sound speed; ours has the isothermal one.
  return fmt::format("  viscosity: {{alpha: {:.12g}{}}}\n", alpha * gamma, heating);
}

// -DFLOOR holds the density above 1e-11, in the build's own units.
std::string floor_key(Setup& setup) {
  if (!setup.has("FLOOR")) return "";
  if (setup.number("SigmaSlope", 0) != 0 || setup.has("Z")) {
    setup.not_carried.emplace_back(
        "-DFLOOR: the floor is a fraction of the initial density, where FARGO3D's is 1e-11 everywhere");
  }
  return fmt::format("  floors: {{density: {:.6g}}}\n", std::min(1e-11 / setup.positive("Sigma0"), 0.5));
}

std::string gas_section(Setup& setup, const Scales& scales) {
  const double gamma = setup.has("ADIABATIC") ? setup.number("Gamma", 1.66666667) : 1;
  std::string yaml = setup.has("ADIABATIC") ? fmt::format("gas:\n  eos: adiabatic\n  gamma: {}\n", gamma)
                                            : "gas:\n  eos: locally_isothermal\n";
  yaml += viscosity_key(setup, scales, gamma);
  yaml += cooling_key(setup);
  return yaml + floor_key(setup);
}

std::string disk_section(Setup& setup, const Scales& scales) {
  std::string yaml = fmt::format(
      "disk:\n  surface_density: {:.12g}\n  density_slope: {}\n  aspect_ratio: {}\n  flaring_index: {}\n",
      setup.positive("Sigma0") * scales.length * scales.length / scales.mass, setup.number("SigmaSlope", 0),
      setup.positive("AspectRatio"), setup.number("FlaringIndex", 0));
  if (setup.has("SPHERICAL")) yaml += "  temperature_on: spheres\n";
  if (const double noise = setup.number("Noise", 0); noise != 0) {
    yaml += fmt::format("  noise: {{amplitude: {}}}\n", std::abs(noise) / 2);
    setup.not_carried.emplace_back(
        "Noise: it has the same size, but other random numbers, and on the density only");
  }
  return yaml;
}

std::string run_sections(Setup& setup, const Scales& scales) {
  const double interval = setup.positive("DT") * std::pow(stretch(setup), 1.5) / scales.time;
  const auto intervals = [&](const char* key) {
    return time_text(static_cast<double>(setup.count(key)) * interval);
  };
  return fmt::format(
      "scheme: {{orbital_advection: {}, precision: {}}}\ntime: {{end: {}}}\n"
      "output:\n  directory: {}\n  snapshot_every: {}\n  log_every: {}\n",
      !setup.has("STANDARD"), setup.has("FLOAT") ? "single" : "double", intervals("Ntot"),
      yaml_scalar(output_directory(setup)), intervals("Ninterm"), time_text(interval));
}

// Whatever the text holds, it stays on one line of comment.
std::string comment(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char byte) { return byte < ' ' || byte == 0x7f; }, ' ');
  return "# " + text + "\n";
}

std::string translate_fargo3d(Setup& setup, const std::string& units) {
  complete_setup(setup);
  require_disk(setup);
  const Scales scales = find_scales(setup, units);
  setup.positive_or_default("AspectRatio", 0.05);
  setup.positive_or_default("Sigma0", 1);
  std::string yaml;
  for (const auto section : {translate_grid, gas_section, disk_section, self_gravity_section, translate_dust,
                             translate_bodies, translate_boundaries, run_sections}) {
    yaml += section(setup, scales);
  }
  note_leftovers(setup);
  return yaml + scales.section;
}

}  // namespace
}  // namespace rapid::fargo3d

rapid::Imported rapid::import_fargo3d(const std::filesystem::path& par_file, const std::string& units) {
  using namespace fargo3d;
  Setup setup{.file = par_file};
  const std::string suffix = lower_case(par_file.extension().string());
  const bool is_yaml = suffix == ".yml" || suffix == ".yaml";
  if (!is_yaml) {
    read_par(setup, par_file, false);
    refuse_other_codes(setup);
  }
  const bool is_fargo3d = !is_yaml && !is_legacy(setup);
  if (!is_fargo3d && !units.empty())
    throw input::bad_input(par_file.string(),
                           "--units is for FARGO3D alone, and this is another code's file");
  const std::string body = "problem: disk\n" + (is_fargo3d ? translate_fargo3d(setup, units)
                                                           : to_yaml(is_yaml ? translate_fargocpt(setup)
                                                                             : translate_legacy(setup)));
  try {
    parse_parameters(body, "the imported file", {});
  } catch (const Error& error) {
    // Without its line number, which the opening comment will shift.
    const std::string refusal = error.what();
    setup.not_carried.push_back("Edit the result before you run it:" +
                                refusal.substr(refusal.find(": ") + 1));
  }

  std::string head = comment(fmt::format("Imported from {}:", is_fargo3d ? "FARGO3D" : setup.name));
  for (const auto& file : setup.files) head += comment("  " + file.lexically_proximate(".").string());
  if (!setup.not_carried.empty()) head += comment("Not carried over as it was:");
  for (const std::string& item : setup.not_carried) head += comment("  - " + item);
  return {head + body, setup.not_carried};
}
