// The ghost cells beyond a boundary that is not periodic.
#pragma once

#include <algorithm>

#include "rapid/state/edge_rules.simd.hpp"

namespace rapid::RAPID_VARIANT {

// The gas beyond an absorbing boundary: the `held` gas, plus the sound wave that leaves the last `cell`, and
// none that comes in (Thompson 1987). It gives the fields of the gas, and a tracer has its held
// concentration.
template <class T, class Cell, class Held>
std::array<T, Layout::most> outgoing_wave(const Flow& flow, int normal, Real outward, Cell cell, Held held) {
  const Layout& layout = flow.layout;
  const Real gamma = real(flow.gas.gamma);
  const auto kinetic = [&](auto q) {
    T square{};
    for (int d = 0; d < layout.components; ++d) square += q(momentum + d) * q(momentum + d);
    return real(0.5) * square / q(density);
  };
  const auto pressure = [&](auto q) -> T {
    return layout.adiabatic ? (gamma - 1) * (q(layout.energy()) - kinetic(q)) : q(density);
  };
  const T far = pressure(held);
  const T near = pressure(cell);
  const T impedance = sqrt(gamma * far * held(density));
  const T slip = outward * (cell(normal) / cell(density) - held(normal) / held(density));
  const T linear = real(0.5) * (near - far + impedance * slip);
  const T least = real(-0.9) * far;  // a rarefaction leaves some gas
  const T wave = linear > least ? linear : least;

  std::array<T, Layout::most> q{};
  const T compression = 1 + wave / (gamma * far);
  for (int f = 0; f < layout.energy(); ++f) q[f] = compression * held(f);
  // Linear theory would give a strong compression a speed far beyond that for which the step was chosen.
  const T half_sonic = real(0.5) * impedance / held(density);
  const T fastest = slip > half_sonic ? slip : half_sonic;
  q[normal] +=
      wave > fastest * impedance ? q[density] * outward * fastest : q[density] * outward * wave / impedance;
  if (layout.adiabatic)
    q[layout.energy()] = (far + wave) / (gamma - 1) + kinetic([&](int f) { return q[f]; });
  return q;
}

// Fills one fluid's ghost cells in a line. A value T is a vector of parallel lines, or one number.
//   cell(field, depth)   a reference to the cell `depth` beyond the last real one, which is at depth 0
//   held(field)          what a fixed boundary holds
// Returns 1 where an outflow boundary holds the gas that enters through it, and otherwise 0.
template <class T, class Cell, class Held>
T fill_ghosts_of(const Flow& flow, const Fluid& fluid, Direction direction, Side side, int depth, Cell cell,
                 Held held) {
  Boundary kind = flow.boundaries[direction][side];
  if (kind == Boundary::absorbing && fluid.number > 0) kind = Boundary::fixed;  // dust carries no sound
  const int normal = momentum + direction;
  const Real outward = side == outer ? 1 : -1;
  T holds{};
  if (kind == Boundary::absorbing) {
    const auto q = outgoing_wave<T>(
        flow, normal, outward, [&](int f) -> T { return cell(f, 0); }, held);
    for (int f = 0; f < fluid.layout.count(); ++f) {
      const T value = f < fluid.layout.first_tracer() ? q[f] : held(f) / held(density) * q[density];
      for (int g = 1; g <= depth; ++g) cell(f, g) = value;
    }
    return holds;
  }
  if (kind == Boundary::fixed) holds += 1;
  if (kind == Boundary::outflow && flow.holds_inflow) holds = outward * held(normal) < 0 ? holds + 1 : holds;
  const bool any_held = kind == Boundary::fixed || flow.holds_inflow;

  T brake{};
  if (kind == Boundary::outflow && brakes_outflow(flow, fluid, direction)) {
    const T slow = real(fastest_braked) * cell(density, 0);
    brake = real(outflow_braking) * (abs(cell(normal, 0)) < slow ? abs(cell(normal, 0)) : slow);
  }

  for (int f = 0; f < fluid.layout.count(); ++f) {
    if (kind == Boundary::reflecting) {
      for (int g = 1; g <= depth; ++g) {
        const T image = cell(f, 1 - std::min(g, flow.grid.cells(direction)));
        cell(f, g) = f == normal ? -image : image;
      }
    } else {
      // The stored values are departures from the background, so a copy continues the equilibrium outward.
      T value = f == normal ? outward * (abs(cell(f, 0)) - brake) : cell(f, 0);
      if (fluid.layout.adiabatic && f == fluid.layout.energy())
        value -= brake * (abs(cell(normal, 0)) - real(0.5) * brake) / cell(density, 0);
      if (any_held) value = holds > 0 ? held(f) : value;
      for (int g = 1; g <= depth; ++g) cell(f, g) = value;
    }
  }
  return holds;
}

// The same for every fluid, by its rules where it has them. It returns what it did for the gas.
template <class T, class Cell>
T fill_ghosts(const Flow& flow, const EdgePlace& place, int depth, Cell cell) {
  T holds{};
  for (auto fluid = flow.fluids.rbegin(); fluid != flow.fluids.rend(); ++fluid) {
    const int first = fluid->first;
    const auto own_cell = [&](int f, int beyond) -> decltype(auto) { return cell(first + f, beyond); };
    const auto own_held = [&](int f) {
      return *reinterpret_cast<const T*>(held_row<Real>(flow, place, first + f));
    };
    if (flow.boundaries.has_rules(place.direction, place.side, fluid->number)) [[unlikely]] {
      apply_rules<T>(flow, *fluid, place, depth, own_cell, own_held);
    } else {
      holds = fill_ghosts_of<T>(flow, *fluid, place.direction, place.side, depth, own_cell, own_held);
    }
  }
  return holds;
}

}  // namespace rapid::RAPID_VARIANT
