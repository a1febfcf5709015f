// The self-gravity operator: every fluid is kicked by the gradient of the disk's potential, before and after
// the rest of a step. A centred difference of a symmetric sum gives the disk no net torque.
#include <memory>

#include "rapid/physics/kick.simd.hpp"
#include "rapid/physics/potential.simd.hpp"

namespace rapid::RAPID_VARIANT {
namespace {

// 1 / dt over the frequency of collapse, sqrt(pi Sigma / thickness), and over that of the orbit.
constexpr double kicks_per_collapse = 4;
constexpr double kicks_per_radian = 2;

struct HeavyDisk {
  HeavyDisk(State& state, const Model& model, const RadialTable& first_density)
      : kernel(model.grid, model.self_gravity, model.initial),
        solver(state, kernel, first_density.values),
        first_potential(axisymmetric_potential(model.grid, kernel, first_density, state.threads)),
        first_gradient(first_potential.derivative()),
        account(state.flow.ledger.open_account({.name = "self_gravity", .takes_mass = false})) {}

  DiskKernel kernel;
  PotentialSolver solver;
  RadialTable first_potential, first_gradient;  // of what the solver leaves out
  Account account;
};

template <class G>
RAPID_LOOP void kick_by_disk(Flow& flow, const Fluid& fluid, const HeavyDisk& disk, int i, double span) {
  const Background& background = flow.background(i, 0);
  const int below = std::max(i - 1, 0);
  const int above = std::min(i + 1, flow.grid.cells(radial) - 1);
  const double apart = flow.background(above, 0).radius - flow.background(below, 0).radius;
  const double scale = span / background.speed;
  const Real sideways = real(scale / (2 * background.length[azimuthal]));
  const Real outward = real(apart > 0 ? scale / apart : 0);
  const Real steady = real(-scale * (disk.first_gradient.values[i] + background.pull));
  const std::array<const Real*, 3> potential{disk.solver.potential(below), disk.solver.potential(i),
                                             disk.solver.potential(above)};
  kick<G>(flow, fluid, disk.account, i, 0, 1, [&](int j, Vec /*weight*/) {
    return std::array{sideways * (load(potential[1] + j - 1) - load(potential[1] + j + 1)),
                      steady + outward * (load(potential[0] + j) - load(potential[2] + j))};
  });
}

std::vector<double> collapse_rates(const Flow& flow, HeavyDisk& disk) {
  disk.solver.weigh(flow);
  std::vector<double> rates(flow.grid.cells(radial));
  for (int i = flow.fields.owned.first; i < flow.fields.owned.last; ++i) {
    const Background& background = flow.background(i, 0);
    const double collapse = std::sqrt(pi * disk.solver.largest_density(i) / disk.kernel.blunted_within(i));
    rates[i] = std::max(kicks_per_collapse * collapse,
                        kicks_per_radian * background.equilibrium_rotation / background.radius);
  }
  return rates;
}

std::vector<double> whole_potential(const Flow& flow, HeavyDisk& disk) {
  disk.solver.solve(flow);
  std::vector<double> values;
  values.reserve(static_cast<std::size_t>(flow.fields.owned.size()) * flow.fields.cells);
  for (int i = flow.fields.owned.first; i < flow.fields.owned.last; ++i) {
    for (int j = 0; j < flow.fields.cells; ++j)
      values.push_back(disk.first_potential.values[i] + disk.solver.potential(i)[j]);
  }
  return values;
}

Stage install_self_gravity(State& state, const Model& model) {
  Stage stage{.name = "self-gravity"};
  if (!model.self_gravity.active()) return stage;
  const auto first_density = RadialTable::on(model.grid.axes[radial], [&](double r) {
    double sum = 0;
    for (const Fluid& fluid : state.flow.fluids) sum += model.initial.held(fluid.number)({0, r, 0}).density;
    return sum;
  });
  const auto disk = std::make_shared<HeavyDisk>(state, model, first_density);
  state.derive["potential"] = [disk](const Flow& flow) { return whole_potential(flow, *disk); };
  stage.limit = {.name = "self-gravity",
                 .rates = [disk](const State& now) { return collapse_rates(now.flow, *disk); },
                 .binds_every_band = true};
  stage.on_grid = [disk](const GridCall& call) {
    Flow& flow = call.state.flow;
    disk->solver.solve(flow);
    call.on_every_thread([&](Block block, int /*thread*/) {
      for (int i = block.first; i < block.last; ++i) {
        for (const Fluid& fluid : flow.fluids) {
          (fluid.layout.adiabatic ? kick_by_disk<Gas<2, true>>
                                  : kick_by_disk<Gas<2, false>>)(flow, fluid, *disk, i, call.span);
        }
        repeat_last_cell(flow.fields.ring<Real>(i, 0), flow.fields);
      }
    });
  };
  return stage;
}

Installer read_self_gravity_keys(const Values& values, Model& model) {
  model.self_gravity = read_self_gravity(values, model);
  return install_self_gravity;
}

}  // namespace

Operator self_gravity() { return {.keys = self_gravity_keys(), .read = read_self_gravity_keys}; }

}  // namespace rapid::RAPID_VARIANT
