// The ghost cells of a boundary that has a rule for each field.
#pragma once

#include <type_traits>

#include "rapid/state/edge_rules.hpp"
#include "rapid/state/fluids.simd.hpp"

namespace rapid::RAPID_VARIANT {

inline constexpr double outflow_braking = 0.5;
inline constexpr double fastest_braked = 0.1;       // over the sound speed
inline constexpr double steepest_extrapolated = 2;  // the ratio of neighbouring cells

// The copy of a disk's last ring would follow it down, and a faint leak could grow until the disk is gone. So
// a slow stream leaves at only a share of its speed.
inline bool brakes_outflow(const Flow& flow, const Fluid& fluid, Direction direction) {
  return fluid.number == 0 && direction == radial && flow.background(0, 0).equilibrium_rotation != 0;
}

// The density, velocities and pressure of the cell whose stored fields are q(f).
template <class T, class Stored>
std::array<T, Layout::most> primitive_of(const Flow& flow, const Layout& layout, Stored q) {
  std::array<T, Layout::most> w{q(density)};
  T kinetic{};
  for (int f = momentum; f < layout.energy(); ++f) {
    w[f] = q(f) / w[density];
    kinetic += real(0.5) * w[f] * q(f);
  }
  if (layout.adiabatic) w[layout.energy()] = real(flow.gas.gamma - 1) * (q(layout.energy()) - kinetic);
  return w;
}

template <class T>
T formula_values(const Flow& flow, const Fluid& fluid, const EdgePlace& place, int field,
                 const std::array<T, Layout::most>& last) {
  T values{};
  Conserved cell{};
  if constexpr (std::is_same_v<T, Real>) {
    std::ranges::copy(last, cell.begin());
    values = real(edge_formula(flow, fluid, place, field, 0, cell));
  } else {
    for (int lane = 0; lane < lanes; ++lane) {
      for (int f = 0; f < Layout::most; ++f) cell[f] = last[f][lane];
      values[lane] = real(edge_formula(flow, fluid, place, field, lane, cell));
    }
  }
  return values;
}

// Fills `depth` ghost cells of one fluid. ghosts.simd.hpp describes T, `cell` and `held`.
template <class T, class Cell, class Held>
[[gnu::noinline]] void apply_rules(const Flow& flow, const Fluid& fluid, const EdgePlace& place, int depth,
                                   Cell cell, Held held) {
  using State = std::array<T, Layout::most>;
  const Layout& layout = fluid.layout;
  const FluidRules& rules = flow.boundaries.edges[place.direction][place.side].rules[fluid.number];
  const int fields = layout.first_tracer();
  const int cells = flow.grid.cells(place.direction);
  const auto inside = [&](int at) {
    return primitive_of<T>(flow, layout, [&](int f) -> T { return cell(f, at); });
  };
  const State last = inside(0);

  // The values of the rules that give one to all the ghosts; for `extrapolate`, the step from one to the
  // next.
  State given{};
  std::array<EdgeMap, Layout::most> maps;
  for (int f = 0; f < fields; ++f) {
    const Rule rule = rules[f].rule;
    if (rule == Rule::formula) {
      given[f] = formula_values(flow, fluid, place, f, last);
    } else if (rule == Rule::hold) {
      given[f] = primitive_of<T>(flow, layout, held)[f];
    } else if (rule == Rule::outflow) {
      const T slow = T{} + real(brakes_outflow(flow, fluid, place.direction) ? fastest_braked : 0);
      const T speed = abs(last[f]);
      given[f] = real(place.side == outer ? 1 : -1) *
                 (speed - real(outflow_braking) * (speed < slow ? speed : slow));
    } else if (rule == Rule::extrapolate) {
      const T ratio = last[f] / inside(cells > 1 ? -1 : 0)[f];
      const T most = T{} + real(steepest_extrapolated);
      given[f] = ratio > most ? most : ratio * most < 1 ? 1 / most : ratio;
    } else {
      maps[f] = edge_map(flow, fluid, place, f);
    }
  }

  const bool wall = rules[momentum + place.direction].rule == Rule::mirror;
  const bool feeds = rules[density].rule == Rule::hold || rules[density].rule == Rule::formula;
  State w = last;
  for (int g = 1; g <= depth; ++g) {
    const int mirrored = 1 - std::min(g, cells);
    const State image = inside(mirrored);
    T square{};
    for (int f = 0; f < fields; ++f) {
      const Rule rule = rules[f].rule;
      if (rule == Rule::formula || rule == Rule::hold || rule == Rule::outflow) {
        w[f] = given[f];
      } else if (rule == Rule::extrapolate) {
        w[f] *= given[f];
      } else {
        w[f] =
            real(maps[f].scale) * (wall || rule == Rule::mirror ? image[f] : last[f]) + real(maps[f].offset);
      }
      if (f >= momentum && f < layout.energy()) square += w[f] * w[f];
    }
    cell(density, g) = w[density];
    for (int f = momentum; f < layout.energy(); ++f) cell(f, g) = w[density] * w[f];
    if (layout.adiabatic)
      cell(layout.energy(), g) =
          w[layout.energy()] / real(flow.gas.gamma - 1) + real(0.5) * w[density] * square;
    const int source = wall ? mirrored : 0;
    for (int f = fields; f < layout.count(); ++f)
      cell(f, g) = w[density] * (feeds ? held(f) / held(density) : cell(f, source) / cell(density, source));
  }
}

}  // namespace rapid::RAPID_VARIANT
