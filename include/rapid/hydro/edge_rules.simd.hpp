// The ghost cells of a boundary that has a rule for each field.
#pragma once

#include <type_traits>

#include "rapid/hydro/edge_rules.hpp"
#include "rapid/hydro/line.simd.hpp"

namespace rapid::RAPID_VARIANT {

inline constexpr double outflow_braking = 0.5;
inline constexpr double fastest_braked = 0.1;       // over the sound speed
inline constexpr double steepest_extrapolated = 2;  // the ratio of neighbouring cells

// The copy of a disk's last ring would follow it down, and a faint leak could grow until the disk is gone. So
// a slow stream leaves at only a share of its speed.
inline bool brakes_outflow(const Flow& flow, const Fluid& fluid, Direction direction) {
  return fluid.number == 0 && direction == across && flow.background(0, 0).equilibrium_rotation != 0;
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

// Gives the line's ends the kinds that they have for one fluid.
template <Course D>
void set_kinds(const Flow& flow, int fluid, Line<D>& line) {
  for (const Side side : {inner, outer}) {
    if (line.ends[side].kind != Boundary::periodic)
      line.ends[side].kind = flow.boundaries.kind(D, side, fluid);
  }
}

// For a stencil of reach 1, before it changes its block: the gas of the ghost annuli that have rules, into
// `work.ghosts`. Beyond a wall the velocity across is left as that of the cell inside.
inline void rule_ghost_annuli(const Flow& flow, const Solver& solver, const Workspace& work, Block block,
                              double time) {
  const Fields& fields = flow.fields;
  const int annuli = flow.grid.cells(across);
  for (const Side side : {inner, outer}) {
    const int last = side == inner ? 0 : annuli - 1;
    if (!flow.boundaries.has_rules(across, side, 0) || !block.holds(last)) continue;
    const int next = std::clamp(side == inner ? 1 : last - 1, 0, annuli - 1);
    std::byte* behind = block.holds(next) ? fields.annulus(next)
                        : side == inner   ? work.annuli.after(0)
                                          : work.annuli.before(-1);
    for (int k = 0; k < fields.layers; ++k) {
      const std::array rings{reinterpret_cast<Real*>(behind + k * fields.ring_bytes()),
                             fields.ring<Real>(last, k), work.ghosts.ring<Real>(side, k)};
      for (int j = 0; j < fields.cells; j += lanes) {
        const auto cell = [&](int f, int depth) -> Vec& {
          return *reinterpret_cast<Vec*>(rings[depth + 1] + f * fields.stride + j);
        };
        const auto held = [&](int f) {
          return load(solver.held[across].ring<Real>(side, k) + f * fields.stride + j);
        };
        apply_rules<Vec>(flow, flow.fluids[0], {across, side, k, j, time}, 1, cell, held);
        if (flow.boundaries[across][side] == Boundary::reflecting) cell(momentum + across, 1) *= -1;
      }
    }
  }
}

}  // namespace rapid::RAPID_VARIANT
