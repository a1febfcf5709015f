// Cooling and self-gravity, which stock FARGO3D lacks and many of its forks add under much the same names.
#include <fmt/format.h>

#include <algorithm>

#include "rapid/import/setup.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d {
namespace {

// Takes out the first of these options that is set, since it is now accounted for. Empty if none is.
std::string take_option(Setup& setup, std::initializer_list<const char*> names) {
  const auto found = std::ranges::find_if(names, [&](const char* name) { return setup.has(name); });
  if (found == names.end()) return "";
  setup.options.erase(*found);
  return *found;
}

}  // namespace

std::string cooling_key(Setup& setup) {
  const std::string key = setup.first_of({"BetaCool", "BetaCooling", "Beta"});
  if (!setup.has("ADIABATIC") || key.empty()) return "";
  const double beta = as_number(setup.entries[lower_case(key)].text).value_or(0);
  if (beta <= 0) return "";
  // Stock FARGO3D declares Beta, and leaves it idle. Without an option, it acts if the C code reads it and
  // has no switch for cooling.
  const bool switched_on =
      !take_option(setup, {"BETACOOLING", "BETA_COOLING", "GASCOOLING", "COOLING"}).empty();
  if (!switched_on && (!is_in_sources(setup, key) || is_in_sources(setup, "COOLING"))) return "";
  remark(
      setup, key,
      "it is taken for a cooling time over 1 / Omega, towards the initial temperature, as in the forks that "
      "have it; check that against your C code");
  return fmt::format("  cooling: {{beta: {}, towards: initial}}\n", setup.number(key));
}

std::string self_gravity_section(Setup& setup, const Scales& /*scales*/) {
  if (setup.has("Z")) return "";
  const std::string option = take_option(setup, {"SELF_GRAVITY", "SELFGRAVITY"});
  if (option.empty()) return "";
  if (!setup.entries.contains("selfgravitysoftening")) {
    setup.not_carried.push_back(fmt::format(
        "-D{}: the kernel is that of a disk of finite thickness; for a softening, see self_gravity.softening",
        option));
    return "self_gravity: true\n";
  }
  remark(setup, "SelfGravitySoftening",
         "it is taken for a length over r, and becomes the same length at r = 1, in scale heights");
  return fmt::format("self_gravity: {{kernel: plummer, softening: {:.12g}}}\n",
                     setup.number("SelfGravitySoftening") / setup.positive("AspectRatio"));
}

}  // namespace rapid::fargo3d
