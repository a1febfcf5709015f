#include "rapid/step/driver.hpp"

#include <omp.h>

#include <algorithm>

namespace rapid {

Driver::Driver(State& state, const Model& model)
    : kernels_(choose_kernels(model.scheme.precision)),
      owned_(state.flow.fields.owned),
      watches_(state.threads) {
  for (const Installer& install : model.operators) stages_.push_back(install(state, model));
  works_on_grid_ = std::ranges::any_of(stages_, [](const Stage& stage) { return bool{stage.on_grid}; });
  passes_ = {plan_passes(stages_, false), plan_passes(stages_, true)};
  for (int thread = 0; thread < state.threads; ++thread)
    halos_.emplace_back(state.flow.fields.annulus_bytes());
}

// Thread n has the annuli from edge n up to edge n + 1. It may be left without any.
void Driver::in_parallel(const std::vector<int>& edges, const std::function<void(Block, int)>& body) const {
  const int team = static_cast<int>(halos_.size());
#pragma omp parallel num_threads(team)
  {
    const int thread = omp_get_thread_num();
    const int last = static_cast<int>(edges.size()) - 1;
    const Block block = omp_get_num_threads() == team  // OpenMP may grant fewer
                            ? Block{edges[std::min(thread, last)], edges[std::min(thread + 1, last)]}
                            : Block{edges.front(), edges.back()}.share(thread, omp_get_num_threads());
    kernels_.without_denormals([&] { body(block, thread); });
  }
}

void Driver::on_every_thread(const std::function<void(Block, int)>& body) const {
  in_parallel(even_edges(owned_, static_cast<int>(halos_.size())), body);
}

void Driver::double_sweep(State& state, const StepPlan& plan, const StepPlan& cycle, const Band& band,
                          bool even) {
  // If the whole grid is surveyed after this double sweep anyway, it need not be now.
  const bool surveys = !works_on_grid_ || band.kept.size() < state.flow.grid.cells(radial);
  const DoubleSweep sweep{state, kernels_, stages_, passes_[even ? 0 : 1], halos_, plan,
                          cycle, band,     surveys};
  if (std::ssize(balances_) <= band.level) balances_.resize(band.level + 1);
  Balance& balance = balances_[band.level];
  in_parallel(balance.edges_for(band.blocks[state.ranks.rank], state.threads), [&](Block block, int thread) {
    balance.charge(thread, run_double_sweep(sweep, block, thread, watches_[thread]));
  });
}

void Driver::run_on_grid(State& state, const StepPlan& cycle, int stage, bool closing) {
  if (!stages_[stage].on_grid) return;
  for (Stopwatch& watch : watches_) watch.start();
  stages_[stage].on_grid({state, 0.5 * cycle.span, closing,
                          [this](const std::function<void(Block, int)>& body) { on_every_thread(body); }});
  for (Stopwatch& watch : watches_) watch.lap(stage);
}

void Driver::open_cycle(State& state, const StepPlan& cycle) {
  publish(state.flow, state.ranks);
  for (int stage = 0; stage < std::ssize(stages_); ++stage) run_on_grid(state, cycle, stage, false);
}

void Driver::close_cycle(State& state, const StepPlan& cycle) {
  for (int stage = static_cast<int>(stages_.size()); stage-- > 0;) run_on_grid(state, cycle, stage, true);
  if (works_on_grid_) {
    survey(state);
  } else if (state.flow.ledger.needs_folding()) {
    on_every_thread([&](Block block, int /*thread*/) { state.flow.ledger.fold(block); });
  }
  for (auto stage = stages_.rbegin(); stage != stages_.rend(); ++stage) {
    if (stage->after_cycle) stage->after_cycle(state, cycle);
  }
}

void Driver::survey(State& state) {
  on_every_thread([&](Block block, int thread) {
    watches_[thread].start();
    survey_rings(kernels_, state, block, {0, state.flow.fields.layers});
    state.flow.ledger.fold(block);
    watches_[thread].lap(Stopwatch::surveying);
  });
}

void Driver::start_profile() {
  for (Stopwatch& watch : watches_) watch.seconds.resize(stages_.size() - Stopwatch::waiting);
}

std::vector<std::pair<std::string, double>> Driver::profile() const {
  std::vector<std::pair<std::string, double>> rows;
  const auto add = [&](const std::string& name, int activity) {
    double seconds = 0;
    for (const Stopwatch& watch : watches_) seconds += watch.of(activity);
    rows.emplace_back(name, seconds / static_cast<double>(watches_.size()));
  };
  for (int n = 0; n < std::ssize(stages_); ++n) {
    if (stages_[n].works() || stages_[n].on_grid) add(stages_[n].name, n);
  }
  add("time step", Stopwatch::surveying);
  add("halos and waiting", Stopwatch::waiting);
  return rows;
}

}  // namespace rapid
