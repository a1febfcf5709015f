#include "rapid/hydro/flow.hpp"

#include <algorithm>

namespace rapid {
namespace {

double stored_rotation(AngularVariable variable, double equilibrium, double frame) {
  if (variable == AngularVariable::residual) return equilibrium;
  return variable == AngularVariable::corotating_velocity ? frame : 0;
}

// `stored(f)` is a field's value in the cell.
template <class Values>
Primitive to_primitive(const Flow& flow, const Layout& layout, const Background& background, Values stored) {
  const double inverse_density = 1 / stored(Layout::density);
  const auto velocity = [&](int d) {
    return d < layout.components ? stored(Layout::momentum + d) * inverse_density : 0;
  };
  const Vector3 u{velocity(along), velocity(across), velocity(vertical)};
  const double kinetic = 0.5 * stored(Layout::density) * (u[0] * u[0] + u[1] * u[1] + u[2] * u[2]);
  const double pressure =
      layout.adiabatic ? (flow.gas.gamma - 1) * (stored(layout.energy()) - kinetic) : stored(Layout::density);
  const double speed = background.speed;
  return {stored(Layout::density) * background.density,
          {background.rotation + speed * u[along], speed * u[across], speed * u[vertical]},
          pressure * background.density * speed * speed};
}

}  // namespace

double kinetic_energy(const Layout& layout, const Conserved& stored) {
  double square = 0;
  for (int d = 0; d < layout.components; ++d) {
    square += stored[Layout::momentum + d] * stored[Layout::momentum + d];
  }
  return 0.5 * square / stored[Layout::density];
}

std::vector<Fluid> fluids_of(const Grid& grid, const GasSettings& gas, const InitialState& initial) {
  Fluid fluid{.name = "gas",
              .layout = {grid.velocity_components(), gas.adiabatic(), static_cast<int>(gas.tracers.size())},
              .fields = {"density"}};
  for (int d = 0; d < grid.velocity_components(); ++d)
    fluid.fields.push_back(std::string("velocity_") + grid.name(static_cast<Direction>(d)));
  if (gas.adiabatic()) fluid.fields.emplace_back("pressure");
  for (const std::string& tracer : gas.tracers) fluid.fields.push_back("tracer_" + tracer);
  std::vector<Fluid> fluids{fluid};
  for (const InitialDust& dust : initial.dust) {
    const int number = static_cast<int>(fluids.size());
    fluids.push_back({.name = "dust_" + std::to_string(number - 1),
                      .number = number,
                      .first = field_count(fluids),
                      .layout = {grid.velocity_components()},
                      .fields = {fluid.fields.begin(), fluid.fields.begin() + fluid.layout.energy()},
                      .scale = dust.dust_to_gas});
  }
  return fluids;
}

int field_count(const std::vector<Fluid>& fluids) {
  return fluids.back().first + fluids.back().layout.count();
}

Flow make_flow(const Grid& grid, Block owned, const GasSettings& gas, const SchemeSettings& scheme,
               const BoundarySettings& boundaries, const InitialState& initial, double frame_rate) {
  const std::vector<Fluid> fluids = fluids_of(grid, gas, initial);
  Flow flow{.grid = grid,
            .gas = gas,
            .scheme = scheme,
            .boundaries = boundaries,
            .holds_inflow = initial.holds_inflow,
            .central_mass = initial.central_mass,
            .fluids = fluids,
            .layout = fluids[0].layout,
            .fields = Fields(grid, owned, field_count(fluids), scheme.precision, scheme.local_time_steps)};
  for (int i = -1; i <= grid.cells(across); ++i) {
    const int annulus = grid.shape(i, 0).radius > 0 ? i : 0;  // a coarse grid's ghost may lie beyond the axis
    for (int k = -1; k <= grid.cells(vertical); ++k) {
      const int layer = grid.axes[vertical].present ? k : 0;
      const Place place = grid.place(grid.centre(annulus, 0, layer));
      const Equilibrium equilibrium = initial.equilibrium(place.radius, place.height);
      const RingShape shape = grid.shape(annulus, layer);
      const double rotation = shape.radius * equilibrium.angular_velocity;
      flow.backgrounds.push_back(
          {shape, equilibrium.density, equilibrium.sound_speed,
           stored_rotation(scheme.angular_variable, rotation, shape.radius * frame_rate), rotation,
           equilibrium.pull});
    }
  }
  std::vector<std::string> names(fluids.size());
  std::ranges::transform(fluids, names.begin(), &Fluid::name);
  Ledger& ledger = flow.ledger = Ledger(grid.cells(across), names);
  flow.books = {
      .boundaries = ledger.open_account({"boundaries"}),
      .floors = ledger.open_account({"floors"}),
      .cooling = ledger.open_account({.name = "cooling", .takes_mass = false, .takes_momentum = false}),
      .floored_cells = ledger.open("floored_cells"),
      .first_order_cells = ledger.open("first_order_cells")};
  return flow;
}

Conserved to_conserved(const Flow& flow, const Fluid& fluid, const Background& background,
                       const Primitive& state) {
  const Layout& layout = fluid.layout;
  Conserved stored{state.density / background.density};
  for (int d = 0; d < layout.components; ++d) {
    const double velocity = state.velocity[d] - (d == along ? background.rotation : 0);
    stored[Layout::momentum + d] = stored[Layout::density] * velocity / background.speed;
  }
  if (layout.adiabatic) {
    const double pressure = state.pressure / (background.density * background.speed * background.speed);
    stored[layout.energy()] = pressure / (flow.gas.gamma - 1) + kinetic_energy(layout, stored);
  }
  return stored;
}

Amounts to_amounts(const Flow& flow, int i, int k, const Conserved& stored) {
  const Background& background = flow.background(i, k);
  const double mass = background.cell_mass();
  const double momentum =
      stored[Layout::density] * background.rotation + stored[Layout::momentum + along] * background.speed;
  const double energy = flow.layout.adiabatic ? stored[flow.layout.energy()] : 0;
  return {mass * stored[Layout::density], mass * momentum * background.radius,
          mass * energy * background.speed * background.speed};
}

void read_ring(const Flow& flow, const Fluid& fluid, int i, int k, RingValues& values) {
  const Layout& layout = fluid.layout;
  const int cells = flow.fields.cells;
  std::vector<double> rows(static_cast<std::size_t>(cells) * layout.first_tracer());
  for (int f = 0; f < layout.first_tracer(); ++f)
    flow.fields.read_row(i, k, fluid.first + f, &rows[f * cells]);
  values.cells.resize(cells);
  const Background background = flow.background(i, k);
  for (int j = 0; j < cells; ++j)
    values.cells[j] = to_primitive(flow, layout, background, [&](int f) { return rows[f * cells + j]; });
  values.tracers.resize(layout.tracers);
  for (int t = 0; t < layout.tracers; ++t) {
    values.tracers[t].resize(cells);
    flow.fields.read_row(i, k, fluid.first + layout.first_tracer() + t, values.tracers[t].data());
    for (int j = 0; j < cells; ++j) values.tracers[t][j] /= rows[j];
  }
}

void write_ring(Flow& flow, const Fluid& fluid, int i, int k, const RingValues& values) {
  store_ring(flow, fluid, flow.background(i, k), values, flow.fields, i, k);
}

void sample_ring(const Fluid& fluid, const Profile& profile, const InitialState& initial, int cells,
                 RingValues& values, const std::function<Vector3(int)>& position) {
  values.cells.resize(cells);
  values.tracers.assign(fluid.layout.tracers, std::vector<double>(cells));
  for (int j = 0; j < cells; ++j) {
    const Vector3 centre = position(j);
    values.cells[j] = profile(centre);
    for (int t = 0; t < fluid.layout.tracers; ++t) values.tracers[t][j] = initial.concentration(t, centre);
  }
}

void store_ring(const Flow& flow, const Fluid& fluid, const Background& background, const RingValues& values,
                const Fields& fields, int i, int k) {
  const Layout& layout = fluid.layout;
  const int cells = fields.cells;
  std::vector<double> rows(static_cast<std::size_t>(cells) * layout.count());
  for (int j = 0; j < cells; ++j) {
    const Conserved stored = to_conserved(flow, fluid, background, values.cells[j]);
    for (int f = 0; f < layout.first_tracer(); ++f) rows[f * cells + j] = stored[f];
    for (int t = 0; t < layout.tracers; ++t) {
      rows[(layout.first_tracer() + t) * cells + j] = stored[Layout::density] * values.tracers[t][j];
    }
  }
  for (int f = 0; f < layout.count(); ++f) fields.write_row(i, k, fluid.first + f, &rows[f * cells]);
}

}  // namespace rapid
