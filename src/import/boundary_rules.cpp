// One condition of FARGO3D's as a rule of ours: a stock one by its name, and a user's own by its C
// expression.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <stdexcept>

#include "rapid/import/boundaries.hpp"
#include "rapid/keys/formula.hpp"
#include "rapid/parameters/parameters.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d {
namespace {

// One field at one edge.
struct Target {
  std::string field;  // our name
  char axis;          // FARGO3D's: y or z
  bool at_min;
  bool is_normal;  // the velocity through the edge
  bool is_level;   // the disk has no slope of that field there, so that our mirror image is theirs
};

// The ghost cell takes the active cell's value.
std::string copying_rule(const Target& target) {
  return target.is_level && !target.is_normal ? "mirror" : "copy";
}

std::string stock_rule(const std::string& kind, const Target& target) {
  if (kind == "noboundary" || kind == "symmetric") return copying_rule(target);
  if (target.is_normal) {
    if (kind == "openinner") return target.at_min ? "outflow" : yaml_scalar("min(" + target.field + ", 0)");
    return kind == "antisymmetric" ? "mirror" : "";
  }
  const bool is_azimuthal = target.field == "velocity_phi";
  if (kind == "keplerian2dvazim" && is_azimuthal) return "keplerian";
  const bool continues_density = kind == "keplerian2ddens" || kind.starts_with("keplerian3dsphdens");
  const bool continues_rotation = kind.starts_with("keplerian3dsphvazim");
  return (continues_density && target.field == "density") || (continues_rotation && is_azimuthal)
             ? "power_law"
             : "";
}

// Our formulas see the last cell where FARGO3D's see the ghost's mirror image, so the active cell lies there.
std::string coordinate(Setup& setup, const Scales& scales, const Target& target, char axis,
                       const std::string& index) {
  if (axis == 'x') return "phi";
  if (index.find("act") == std::string::npos) return axis == 'y' ? "r" : vertical_axis(setup, scales).name;
  double min = radius(setup, "Ymin", scales);
  double max = radius(setup, "Ymax", scales);
  if (axis == 'z') {
    min = vertical_axis(setup, scales).min;
    max = vertical_axis(setup, scales).max;
  }
  if (!target.at_min) std::swap(min, max);
  const auto cells = static_cast<double>(setup.count(axis == 'y' ? "Ny" : "Nz"));
  const bool logarithmic = axis == 'y' && lower_case(setup.word("Spacing", "Lin")).starts_with("lo");
  const double next = logarithmic ? min * std::pow(max / min, 1 / cells) : min + (max - min) / cells;
  return fmt::format("({:.12g})", 0.5 * (min + next));
}

// Our velocities are those of the non-rotating frame, in which FARGO3D's OmegaFrame is 0.
std::string constant(Setup& setup, const std::string& name) {
  if (name == "omegaframe") return "0";
  if (name == "g" || name == "mstar" || name == "r0") return "1";
  if (name == "sigmaslope" || name == "flaringindex" || name == "nu" || name == "alpha" ||
      setup.entries.contains(name))
    return fmt::format("({:.12g})", setup.number(name, 0));
  return name;  // which the formula will not know
}

// The same expression in our language. `inside` stands for the value in the grid.
std::string rewritten(Setup& setup, const Scales& scales, const Target& target, const Definition& definition,
                      const std::string& inside) {
  const std::map<std::string, std::string> renamed{
      {"fabs", "abs"}, {"fmin", "min"}, {"fmax", "max"}, {"m_pi", "pi"}};
  const std::string text = input::replace_all(definition.value, "'", "");
  std::string formula;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end = std::max(
        std::min(text.find_first_not_of("abcdefghijklmnopqrstuvwxyz_0123456789.", at), text.size()), at + 1);
    const std::string word = text.substr(at, end - at);
    const bool is_call = end < text.size() && text[end] == '(';
    at = end;
    if (is_call && word.size() == 4 && word[0] >= 'x' && (word.ends_with("med") || word.ends_with("min"))) {
      at = std::min(text.find(')', end), text.size() - 1) + 1;
      const bool exists = word[0] != 'z' || setup.has("Z");
      formula += exists ? coordinate(setup, scales, target, word[0], text.substr(end, at - end)) : "0";
    } else if (word == definition.active) {
      formula += inside;
    } else if (renamed.contains(word)) {
      formula += renamed.at(word);
    } else {
      formula +=
          is_call || std::isalpha(static_cast<unsigned char>(word[0])) == 0 ? word : constant(setup, word);
    }
  }
  return formula;
}

// The word for a formula that only copies, closes or lets out; empty for any other.
std::string plain_rule(const Formula& formula, const Target& target) {
  if (std::ranges::any_of(std::array{"r", "phi", "z", "theta"},
                          [&](const char* name) { return formula.uses(name); }))
    return "";
  const auto gives = [&](double outward, double inward) {
    const double sign = target.at_min ? -1 : 1;
    return std::ranges::all_of(std::array{1e-9 * sign, 1e3 * sign}, [&](double speed) {
      return formula(std::array<double, 5>{speed}) == outward * speed &&
             formula(std::array<double, 5>{-speed}) == -inward * speed;
    });
  };
  if (gives(1, 1)) return copying_rule(target);
  if (!target.is_normal) return "";
  return gives(0, 0) ? "mirror" : gives(1, 0) ? "outflow" : "";
}

// Empty if the definition is missing, or is more than a formula can say.
std::string own_rule(Setup& setup, const Scales& scales, const Target& target, const std::string& kind) {
  const auto definition = find_definition(setup, kind, target.is_normal);
  if (!definition) return "";
  std::string text;
  if (target.field == "pressure") {  // FARGO3D's field is the thermal energy
    const double factor = setup.number("Gamma", 1.66666667) - 1;
    text = fmt::format(
        "{:.12g} * ({})", factor,
        rewritten(setup, scales, target, *definition, fmt::format("(pressure / {:.12g})", factor)));
  } else {
    text = rewritten(setup, scales, target, *definition, target.field);
  }
  try {
    const std::string word = plain_rule(Formula({text, {target.field, "r", "phi", "z", "theta"}}), target);
    const bool in_our_units = scales.length == 1 && scales.mass == 1 && scales.time == 1;
    return !word.empty() || !in_our_units ? word : yaml_scalar(text);
  } catch (const std::invalid_argument&) {
    return "";
  }
}

}  // namespace

Rules translate_rules(Setup& setup, const Scales& scales, const Conditions& conditions,
                      const std::string& side, bool is_gas) {
  Rules rules;
  if (!conditions.contains(side)) return rules;
  std::map<std::string, std::string> fields{
      {"density", "density"}, {"vx", "velocity_phi"}, {"vy", "velocity_r"}};
  if (setup.has("Z")) fields["vz"] = std::string("velocity_") + vertical_axis(setup, scales).name;
  if (setup.has("ADIABATIC") && is_gas) fields["energy"] = "pressure";
  const bool at_min = side.ends_with("min");
  const Vertical axis = side[0] == 'z' ? vertical_axis(setup, scales) : Vertical{};
  const bool at_midplane = side[0] == 'z' && (at_min ? axis.min : axis.max) == axis.midplane;
  for (const auto& [theirs, condition] : conditions.at(side)) {
    if (!fields.contains(theirs)) continue;
    const Target target{fields[theirs], side[0], at_min, theirs == std::string{'v', side[0]},
                        at_midplane || theirs == "vy" || theirs == "vz"};
    const std::string kind = lower_case(condition.kind);
    std::string rule = stock_rule(kind, target);
    if (rule.empty()) rule = own_rule(setup, scales, target, kind);
    if (rule.empty()) {
      const bool open = kind.find("open") != std::string::npos || kind.find("outflow") != std::string::npos;
      rule = !target.is_normal ? "power_law" : open ? "outflow" : "mirror";
      setup.not_carried.push_back(
          fmt::format("The boundary {} of {} at {} ({}): no boundaries.txt defines it as a formula that can "
                      "be carried over, so "
                      "it is `{}`. The rule for {} under `boundaries` takes a formula of your own",
                      condition.kind, condition.field, side, condition.place, rule, target.field));
    }
    if (rule == "copy" && theirs == "vx" && setup.number("OmegaFrame", 0) != 0) {
      setup.not_carried.push_back(
          fmt::format("The boundary {} of {} at {} ({}): it copies the velocity in the frame at rest, not in "
                      "the turning one",
                      condition.kind, condition.field, side, condition.place));
    }
    rules[target.field] = rule;
  }
  return rules;
}

}  // namespace rapid::fargo3d
