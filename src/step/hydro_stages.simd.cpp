// The three sweeps of the gas solver, as operators.
#include <memory>

#include "rapid/hydro/operators.simd.hpp"
#include "rapid/physics/operator.hpp"

namespace rapid::RAPID_VARIANT {
namespace {

// The middle of the time for which a sweep acts.
void set_time(const Turn& turn) {
  turn.work.time = turn.plan.time + (turn.closing ? turn.plan.span - 0.5 * turn.span : 0.5 * turn.span);
}

Stage install_radial_sweep(State& state, const Model& model) {
  Stage stage{.name = model.grid.name(across) + std::string(" sweep"),
              .split = Split::halves,
              .reach = halo_depth(state.flow)};
  if (!model.grid.axes[across].present) return stage;
  const Fields& fields = state.flow.fields;
  const auto tally = std::make_shared<Tally>(fields, fields.layers, fields.room.size() * fields.layers);
  stage.settle = [tally](const Turn& turn, Block annuli) {
    settle_across(turn.state.flow, turn.solver, *tally, turn.seams, annuli);
  };
  stage.on_block = [tally](const Turn& turn, Block block, const Finished& finished) {
    const int parts = part_count(turn.state.flow, block);
    for (int n = 0; n < parts; ++n) {
      set_time(turn);
      sweep_across(turn.state.flow, turn.solver, turn.work, *tally,
                   {block, turn.swept, turn.strip, turn.halo, turn.seams}, n, turn.span);
      finished(block.share(n, parts));
    }
  };
  return stage;
}

// The gas cools for dt between the two radial sweeps, in pieces that part each sweep there from the next.
constexpr double cooling_outside_vertical_sweep = 0.25;

Stage install_vertical_sweep(State& state, const Model& model) {
  Stage stage{.name = model.grid.name(vertical) + std::string(" sweep"), .split = Split::halves};
  if (!model.grid.axes[vertical].present) return stage;
  const auto tallies = std::make_shared<std::vector<Tally>>();
  for (int thread = 0; thread < state.threads; ++thread)
    tallies->emplace_back(state.flow.fields, 1, state.flow.fields.layers);
  stage.on_annulus = [tallies](const Turn& turn, int i) {
    Flow& flow = turn.state.flow;
    Tally& tally = (*tallies)[turn.thread];
    set_time(turn);
    if (turn.closing) sweep_vertically(flow, turn.solver, turn.work, tally, i, turn.span);
    cool(flow, i, {0, flow.fields.layers}, cooling_outside_vertical_sweep * turn.span);
    if (!turn.closing) sweep_vertically(flow, turn.solver, turn.work, tally, i, turn.span);
  };
  return stage;
}

Stage install_azimuthal_sweep(State& state, const Model& model) {
  const double cooling_share = model.grid.axes[vertical].present ? 1 - 2 * cooling_outside_vertical_sweep : 1;
  Stage stage{.name =
                  model.grid.name(along) +
                  std::string(model.scheme.orbital_advection ? " sweep and orbital advection" : " sweep")};
  if (!model.grid.axes[along].present) {
    if (state.flow.cooling_rates.empty()) return stage;
    stage.on_annulus = [=](const Turn& turn, int i) {
      cool(turn.state.flow, i, {0, turn.state.flow.fields.layers}, cooling_share * (0.5 * turn.span));
    };
    return stage;
  }
  stage.on_ring = [=](const Turn& turn, int i, int k) {
    const double dt = 0.5 * turn.span;
    set_time(turn);
    sweep_along(turn.state.flow, turn.solver, turn.work, i, k, dt, turn.plan.frame_rate, cooling_share * dt);
  };
  return stage;
}

}  // namespace

Operator radial_sweep() { return {.read = without_keys<install_radial_sweep>}; }
Operator vertical_sweep() { return {.read = without_keys<install_vertical_sweep>}; }
Operator azimuthal_sweep() { return {.read = without_keys<install_azimuthal_sweep>}; }

}  // namespace rapid::RAPID_VARIANT
