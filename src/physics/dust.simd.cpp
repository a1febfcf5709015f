// The dust operator. The sweeps move the dust, and each drags the velocity along its own axis. That leaves
// this stage the velocities for which the grid has no axis.
#include "rapid/physics/dust.hpp"
#include "rapid/hydro/drag.simd.hpp"

namespace rapid::RAPID_VARIANT {
namespace {

// 1 / dt at which diffusion takes half of a lone cell's dust in a sweep, which along a ring may last 2 dt.
std::vector<double> diffusion_rates(const Flow& flow) {
  std::vector<double> rates;
  for (int i = 0; i < flow.grid.cells(across); ++i) {
    double& rate = rates.emplace_back();
    for (int k = 0; k < flow.fields.layers; ++k) {
      const Background& ring = flow.background(i, k);
      for (int s = 0; s < flow.species(); ++s) {
        for (const Direction d : {along, across, vertical}) {
          if (flow.grid.axes[d].present)
            rate = std::max(rate, (d == along ? 8 : 4) * flow.grain_rates(i, k)[s].diffusion[d] * ring.speed /
                                      ring.length[d]);
        }
      }
    }
  }
  return rates;
}

Stage install_dust(State& state, const Model& model) {
  Stage stage{.name = "dust drag", .split = Split::halves, .limit = "dust diffusion"};
  if (model.dust.species.empty()) return stage;
  state.flow.dust = dust_tables(state.flow, model);
  stage.annulus_rate = [rates = diffusion_rates(state.flow)](const State& /*state*/) { return rates; };
  if (model.grid.axes[along].present && model.grid.axes[across].present) return stage;
  stage.on_ring = [](const Turn& turn, int i, int k) {
    Flow& flow = turn.state.flow;
    for (const Direction d : {along, across}) {
      if (!flow.grid.axes[d].present)
        with_gas(flow, [&](auto gas) { drag_alone(flow, gas, d, i, k, turn.span); });
    }
  };
  return stage;
}

Installer read_dust_keys(const Values& values, Model& model) {
  model.dust = read_dust(values, model);
  return install_dust;
}

}  // namespace

Operator dust() { return {.keys = dust_keys(), .read = read_dust_keys}; }

}  // namespace rapid::RAPID_VARIANT
