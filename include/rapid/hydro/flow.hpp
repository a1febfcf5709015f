// The fluids on the grid. They share one array, in which each ring holds the fields of one fluid after
// another.
//
// A fluid is stored in units of the background in each ring (density rho0, speed c0, rotation v0):
//   rho / rho0,   rho (u - v0) / (rho0 c0) by direction,   (e + rho |u - v0|^2 / 2) / (rho0 c0^2),
// then concentration * rho / rho0 for each tracer. So a disk in equilibrium is a uniform gas at rest.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <vector>

#include "rapid/hydro/initial_state.hpp"
#include "rapid/hydro/ledger.hpp"
#include "rapid/hydro/settings.hpp"
#include "rapid/mesh/fields.hpp"

namespace rapid {

// Where each quantity is among the fields of one fluid.
struct Layout {
  static constexpr int density = 0;
  static constexpr int momentum = 1;  // plus the Direction
  static constexpr int most = 5;      // without the tracers
  int components = 2;
  bool adiabatic = false;
  int tracers = 0;

  [[nodiscard]] constexpr int energy() const { return momentum + components; }
  [[nodiscard]] constexpr int first_tracer() const { return energy() + (adiabatic ? 1 : 0); }
  [[nodiscard]] constexpr int count() const { return first_tracer() + tracers; }
};

struct Fluid {
  std::string name;  // of its group in a snapshot
  int number = 0;    // in the list of fluids
  int first = 0;     // its first field in a ring
  Layout layout;
  std::vector<std::string> fields;  // their names in a snapshot
  double scale = 1;                 // its density over the gas's at the start, which its floor goes with
};

// The gas, and then each species of dust.
std::vector<Fluid> fluids_of(const Grid& grid, const GasSettings& gas, const InitialState& initial);
int field_count(const std::vector<Fluid>& fluids);

// The units of one ring's stored values.
struct Background : RingShape {
  double density = 1;
  double speed = 1;
  double rotation = 0;  // v0: the equilibrium's, unless one of the paper's angular variables is chosen
  double equilibrium_rotation = 0;
  double pull = 0;  // away from the axis, by the first disk's own mass; the equilibrium's rotation holds it

  [[nodiscard]] double cell_mass() const {
    return density * length[along] * length[across] * length[vertical];
  }
};

inline constexpr int most_species = 64;

// What the sweeps know of a species of dust. Densities are in stored units.
struct Grain {
  bool fixed_size = false;  // then its drag follows the gas, and otherwise its stopping time is fixed
  double floor = 0;
  double thin = 0;  // below this it moves with the gas
};

// And of it in one ring, in the background's gas.
struct GrainRates {
  double drag = 0;    // 1 / the stopping time
  double stokes = 0;  // for the diffusion of a grain of fixed size
  // By Direction, D / (c0 dx). For a fixed size it has yet to be divided by 1 + St^2.
  Vector3 diffusion{};
};

struct DustTables {
  std::vector<Grain> grains;
  std::vector<GrainRates> rates;  // [annulus][layer][species]
  bool feedback = false;
};

// Where the solver keeps its books in the ledger.
struct SolverBooks {
  Account boundaries, floors, cooling;
  int floored_cells = 0;
  int first_order_cells = 0;  // those that took the positivity fallback
};

struct Flow {
  Grid grid;
  GasSettings gas;
  SchemeSettings scheme;
  BoundarySettings boundaries{};
  bool holds_inflow = false;
  double central_mass = 0;  // of the star at the origin, whose potential is -central_mass / distance
  std::vector<Fluid> fluids;
  Layout layout;  // of the gas
  Fields fields;
  std::vector<Background> backgrounds{};  // of every ring, and of one more beyond each boundary
  std::vector<double> cooling_rates{};    // 1 / the cooling time of each annulus; empty for none
  std::vector<double> cooling_targets{};  // the p / rho to which each annulus cools, in stored units
  // By name, the gas's further fields in a snapshot. Each is collective, and gives this rank's cells in code
  // units.
  std::vector<std::pair<std::string, std::function<std::vector<double>(const Flow&)>>> reported{};
  DustTables dust{};
  Ledger ledger{};
  SolverBooks books{};

  [[nodiscard]] const Background& background(int i, int k) const {
    return backgrounds[(i + 1) * (grid.cells(vertical) + 2) + k + 1];
  }
  [[nodiscard]] int species() const { return static_cast<int>(fluids.size()) - 1; }
  // Those of every species. A ghost ring has the rates of the nearest real one.
  [[nodiscard]] const GrainRates* grain_rates(int i, int k) const {
    const int ring =
        std::clamp(i, 0, grid.cells(across) - 1) * fields.layers + std::clamp(k, 0, fields.layers - 1);
    return dust.rates.data() + static_cast<std::size_t>(ring) * species();
  }
  template <class Real>
  [[nodiscard]] Real* ring(const Fluid& fluid, int i, int k) const {
    return fields.ring<Real>(i, k) + fluid.first * fields.stride;
  }
};

// Allocates the owned annuli without touching them. `frame_rate` is for the corotating_velocity variable.
Flow make_flow(const Grid& grid, Block owned, const GasSettings& gas, const SchemeSettings& scheme,
               const BoundarySettings& boundaries, const InitialState& initial, double frame_rate);

// One cell's stored values, tracers aside.
using Conserved = std::array<double, Layout::most>;
Conserved to_conserved(const Flow& flow, const Fluid& fluid, const Background& background,
                       const Primitive& state);
double kinetic_energy(const Layout& layout, const Conserved& stored);

// What one cell of ring (i, k) holds in code units. It is linear, so it converts sums and differences too.
Amounts to_amounts(const Flow& flow, int i, int k, const Conserved& stored);

// One fluid in one owned ring, in code units, for initial states and files. A tracer is a concentration.
struct RingValues {
  std::vector<Primitive> cells;
  std::vector<std::vector<double>> tracers;

  // Field f of cell j, in the order of the layout.
  [[nodiscard]] double& at(const Layout& layout, int f, int j) {
    if (f >= layout.first_tracer()) return tracers[f - layout.first_tracer()][j];
    if (f == Layout::density) return cells[j].density;
    return f < layout.energy() ? cells[j].velocity[f - Layout::momentum] : cells[j].pressure;
  }
};
void read_ring(const Flow& flow, const Fluid& fluid, int i, int k, RingValues& values);
void write_ring(Flow& flow, const Fluid& fluid, int i, int k, const RingValues& values);

// The same as write_ring, into any fields and for any background.
void store_ring(const Flow& flow, const Fluid& fluid, const Background& background, const RingValues& values,
                const Fields& fields, int i, int k);

// Evaluates `profile`, and the fluid's initial tracers, at position(j) for 0 <= j < cells.
void sample_ring(const Fluid& fluid, const Profile& profile, const InitialState& initial, int cells,
                 RingValues& values, const std::function<Vector3(int)>& position);

}  // namespace rapid
