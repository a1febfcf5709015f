// What lies beyond each edge of the grid.
#pragma once

#include <array>
#include <vector>

#include "rapid/keys/formula.hpp"
#include "rapid/mesh/grid.hpp"

namespace rapid {

// An `open` boundary has rules, which let gas through both ways.
enum class Boundary { periodic, reflecting, outflow, fixed, absorbing, open };
// Whether the gas beyond such a boundary is, or follows, the initial one.
constexpr bool holds_gas(Boundary kind) { return kind == Boundary::fixed || kind == Boundary::absorbing; }

// How the ghost cells of one field are filled: see docs/boundaries.md.
enum class Rule { power_law, copy, mirror, keplerian, extrapolate, hold, outflow, formula };
struct FieldRule {
  Rule rule{};
  Formula formula{};
};
using FluidRules = std::vector<FieldRule>;  // in the order of the Layout, without the tracers

// What a boundary may have besides its kind.
struct Edge {
  std::vector<FluidRules> rules;  // by fluid; one that has none follows the kind
  // A stream through a wall: at that many times the speed 3 nu / 2r, or with that inward mass in unit time.
  double viscous_speed = 0;
  Formula accretion_rate;
  int column = -1;  // the first of its own in the ledger of a flow that keeps them
};

// Indexed [direction][side]. An absent axis is periodic. A rotating background needs a periodic phi.
struct BoundarySettings {
  std::array<std::array<Boundary, 2>, 3> kinds{};  // for the gas
  std::array<std::array<Edge, 2>, 3> edges{};

  std::array<Boundary, 2>& operator[](int direction) { return kinds[direction]; }
  const std::array<Boundary, 2>& operator[](int direction) const { return kinds[direction]; }

  [[nodiscard]] bool has_rules(Direction direction, Side side, int fluid) const {
    const std::vector<FluidRules>& rules = edges[direction][side].rules;
    return !rules.empty() && !rules[fluid].empty();
  }
  // With rules, it goes by that for the velocity through the boundary.
  [[nodiscard]] Boundary kind(Direction direction, Side side, int fluid) const {
    if (!has_rules(direction, side, fluid)) return kinds[direction][side];
    const Rule normal = edges[direction][side].rules[fluid][1 + direction].rule;
    return normal == Rule::mirror    ? Boundary::reflecting
           : normal == Rule::outflow ? Boundary::outflow
                                     : Boundary::open;
  }
};

}  // namespace rapid
