#include "rapid/step/breakdown.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "rapid/mesh/annulus_table.hpp"
#include "rapid/physics/kepler.hpp"
#include "rapid/physics/vectors.hpp"

namespace rapid {
namespace {

constexpr std::array quantity_names{"density", "pressure", "velocity", "signal speed"};

// What counts as near each likely cause.
constexpr double near_planet = 2;      // Hill radii or scale heights
constexpr double high_up = 4;          // scale heights
constexpr double nearly_empty = 1e-4;  // of the background's density
constexpr int near_edge = 4;           // annuli

// The worst cell of an annulus. Its members are doubles so that ranks can share it.
struct Suspect {
  double rate = -1;  // c / dx; infinite if the cell is unphysical
  double j = 0, k = 0, fluid = 0;
  double quantity = 0;  // in quantity_names
  double value = 0;
  double thinnest = 1;  // of the annulus's sound gas, over the background
};

Suspect examine(const Flow& flow, const Fluid& fluid, const Primitive& cell, int i, int k) {
  const auto suspect = [](double rate, double quantity, double value) {
    return Suspect{.rate = rate, .quantity = quantity, .value = value};
  };
  const double unphysical = std::numeric_limits<double>::infinity();
  if (!std::isfinite(cell.density) || cell.density <= 0) return suspect(unphysical, 0, cell.density);
  for (const double velocity : cell.velocity) {
    if (!std::isfinite(velocity)) return suspect(unphysical, 2, velocity);
  }
  if (!std::isfinite(cell.pressure) || cell.pressure <= 0) return suspect(unphysical, 1, cell.pressure);
  const Background& background = flow.background(i, k);
  const double gamma = fluid.layout.adiabatic ? flow.gas.gamma : 1;
  const double sound = fluid.number > 0 ? 0 : std::sqrt(gamma * cell.pressure / cell.density);
  Suspect worst;
  for (const Direction d : {azimuthal, radial, vertical}) {
    const double speed =
        sound + std::abs(cell.velocity[d] - (d == azimuthal ? background.equilibrium_rotation : 0));
    if (flow.grid.axes[d].present && speed / background.length[d] > worst.rate)
      worst = suspect(speed / background.length[d], 3, speed);
  }
  return worst;
}

Suspect examine_annulus(const Flow& flow, int i) {
  Suspect worst;
  double thinnest = 1;
  RingValues ring;
  for (const Fluid& fluid : flow.fluids) {
    for (int k = 0; k < flow.fields.layers; ++k) {
      read_ring(flow, fluid, i, k, ring);
      for (int j = 0; j < flow.fields.cells; ++j) {
        const double density = ring.cells[j].density / flow.background(i, k).density;
        if (fluid.number == 0 && density > 0) thinnest = std::min(thinnest, density);
        const Suspect suspect = examine(flow, fluid, ring.cells[j], i, k);
        if (suspect.rate <= worst.rate) continue;
        worst = suspect;
        worst.j = j;
        worst.k = k;
        worst.fluid = fluid.number;
      }
    }
  }
  worst.thinnest = thinnest;
  return worst;
}

// The annulus with the fastest signals. A NaN spreads both ways, so of several it is the middle one.
int worst_annulus(const std::vector<Suspect>& suspects) {
  const double most = std::ranges::max(suspects, {}, &Suspect::rate).rate;
  std::vector<int> worst;
  for (int i = 0; i < std::ssize(suspects); ++i) {
    if (suspects[i].rate == most) worst.push_back(i);
  }
  return worst[(worst.size() - 1) / 2];
}

// `index` is by Direction.
std::string describe_cell(const Grid& grid, const std::array<int, 3>& index) {
  std::string cell;
  std::string position;
  for (const Direction d :
       grid.has_axis() ? std::array{radial, azimuthal, vertical} : std::array{azimuthal, radial, vertical}) {
    if (!grid.axes[d].present) continue;
    const char* comma = cell.empty() ? "" : ", ";
    cell += fmt::format("{}{}", comma, index[d]);
    position += fmt::format("{}{} = {:.6g}", comma, grid.name(d), grid.axes[d].centre(index[d]));
  }
  return fmt::format("cell ({}) at {}", cell, position);
}

// From the place alone.
std::string likely_cause(const Simulation& simulation, const Suspect& suspect, int i) {
  const Flow& flow = simulation.flow;
  if (simulation.clock.step == 0)
    return "a value in the wrong unit, or a wild formula; see what `rapid check` prints";
  if (flow.central_mass > 0) {
    const Background& ring = flow.background(i, static_cast<int>(suspect.k));
    const double height = ring.speed / mean_motion(flow.central_mass, ring.radius);
    if (std::abs(ring.height) > high_up * height)
      return "the thin gas high above the midplane; make the grid less tall, or raise disk.atmosphere";
    const std::vector<PointMass> planets = gravity_now(simulation.planets).planets;
    for (std::size_t n = 0; n < planets.size(); ++n) {
      const double distance = std::abs(ring.radius - norm(planets[n].position));
      if (planets[n].mass > 0 && distance < near_planet * std::max(height, planets[n].hill_radius))
        return fmt::format("the gas around planet {}; raise its softening or its ramp, or refine the grid",
                           n);
    }
  }
  if (suspect.thinnest < nearly_empty) return "nearly empty cells; raise gas.floors.density";
  const bool has_edges =
      flow.grid.axes[radial].present && flow.boundaries[radial][inner] != Boundary::periodic;
  if (has_edges && std::min(i, flow.grid.cells(radial) - 1 - i) < near_edge) {
    return fmt::format("the {} edge in {}; look at its rules, or move it away",
                       2 * i < flow.grid.cells(radial) ? "inner" : "outer", flow.grid.name(radial));
  }
  return "a step too long for a violent flow; lower scheme.cfl";
}

}  // namespace

Error breakdown(const Simulation& simulation, double dt, const std::string& limit) {
  const Flow& flow = simulation.flow;
  std::vector<Suspect> suspects(flow.grid.cells(radial));
  for (int i = flow.fields.owned.first; i < flow.fields.owned.last; ++i)
    suspects[i] = examine_annulus(flow, i);
  share_table(simulation.ranks, flow.grid.cells(radial), suspects);
  const int i = worst_annulus(suspects);
  const Suspect& worst = suspects[i];

  const std::string when =
      fmt::format("at time {:.6g} (step {})", simulation.clock.time, simulation.clock.step);
  const std::string what =
      dt == 0 ? fmt::format("the solution broke down {}:", when)
              : fmt::format(
                    "the time step collapsed to {:.3g} {}, too short ever to reach the end, under the "
                    "{} limit;",
                    dt, when, limit);
  const std::string of_dust =
      worst.fluid > 0 ? " of " + flow.fluids[static_cast<std::size_t>(worst.fluid)].name : "";
  return {ExitStatus::breakdown,
          fmt::format("{} the {}{} is {:.6g} in {}. The likely cause is {}", what,
                      quantity_names[static_cast<int>(worst.quantity)], of_dust, worst.value,
                      describe_cell(flow.grid, {static_cast<int>(worst.j), i, static_cast<int>(worst.k)}),
                      likely_cause(simulation, worst, i))};
}

}  // namespace rapid
