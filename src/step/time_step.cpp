#include "rapid/step/time_step.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "rapid/mesh/annulus_table.hpp"
#include "rapid/mesh/error.hpp"

namespace rapid {
namespace {

// The step has collapsed once it is this much shorter than the first, or the end lies this many steps away.
constexpr double collapse = 1e-4;
constexpr double most_steps = 1e11;

// Neighbouring rings may slide past each other by this many cells in a step.
constexpr double most_slide = 1;
// The gas may turn through this angle in a step, so that epicycles are followed even on the coarsest grid.
constexpr double most_turn = 0.25;

constexpr std::array quantity_names{"density", "pressure", "velocity", "signal speed"};

// 1 / dt for a ring that turns at `omega`, beside one that turns at `next`.
double shear_rate(const Flow& flow, double omega, double next) {
  const double slide =
      flow.scheme.orbital_advection ? std::abs(next - omega) / flow.grid.axes[along].width(0) : 0;
  return std::max(slide / most_slide, std::abs(omega) / most_turn);
}

// Replaces `values` by their maxima over the ranks, and returns the largest shear rate of the grid. The same
// exchange carries the rotation of each rank's first and last annuli, so that a step needs no other.
double reduce_with_shear(const Simulation& simulation, std::vector<double>& values) {
  const Flow& flow = simulation.flow;
  const Solver& solver = simulation.driver->solver();
  const Ranks& ranks = simulation.ranks;
  const int layers = flow.fields.layers;
  const Block owned = flow.fields.owned;
  const auto omega = [&](int i, int k) {
    return solver.motions[solver.ring_index(std::min(i, owned.last - 1), std::min(k, layers - 1))].omega;
  };
  double shear = 0;
  for (int i = owned.first; i < owned.last; ++i) {
    for (int k = 0; k < layers; ++k)
      shear = std::max({shear, shear_rate(flow, omega(i, k), omega(i + 1, k)),
                        shear_rate(flow, omega(i, k), omega(i, k + 1))});
  }
  const std::size_t count = values.size();
  const auto edge = [&](int rank, Side side, int k) { return count + 1 + (2 * rank + side) * layers + k; };
  values.resize(edge(ranks.count, inner, 0), std::numeric_limits<double>::lowest());
  values[count] = shear;
  for (int k = 0; k < layers; ++k) {
    values[edge(ranks.rank, inner, k)] = omega(owned.first, k);
    values[edge(ranks.rank, outer, k)] = omega(owned.last - 1, k);
  }
  maximum_over_ranks(ranks, values);
  shear = values[count];
  for (int rank = 1; rank < ranks.count; ++rank) {
    for (int k = 0; k < layers; ++k)
      shear =
          std::max(shear, shear_rate(flow, values[edge(rank - 1, outer, k)], values[edge(rank, inner, k)]));
  }
  values.resize(count);
  return shear;
}

// The worst cell of an annulus. Its members are doubles so that ranks can share it.
struct Suspect {
  double rate = -1;  // c / dx; infinite if the cell is unphysical
  double j = 0, k = 0;
  double quantity = 0;  // in quantity_names
  double value = 0;
};

Suspect examine(const Flow& flow, const Primitive& gas, int i, int j, int k) {
  const auto suspect = [&](double rate, int quantity, double value) {
    return Suspect{rate, static_cast<double>(j), static_cast<double>(k), static_cast<double>(quantity),
                   value};
  };
  const double unphysical = std::numeric_limits<double>::infinity();
  if (!std::isfinite(gas.density) || gas.density <= 0) return suspect(unphysical, 0, gas.density);
  for (const double velocity : gas.velocity) {
    if (!std::isfinite(velocity)) return suspect(unphysical, 2, velocity);
  }
  if (!std::isfinite(gas.pressure) || gas.pressure <= 0) return suspect(unphysical, 1, gas.pressure);
  const Background& background = flow.background(i, k);
  const double sound = std::sqrt((flow.gas.adiabatic() ? flow.gas.gamma : 1) * gas.pressure / gas.density);
  Suspect worst;
  for (const Direction d : {along, across, vertical}) {
    const double speed =
        sound + std::abs(gas.velocity[d] - (d == along ? background.equilibrium_rotation : 0));
    if (flow.grid.axes[d].present && speed / background.length[d] > worst.rate)
      worst = suspect(speed / background.length[d], 3, speed);
  }
  return worst;
}

// Names the first unphysical cell of the grid, or else the one with the fastest signals.
std::string describe_worst_cell(const Simulation& simulation) {
  const Flow& flow = simulation.flow;
  const Grid& grid = flow.grid;
  std::vector<Suspect> suspects(grid.cells(across));
  RingValues ring;
  for (int i = flow.fields.owned.first; i < flow.fields.owned.last; ++i) {
    for (int k = 0; k < grid.cells(vertical); ++k) {
      read_ring(flow, flow.fluids[0], i, k, ring);
      for (int j = 0; j < grid.cells(along); ++j) {
        const Suspect suspect = examine(flow, ring.cells[j], i, j, k);
        if (suspect.rate > suspects[i].rate) suspects[i] = suspect;
      }
    }
  }
  share_tables(simulation.ranks, grid.cells(across), suspects);
  const auto worst = std::ranges::max_element(suspects, {}, &Suspect::rate);
  const std::array index{static_cast<int>(worst->j), static_cast<int>(worst - suspects.begin()),
                         static_cast<int>(worst->k)};
  std::string cell;
  std::string position;
  for (const Direction d :
       grid.has_axis() ? std::array{across, along, vertical} : std::array{along, across, vertical}) {
    if (!grid.axes[d].present) continue;
    const char* comma = cell.empty() ? "" : ", ";
    cell += fmt::format("{}{}", comma, index[d]);
    position += fmt::format("{}{} = {:.6g}", comma, grid.name(d), grid.axes[d].centre(index[d]));
  }
  return fmt::format("the {} is {:.6g} in cell ({}) at {}", quantity_names[static_cast<int>(worst->quantity)],
                     worst->value, cell, position);
}

}  // namespace

void choose_time_step(Simulation& simulation) {
  const Driver& driver = *simulation.driver;
  std::vector<const char*> names{"acoustic", "shear"};
  std::vector<double> rates{std::ranges::max(driver.solver().motions, {}, &RingMotion::fastest).fastest, 0};
  for (const Stage& stage : driver.stages()) {
    if (!stage.rate && !stage.annulus_rate) continue;
    names.push_back(stage.limit);
    rates.push_back(std::max(stage.rate ? stage.rate(simulation) : 0,
                             stage.annulus_rate ? std::ranges::max(stage.annulus_rate(simulation)) : 0));
  }
  rates.push_back(simulation.stop_request);
  const double shear = reduce_with_shear(simulation, rates);
  rates[1] = shear;
  simulation.stop_request = static_cast<int>(rates.back());

  const auto tightest = std::max_element(rates.begin(), rates.end() - 1);
  const double dt = simulation.flow.scheme.cfl / *tightest;
  simulation.allowed_dt = dt;
  simulation.binding_limit = names[tightest - rates.begin()];
  if (simulation.first_dt == 0) simulation.first_dt = dt;
  if (dt > 0 && dt >= collapse * simulation.first_dt &&
      dt * most_steps > simulation.end_time - simulation.clock.time)
    return;

  const std::string when =
      fmt::format("at time {:.6g} (step {})", simulation.clock.time, simulation.clock.step);
  const std::string cell = describe_worst_cell(simulation);
  if (dt == 0) throw Error(ExitStatus::breakdown, fmt::format("the solution broke down {}: {}", when, cell));
  throw Error(
      ExitStatus::breakdown,
      fmt::format(
          "the time step collapsed to {:.3g} {}, too short ever to reach the end, under the {} limit; {}", dt,
          when, simulation.binding_limit, cell));
}

}  // namespace rapid
