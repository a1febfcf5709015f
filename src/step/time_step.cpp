#include "rapid/step/time_step.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "rapid/mesh/annulus_table.hpp"
#include "rapid/mesh/error.hpp"
#include "rapid/step/bands.hpp"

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

// 1 / dt for each unit by which the angular velocities of two neighbouring rings differ.
double slide_rate(const Flow& flow) {
  return flow.scheme.orbital_advection ? 1 / (most_slide * flow.grid.axes[along].width(0)) : 0;
}

// The limits on the step, as 1 / dt.
struct Limits {
  std::vector<const char*> names{"acoustic", "shear"};
  std::vector<double> largest{0, 0};  // by name
  std::vector<double> by_annulus;     // of all names; a rank has only its own annuli
  double whole = 0;                   // of those that hold for every annulus

  void add(std::size_t limit, int i, double rate) {
    largest[limit] = std::max(largest[limit], rate);
    by_annulus[i] = std::max(by_annulus[i], rate);
  }
};

// Those that a rank finds by itself.
Limits own_limits(const Simulation& simulation) {
  const Flow& flow = simulation.flow;
  const Solver& solver = simulation.driver->solver();
  const Block owned = flow.fields.owned;
  const int layers = flow.fields.layers;
  Limits limits{.by_annulus = std::vector<double>(flow.grid.cells(across))};
  const double per_slide = slide_rate(flow);
  for (int i = owned.first; i < owned.last; ++i) {
    const RingMotion* rings = &solver.motions[solver.ring_index(i, 0)];
    const RingMotion* next = i + 1 < owned.last ? rings + layers : rings;
    double fastest = 0;
    double omega = 0;
    double slide = 0;
    for (int k = 0; k < layers; ++k) {
      fastest = std::max(fastest, rings[k].fastest);
      omega = std::max(omega, std::abs(rings[k].omega));
      if (per_slide == 0) continue;
      slide = std::max({slide, std::abs(next[k].omega - rings[k].omega),
                        std::abs(rings[std::min(k + 1, layers - 1)].omega - rings[k].omega)});
    }
    limits.add(0, i, fastest);
    limits.add(1, i, std::max(omega / most_turn, per_slide * slide));
  }
  for (const Stage& stage : simulation.driver->stages()) {
    if (!stage.rate && !stage.annulus_rate) continue;
    limits.names.push_back(stage.limit);
    limits.largest.push_back(stage.rate ? stage.rate(simulation) : 0);
    limits.whole = std::max(limits.whole, limits.largest.back());
    if (!stage.annulus_rate) continue;
    const std::vector<double> rates = stage.annulus_rate(simulation);
    for (int i = owned.first; i < owned.last; ++i) limits.add(limits.largest.size() - 1, i, rates[i]);
  }
  return limits;
}

// Takes the largest limits and stop request of all the ranks. The same exchange carries the rotation of each
// rank's first and last annuli, for the shear between them.
void join_ranks(Simulation& simulation, Limits& limits) {
  const Ranks& ranks = simulation.ranks;
  if (ranks.count == 1) return;
  const Flow& flow = simulation.flow;
  const Solver& solver = simulation.driver->solver();
  const int layers = flow.fields.layers;
  std::vector<double> values = limits.largest;
  const std::size_t count = values.size();
  values.insert(values.end(), {limits.whole, static_cast<double>(simulation.stop_request)});
  const auto edge = [&](int rank, Side side, int k) { return count + 2 + (2 * rank + side) * layers + k; };
  values.resize(edge(ranks.count, inner, 0), std::numeric_limits<double>::lowest());
  for (int k = 0; k < layers; ++k) {
    values[edge(ranks.rank, inner, k)] = solver.motions[solver.ring_index(flow.fields.owned.first, k)].omega;
    values[edge(ranks.rank, outer, k)] =
        solver.motions[solver.ring_index(flow.fields.owned.last - 1, k)].omega;
  }
  maximum_over_ranks(ranks, values);
  std::copy_n(values.begin(), count, limits.largest.begin());
  limits.whole = values[count];
  simulation.stop_request = static_cast<int>(values[count + 1]);
  for (int rank = 1; rank < ranks.count; ++rank) {
    const int below = Block{0, flow.grid.cells(across)}.share(rank, ranks.count).first - 1;
    for (int k = 0; k < layers; ++k)
      limits.add(
          1, below,
          slide_rate(flow) * std::abs(values[edge(rank, inner, k)] - values[edge(rank - 1, outer, k)]));
  }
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
  Limits limits = own_limits(simulation);
  join_ranks(simulation, limits);
  const auto tightest = std::ranges::max_element(limits.largest);
  const double dt = simulation.flow.scheme.cfl / *tightest;
  simulation.binding_limit = limits.names[tightest - limits.largest.begin()];
  if (simulation.first_dt == 0) simulation.first_dt = dt;
  if (dt > 0 && dt >= collapse * simulation.first_dt &&
      dt * most_steps > simulation.end_time - simulation.clock.time) {
    simulation.seams = choose_seams(simulation, limits.by_annulus, *tightest, limits.whole);
    simulation.allowed_dt = std::ldexp(dt, static_cast<int>(simulation.seams.size()));
    return;
  }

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
