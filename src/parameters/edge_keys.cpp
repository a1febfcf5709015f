#include "rapid/parameters/edge_keys.hpp"

#include <algorithm>

#include "rapid/parameters/text.hpp"
#include "rapid/state/field_formula.hpp"
#include "rapid/state/flow.hpp"

namespace rapid::input {
namespace {

// In the order of Rule.
constexpr std::array rule_words{"power_law", "copy", "mirror", "keplerian", "extrapolate", "hold", "outflow"};

// What a field is to the boundary.
struct Role {
  bool scalar = false;
  bool normal = false;
  bool rotation = false;  // of gas in orbit
};

void check_rule(const Reader& in, const std::string& key, Rule rule, Role role) {
  if (rule == Rule::outflow && !role.normal)
    throw in.refusal(key, "outflow is a rule for the velocity through the edge");
  if (rule == Rule::keplerian && !role.rotation)
    throw in.refusal(key, "keplerian is a rule for velocity_phi of gas in orbit");
  if (rule == Rule::extrapolate && !role.scalar)
    throw in.refusal(key, "extrapolate is a rule for the density or the pressure");
}

FieldRule read_rule(Reader& in, const std::string& key, Role role,
                    const std::vector<std::string>& variables) {
  const std::string text = in.text(key);
  const auto* word = std::ranges::find(rule_words, squeeze(text), squeeze);
  if (word != rule_words.end() && !text.starts_with('-')) {
    const auto rule = static_cast<Rule>(word - rule_words.begin());
    check_rule(in, key, rule, role);
    in.resolve_as(key, *word);
    return {rule};
  }
  try {
    return {Rule::formula, in.formula(key, variables)};
  } catch (const Error& error) {
    const bool one_word = std::ranges::all_of(squeeze(text), [](char c) { return c >= 'a' && c <= 'z'; });
    if (!one_word) throw;
    const std::vector<std::string> words(rule_words.begin(), rule_words.end());
    throw in.refusal(key, "must be a number, a formula, or one of " + join(words) + ", not " + excerpt(text) +
                              "; the nearest is " + nearest(text, words));
  }
}

// The rules of one fluid, where a field that is left out takes its text from `defaults`. Those are replaced
// by the texts that were taken.
FluidRules read_rules(Reader& in, const Parameters& parameters, const std::string& section,
                      Direction direction, bool gas, std::vector<std::string>& defaults) {
  const Grid& grid = parameters.grid;
  const std::vector<std::string> names = field_names(grid, gas && parameters.gas.adiabatic());
  forbid_other_velocities(in.values(), section, grid);
  FluidRules rules;
  for (int f = 0; f < std::ssize(names); ++f) {
    const std::string key = dotted(section, names[f]);
    const Role role{!names[f].starts_with("velocity"), f == 1 + direction,
                    f == 1 + azimuthal && parameters.bodies.star.mass > 0};
    in.suggest(key, defaults[f]);
    rules.push_back(read_rule(in, key, role, field_variables(grid, gas ? "pressure" : "")));
    if (in.given(key)) defaults[f] = in.find(key)->text;
    // The gas's density is not the dust's, and dust has no pressure.
    if (gas && rules[f].rule == Rule::formula &&
        (f == 0 || rules[f].formula.uses("density") || rules[f].formula.uses("pressure")))
      defaults[f] = "power_law";
  }
  return rules;
}

// Dust leaves by its own drift too.
void open_stream(Reader& in, Parameters& parameters, const std::string& key, Side side) {
  if (parameters.bodies.star.mass == 0 || !parameters.viscosity.active())
    throw in.refusal(key, "needs a disk with gas.viscosity, which carries the gas to or from the edge");
  parameters.boundaries[radial][side] = Boundary::reflecting;
  if (parameters.dust.species.empty()) return;
  FluidRules leaving(1 + parameters.grid.velocity_components());
  leaving[1 + radial].rule = Rule::outflow;
  std::vector<FluidRules>& rules = parameters.boundaries.edges[radial][side].rules;
  rules.assign(1 + parameters.dust.species.size(), leaving);
  rules[0].clear();
}

}  // namespace

std::vector<Key> edge_keys() {
  const std::string edge = "boundaries.{r,theta,x,y,z}.{inner,outer}.";
  const std::string velocity = "velocity_{r,phi,theta,x,y,z}";
  return with_restart(
      Restart::physics,
      {{edge + "{density,pressure}", Kind::number, "", above(0),
        "In place of a word for the whole edge, a [rule](boundaries.md) for this field: `power_law`, which "
        "is the default, "
        "`copy`, `mirror`, `extrapolate`, `hold`, a number or a formula."},
       {edge + velocity, Kind::number, "", any(),
        "The same, with `keplerian` and `outflow` but not `extrapolate`. The velocity through the edge is by "
        "default `mirror`."},
       {edge + "{dust,species.N}.density", Kind::number, "", above(0),
        "The rule of all the dust, or of each species in order."},
       {edge + "{dust,species.N}." + velocity, Kind::number, "", any(),
        "The same. Dust follows the gas's rules by default."},
       {"boundaries.r.{inner,outer}.accretion_rate", Kind::mass_rate, "", any(),
        "In place of rules, the mass that flows inward through this edge in unit time, or a formula in t."},
       {"boundaries.r.viscous_speed", Kind::number, "1", above(0),
        "A `viscous_outflow` leaves at this many times 3ν/2r."}});
}

void read_viscous_outflow(Reader& in, Parameters& parameters, const std::string& key) {
  if (key != "boundaries.r.inner") throw in.refusal(key, "viscous_outflow is for the inner edge in r");
  open_stream(in, parameters, key, inner);
  parameters.boundaries.edges[radial][inner].viscous_speed = in.number("boundaries.r.viscous_speed");
}

void read_edge_section(Reader& in, Parameters& parameters, const std::string& key, Direction direction,
                       Side side) {
  Edge& edge = parameters.boundaries.edges[direction][side];
  if (const std::string rate = key + ".accretion_rate"; in.given(rate)) {
    for (const std::string& name : in.catalogue().names_in(key)) {
      if (name != "accretion_rate") in.forbid(dotted(key, name), "the accretion rate sets the whole edge");
    }
    open_stream(in, parameters, rate, side);
    edge.accretion_rate = in.formula_in_time(rate);
    return;
  }
  if (!parameters.gas.adiabatic())
    in.forbid(key + ".pressure", "it needs gas.eos: adiabatic, and this gas is locally_isothermal");
  std::vector<std::string> texts(Layout::most, "power_law");
  texts[1 + direction] = "mirror";
  edge.rules = {read_rules(in, parameters, key, direction, true, texts)};
  const int species = static_cast<int>(parameters.dust.species.size());
  const int listed = in.count(key + ".species");
  if (listed > species) throw in.refusal(key + ".species", "has more items than there are species of dust");
  if (species > 0)
    edge.rules.resize(1 + species, read_rules(in, parameters, key + ".dust", direction, false, texts));
  for (int n = 0; n < listed; ++n) {
    std::vector<std::string> of_dust = texts;
    edge.rules[1 + n] =
        read_rules(in, parameters, key + ".species." + std::to_string(n), direction, false, of_dust);
  }
  parameters.boundaries[direction][side] = parameters.boundaries.kind(direction, side, 0);
}

}  // namespace rapid::input
