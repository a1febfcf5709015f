// The three sweeps of the gas solver, as operators.
#include <algorithm>
#include <memory>

#include "rapid/physics/cooling.simd.hpp"
#include "rapid/step/teams.hpp"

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

Stage install_layers_cooling(State& state, const Model& model) {
  Stage stage{.name = "cooling between the sweeps", .split = Split::halves};
  if (model.grid.axes[vertical].present) give_cooling(stage, state.flow, cooling_outside_vertical_sweep);
  return stage;
}

Stage install_vertical_sweep(State& state, const Model& model) {
  Stage stage{.name = model.grid.name(vertical) + std::string(" sweep"), .split = Split::halves};
  if (!model.grid.axes[vertical].present) return stage;
  // There is one for each thread, or for each annulus while threads share them.
  const Fields& fields = state.flow.fields;
  const auto tallies = std::make_shared<std::vector<Tally>>();
  for (int n = 0; n < std::max(state.threads, std::min(fields.room.size(), fewest_unshared * state.threads));
       ++n)
    tallies->emplace_back(fields, 1, fields.layers);
  const auto tally = [tallies](const Turn& turn, int i) -> Tally& {
    return (*tallies)[turn.strip.count > 1 ? i % tallies->size() : turn.thread];
  };
  stage.on_annulus = [tally](const Turn& turn, int i) {
    set_time(turn);
    sweep_vertically(turn.state.flow, turn.solver, turn.work, tally(turn, i), i, turn.strip, turn.span);
  };
  stage.settle = [tally](const Turn& turn, Block annuli) {
    for (int i = annuli.first; i < annuli.last; ++i)
      settle_vertically(turn.state.flow, turn.solver, tally(turn, i), i);
  };
  return stage;
}

Stage install_azimuthal_sweep(State& state, const Model& model) {
  const double cooling_share = model.grid.axes[vertical].present ? 1 - 2 * cooling_outside_vertical_sweep : 1;
  Stage stage{.name =
                  model.grid.name(along) +
                  std::string(model.scheme.orbital_advection ? " sweep and orbital advection" : " sweep")};
  if (!model.grid.axes[along].present) {
    give_cooling(stage, state.flow, 0.5 * cooling_share);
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
Operator layers_cooling() { return {.read = without_keys<install_layers_cooling>}; }
Operator vertical_sweep() { return {.read = without_keys<install_vertical_sweep>}; }
Operator azimuthal_sweep() { return {.read = without_keys<install_azimuthal_sweep>}; }

}  // namespace rapid::RAPID_VARIANT
