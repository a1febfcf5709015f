// FARGO3D's boundary conditions, on their way to ours. For `rapid import` alone.
#pragma once

#include "rapid/import/setup.hpp"

namespace rapid::fargo3d {

struct Condition {
  std::string field;  // as it was typed, like the kind
  std::string kind;
  std::string place;
};

// Of one fluid: by side ("ymin" to "zmax"), and then by field ("density", "vx", ...).
using Conditions = std::map<std::string, std::map<std::string, Condition>>;

// A C expression in lower case, for the ghost cell or for the velocity on the edge itself.
struct Definition {
  std::string value;
  std::string active;  // its name for the value inside the grid
};

// boundary_files.cpp

Conditions gas_conditions(Setup& setup);
std::optional<Conditions> dust_conditions(Setup& setup, int fluid);
std::optional<Definition> find_definition(Setup& setup, const std::string& kind, bool staggered);

// boundary_rules.cpp

// Our rules for one edge of one fluid, by the name of our field.
using Rules = std::map<std::string, std::string>;
Rules translate_rules(Setup& setup, const Scales& scales, const Conditions& conditions,
                      const std::string& side, bool is_gas);

// boundaries.cpp

std::string translate_boundaries(Setup& setup, const Scales& scales);

}  // namespace rapid::fargo3d
