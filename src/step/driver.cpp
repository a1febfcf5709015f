#include "rapid/step/driver.hpp"

#include <omp.h>

#include <algorithm>
#include <cmath>

#include "rapid/mesh/balance.hpp"

namespace rapid {
namespace {

constexpr int balance_every = 16;  // double sweeps: enough for the times to be more than noise
// Small annuli go through the local stages in batches of this size, which stay in the first-level cache.
constexpr std::size_t batch_bytes = 16384;

std::vector<int> even_edges(Block block, int parts) {
  std::vector<int> edges{block.first};
  for (int part = 0; part < parts; ++part) edges.push_back(block.share(part, parts).last);
  return edges;
}

}  // namespace

Driver::Driver(State& state, const Model& model)
    : kernels_(choose_kernels(model.scheme.precision)),
      solver_(state.flow, model.initial, state.ranks.count > 1),
      owned_(state.flow.fields.owned),
      journals_(state.threads) {
  for (const Installer& install : model.operators) stages_.push_back(install(state, model));
  works_on_grid_ = std::ranges::any_of(stages_, [](const Stage& stage) { return bool{stage.on_grid}; });
  trips_ = {plan_trips(false), plan_trips(true)};
  for (int thread = 0; thread < state.threads; ++thread)
    workers_.push_back({.space = Workspace(state.flow), .seconds = std::vector<double>(stages_.size() + 2)});
}

std::vector<Driver::Trip> Driver::plan_trips(bool alternates_first) const {
  std::vector<Trip> trips;
  const int middle = static_cast<int>(stages_.size()) - 1;
  for (int place = -middle; place <= middle; ++place) {
    const int n = middle - std::abs(place);
    const Stage& stage = stages_[n];
    const bool halved = place != 0 && stage.split == Split::halves;
    if (!stage.works() || (place != 0 && !halved && (place < 0) != alternates_first)) continue;
    for (int pass = 0; pass < stage.passes; ++pass) {
      if (trips.empty() || stage.on_block) trips.emplace_back();
      trips.back().push_back({n, halved ? 0.5 : 1, place > 0, pass});
    }
  }
  return trips;
}

// A thread may be left without annuli, but it still meets the others at their barriers.
void Driver::in_parallel(const std::vector<int>& edges, const std::function<void(Block, int)>& body) const {
  const int team = static_cast<int>(workers_.size());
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
  in_parallel(even_edges(owned_, static_cast<int>(workers_.size())), body);
}

// A band's ends wander, and the edges between its threads stay as long as each is left some annuli.
Driver::Shares& Driver::share_out(int level, Block mine) {
  if (std::ssize(shares_) <= level) shares_.resize(level + 1);
  Shares& shares = shares_[level];
  const int parts = std::clamp(mine.size(), 1, static_cast<int>(workers_.size()));
  std::vector<int>& edges = shares.edges;
  if (std::ssize(edges) == parts + 1 && mine.first < edges[1] && edges[parts - 1] < mine.last) {
    edges.front() = mine.first;
    edges.back() = mine.last;
  } else {
    shares = {even_edges(mine, parts), std::vector<double>(parts)};
  }
  return shares;
}

// Annuli differ in cost, and cores in speed. Which thread has which annulus changes no bit of the result.
void Driver::rebalance(Shares& shares) {
  for (std::size_t n = 0; n < shares.busy.size(); ++n) shares.busy[n] += workers_[n].busy;
  if (shares.busy.size() == 1 || ++shares.sweeps < balance_every) return;
  shares = {balanced_edges(shares.edges, shares.busy), std::vector<double>(shares.busy.size())};
}

// Charges the time since the last lap to an activity.
void Driver::lap(Worker& worker, std::size_t activity) const {
  if (!profiling_) return;
  const double before = std::exchange(worker.last_lap, omp_get_wtime());
  worker.seconds[activity] += worker.last_lap - before;
}

// Copies the annuli beside the block, once every thread has finished with them and before any changes them.
void Driver::copy_halo(const State& state, const Band& band, const Team& team, int depth) const {
  const Slices annuli = annuli_of(state.flow, solver_, team.block);
  if (state.ranks.count > 1) {
#pragma omp master
    exchange_halo(state.ranks, state.flow.fields, band.blocks, depth, annuli.periodic ? annuli.total : 0);
#pragma omp barrier
  }
  if (team.block.size() > 0)
    workers_[team.leader].space.annuli.copy_edges(annuli, depth, band.swept, team.strip);
#pragma omp barrier
}

void Driver::meet(int thread) {
  if (sharing_) journals_[thread].turn_page();
#pragma omp barrier
  lap(workers_[thread], stages_.size() + 1);
}

void Driver::run_trip(State& state, const Task& task, const Trip& trip, bool last, Block block, int thread) {
  Worker& worker = workers_[thread];
  const Stage& first = stages_[trip.front().stage];
  const Block annuli = task.band.blocks[state.ranks.rank];
  const int threads = omp_get_num_threads();
  const int teams = first.on_block && first.settle ? team_count(annuli.size(), threads) : threads;
  const Team team = teams < threads ? team_of(thread, threads, teams, annuli) : Team{thread, block, {}};
  worker.turns.clear();
  for (const Slot& slot : trip) {
    worker.turns.push_back({state, task.plan, task.cycle, slot.share * task.plan.span, slot.closing,
                            slot.pass, thread, solver_, worker.space, task.band.swept, task.band.kept,
                            task.band.seams, Strip{}, workers_[team.leader].space.annuli});
  }
  worker.turns[0].strip = team.strip;
  const int batch =
      static_cast<int>(std::max<std::size_t>(batch_bytes / state.flow.fields.annulus_bytes(), 1));
  const Finished local_stages = [&](Block ready) {
    for (int i = ready.first; i < ready.last; i += batch) {
      const Block some{i, std::min(i + batch, ready.last)};
      run_local_stages(trip, some, worker);
      if (!last) continue;
      survey_annuli(state, some);
      lap(worker, stages_.size());
    }
  };

  if (first.on_block) copy_halo(state, task.band, team, first.reach);
  lap(worker, stages_.size() + 1);
  const bool apart = first.on_block && (teams < threads || sharing_);  // from the local stages
  if (apart) {
    if (team.block.size() > 0) first.on_block(worker.turns[0], team.block, [](Block /*annuli*/) {});
    lap(worker, trip.front().stage);
    meet(thread);
  }
  if (sharing_ && threads > 1) return run_shared_stages(trip, last, annuli, block, thread);
  const double start = omp_get_wtime();
  if (first.on_block && !apart && block.size() > 0) {
    first.on_block(worker.turns[0], block, local_stages);
  } else {
    local_stages(block);
  }
  worker.busy += omp_get_wtime() - start;
}

void Driver::double_sweep(State& state, const StepPlan& plan, const StepPlan& cycle, const Band& band,
                          bool even) {
  const std::vector<Trip>& trips = trips_[even ? 0 : 1];
  const bool surveys = !works_on_grid_ || band.kept.size() < state.flow.grid.cells(across);
  Shares& shares = share_out(band.level, band.blocks[state.ranks.rank]);
  // A periodic vertical sweep copies whole rings.
  sharing_ = state.threads > 1 && has_strips(state.flow.grid) &&
             state.flow.boundaries[vertical][inner] != Boundary::periodic &&
             band.blocks[state.ranks.rank].size() < fewest_unshared * state.threads;
  in_parallel(shares.edges, [&](Block block, int thread) {
    workers_[thread].last_lap = omp_get_wtime();
    workers_[thread].busy = 0;
    if (sharing_) journals_[thread].open();
    for (const Trip& trip : trips) {
      if (&trip != &trips.front()) meet(thread);
      run_trip(state, {plan, cycle, band}, trip, surveys && &trip == &trips.back(), block, thread);
    }
    if (sharing_) journals_[thread].turn_page();
    Journal::close();
  });
  sharing_ ? Journal::post(journals_) : rebalance(shares);
}

void Driver::run_on_grid(State& state, const StepPlan& cycle, std::size_t stage, bool closing) {
  if (!stages_[stage].on_grid) return;
  const double start = omp_get_wtime();
  stages_[stage].on_grid({state, cycle, 0.5 * cycle.span, closing,
                          [this](const std::function<void(Block, int)>& body) { on_every_thread(body); }});
  const double seconds = omp_get_wtime() - start;
  for (Worker& worker : workers_) worker.seconds[stage] += profiling_ ? seconds : 0;
}

void Driver::open_cycle(State& state, const StepPlan& cycle) {
  for (std::size_t stage = 0; stage < stages_.size(); ++stage) run_on_grid(state, cycle, stage, false);
}

void Driver::close_cycle(State& state, const StepPlan& cycle) {
  for (std::size_t stage = stages_.size(); stage-- > 0;) run_on_grid(state, cycle, stage, true);
  if (works_on_grid_) survey(state);
  for (auto stage = stages_.rbegin(); stage != stages_.rend(); ++stage) {
    if (stage->after_step) stage->after_step(state, cycle);
  }
}

void Driver::survey_annuli(State& state, Block annuli) {
  kernels_.survey_annuli(state.flow, solver_, annuli, {0, solver_.layers}, state.planets.frame_rate);
}

void Driver::survey(State& state) {
  on_every_thread([&](Block block, int thread) {
    workers_[thread].last_lap = omp_get_wtime();
    if (block.size() > 0) survey_annuli(state, block);
    lap(workers_[thread], stages_.size());
  });
}

std::vector<std::pair<std::string, double>> Driver::profile() const {
  std::vector<std::pair<std::string, double>> rows;
  const auto add = [&](const std::string& name, std::size_t activity) {
    double seconds = 0;
    for (const Worker& worker : workers_) seconds += worker.seconds[activity];
    rows.emplace_back(name, seconds / static_cast<double>(workers_.size()));
  };
  for (std::size_t n = 0; n < stages_.size(); ++n) {
    if (stages_[n].works() || stages_[n].on_grid) add(stages_[n].name, n);
  }
  add("time step", stages_.size());
  add("halos and waiting", stages_.size() + 1);
  return rows;
}

}  // namespace rapid
