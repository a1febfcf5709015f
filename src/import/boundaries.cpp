// FARGO3D's edges and damping zones as our `boundaries`.
#include "rapid/import/boundaries.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d {
namespace {

// Our word for a whole edge, if these rules only close or open it, and carry the disk on into the ghost
// cells.
std::string whole_edge(Rules rules, const std::string& normal) {
  const std::string through = rules.contains(normal) ? rules[normal] : "mirror";
  rules.erase(normal);
  const bool passive = std::ranges::all_of(rules, [](const auto& entry) {
    return entry.second == "power_law" || entry.second == "keplerian" || entry.second == "mirror";
  });
  return !passive ? "" : through == "mirror" ? "reflecting" : through == "outflow" ? through : "";
}

std::string listed(const Rules& rules) {
  std::vector<std::string> items;
  for (const auto& [field, rule] : rules) items.push_back(fmt::format("{}: {}", field, rule));
  return input::join(items);
}

// `fluids` are the gas and then each species of dust, which follows the gas if it has no file of its own.
std::string edge(Setup& setup, const Scales& scales, const std::vector<std::optional<Conditions>>& fluids,
                 const std::string& side) {
  const std::string normal =
      std::string("velocity_") + (side[0] == 'y' ? "r" : vertical_axis(setup, scales).name);
  Rules gas = translate_rules(setup, scales, fluids[0].value_or(Conditions{}), side, true);
  const std::string word = whole_edge(gas, normal);
  gas.try_emplace(normal, "mirror");
  Rules inherited = gas;
  inherited.erase("pressure");
  std::vector<std::string> species;
  bool alike = true;
  for (auto fluid = fluids.begin() + 1; fluid != fluids.end(); ++fluid) {
    Rules own = *fluid ? translate_rules(setup, scales, **fluid, side, false) : inherited;
    own.try_emplace(normal, "mirror");
    alike = alike && (own == inherited || (!word.empty() && whole_edge(own, normal) == word));
    species.push_back("{" + listed(own) + "}");
  }
  if (alike) return word.empty() ? "{" + listed(gas) + "}" : word;
  return fmt::format("{{{}, species: [{}]}}", listed(gas), input::join(species));
}

// FARGO3D's zones along the upper and lower edges take a tenth of the height each on a cylindrical grid.
std::string vertical_zones(Setup& setup, const Scales& scales) {
  if (!setup.has("Z") || setup.yes("PeriodicZ")) return "";
  const Vertical axis = vertical_axis(setup, scales);
  double inner = axis.min + 0.1 * (axis.max - axis.min);
  double outer = axis.max - 0.1 * (axis.max - axis.min);
  if (setup.has("SPHERICAL")) {
    const double spared = (axis.midplane - axis.min) * (1 - setup.number("KillingBCColatitude", -0.2));
    inner = axis.midplane - spared;
    outer = axis.midplane + spared;
  } else if (axis.is_half()) {
    setup.not_carried.emplace_back("The damping zone along the midplane");
    (axis.min == 0 ? inner : outer) = 0;
  }
  std::vector<std::string> zones;
  if (inner > axis.min + 1e-9) zones.push_back(fmt::format("inner: {:.12g}", inner));
  if (outer < axis.max - 1e-9) zones.push_back(fmt::format("outer: {:.12g}", outer));
  return zones.empty() ? "" : fmt::format("{}: {{{}}}, ", axis.name, input::join(zones));
}

// The number that stands between `start` and a semicolon.
double number_after(const std::string& code, const std::string& start, double otherwise) {
  const std::size_t at = code.find(start);
  if (at == std::string::npos) return otherwise;
  const std::size_t first = at + start.size();
  return as_number(code.substr(first, code.find(';', first) - first)).value_or(otherwise);
}

struct Zones {
  double inner, outer;  // the radii at which they begin; 0 for none
  double timescale;
  bool damps_energy = false;
};

// Before version 1.3, and in the `binary` set-up, stockholm.c has its own numbers in place of keys. The zones
// are shares of the radial range.
Zones early_zones(Setup& setup, const std::string& code, double min, double max, bool is_binary) {
  const bool open = code.find("Y_inf=0") != std::string::npos || (is_binary && code.empty());
  const double inside = open ? 0 : number_after(code, "Y_inf=y_min+(y_max-y_min)*", 0.05);
  const double outside = number_after(code, "Y_sup=y_max-(y_max-y_min)*", 0.1);
  const double timescale = code.find("TAUDAMP") != std::string::npos ? setup.number("TauDamp", 0.3)
                                                                     : number_after(code, "realds=", 0.03333);
  if (!is_binary) {
    setup.not_carried.push_back(fmt::format(
        "stockholm.c does not read DampingZone, so it is taken for an early FARGO3D's: the zones are the "
        "inner {:g}% and the outer {:g}% of the radial range, and damp in {} / Omega",
        100 * inside, 100 * outside, timescale));
  }
  return {inside > 0 ? min + inside * (max - min) : 0, outside > 0 ? max - outside * (max - min) : 0,
          timescale, is_binary || code.find("e[l]=(e[l]") != std::string::npos};
}

Zones radial_zones(Setup& setup, const Scales& scales) {
  const double min = radius(setup, "Ymin", scales);
  const double max = radius(setup, "Ymax", scales);
  const bool is_binary = setup.name == "binary";
  const auto code =
      is_binary && !setup.own_code.contains("stockholm.c") ? "" : find_code(setup, "stockholm.c");
  if (code && code->find("DAMPINGZONE") == std::string::npos)
    return early_zones(setup, *code, min, max, is_binary);
  const double ratio = std::pow(setup.number("DampingZone", 1.15), 2.0 / 3);  // it is one of periods
  return {ratio > 1 ? min * ratio : 0, ratio > 1 ? max / ratio : 0, setup.number("TauDamp", 0.3)};
}

std::string damping_keys(Setup& setup, const Scales& scales) {
  const auto [inner, outer, timescale, damps_energy] = radial_zones(setup, scales);
  const bool spares_energy = setup.has("ADIABATIC") && !damps_energy;
  std::string zones =
      inner > 0 || outer > 0 ? fmt::format("inner: {:.12g}, outer: {:.12g}, ", inner, outer) : "";
  zones += vertical_zones(setup, scales);
  if (zones.empty()) return "";
  if (spares_energy) {
    setup.not_carried.emplace_back(
        "The damping zones: as they restore the density, the gas keeps its temperature here, and its "
        "pressure in FARGO3D");
  }
  return fmt::format("  damping: {{{}timescale: {}, evaluated_at: cell{}}}\n", zones, timescale,
                     spares_energy ? ", fields: [density, velocity]" : "");
}

}  // namespace

std::string translate_boundaries(Setup& setup, const Scales& scales) {
  std::vector<std::optional<Conditions>> fluids{gas_conditions(setup)};
  for (const int fluid : setup.dust_fluids) fluids.push_back(dust_conditions(setup, fluid));
  const auto both_edges = [&](const char* name, const std::string& axis) {
    const std::string inner = edge(setup, scales, fluids, axis + "min");
    return fmt::format("  {}:\n    inner: {}\n    outer: {}\n", name, inner,
                       edge(setup, scales, fluids, axis + "max"));
  };
  std::string yaml = "boundaries:\n" + both_edges("r", "y");
  if (setup.yes("PeriodicY")) setup.not_carried.emplace_back("PeriodicY: the radial axis is not periodic");
  if (setup.has("Z")) {
    const char* name = vertical_axis(setup, scales).name;
    yaml += setup.yes("PeriodicZ") ? fmt::format("  {}: {{inner: periodic, outer: periodic}}\n", name)
                                   : both_edges(name, "z");
  }
  return setup.has("STOCKHOLM") ? yaml + damping_keys(setup, scales) : yaml;
}

}  // namespace rapid::fargo3d
