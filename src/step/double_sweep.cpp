#include "rapid/step/double_sweep.hpp"

#include <omp.h>

#include <algorithm>
#include <cmath>

#include "rapid/state/floors.hpp"
#include "rapid/step/teams.hpp"

namespace rapid {
namespace {

// Small annuli go through the stages in batches of this size, which stay in the first-level cache.
constexpr std::size_t batch_bytes = 16384;

struct Worker {
  const DoubleSweep& sweep;
  Block block;
  int thread;
  Stopwatch& watch;

  int threads = omp_get_num_threads();
  const Flow& flow = sweep.state.flow;
  Block annuli = sweep.band.blocks[sweep.state.ranks.rank];  // of all this rank's threads
  Block layers{0, flow.fields.layers};
  bool shares_annuli = threads_share_annuli(flow, annuli.size(), threads);
  double busy = 0;

  void run_pass(const Pass& pass) {
    const bool surveys = sweep.surveys && &pass == &sweep.passes.back();
    if (pass.on_block) {
      const Stage& stage = sweep.stages[pass.on_block->stage];
      const int teams = stage.finish ? team_count(annuli.size(), threads) : threads;
      const Team team = teams < threads ? team_of(thread, threads, teams, annuli) : Team{thread, block, {}};
      copy_halo(team, stage.on_block.reach);
      // A thread that has its annuli to itself takes each part through the rest of the pass at once.
      if (teams == threads && !shares_annuli)
        return timed(
            [&] { run_parts(*pass.on_block, team, [&](Block done) { run_alone(pass, done, surveys); }); });
      run_parts(*pass.on_block, team, [](Block /*done*/) {});
      meet();
    }
    shares_annuli ? run_together(pass, surveys) : timed([&] { run_alone(pass, block, surveys); });
  }

  void meet() const {
#pragma omp barrier
    watch.lap(Stopwatch::waiting);
  }

  template <class Work>
  void timed(Work work) {
    const double start = omp_get_wtime();
    work();
    busy += omp_get_wtime() - start;
  }

  [[nodiscard]] Call call_of(const Slot& slot, Strip strip = {}) const {
    return {sweep.state,  sweep.plan, sweep.cycle, slot.share * sweep.plan.span,
            slot.closing, thread,     strip,       sweep.band.interfaces};
  }

  // Copies the annuli beside the team's block, once every thread has finished with them and before any
  // changes them.
  void copy_halo(const Team& team, int depth) const {
    const Slices slices = annuli_of(flow, team.block);
    if (sweep.state.ranks.count > 1) {
#pragma omp master
      exchange_halo(sweep.state.ranks, flow.fields, sweep.band.blocks, depth,
                    slices.periodic ? slices.total : 0);
#pragma omp barrier
    }
    if (team.block.size() > 0)
      sweep.halos[team.leader].copy_edges(slices, depth, sweep.band.swept, team.strip);
    meet();
  }

  // Runs a stage on the team's block, and calls then(annuli) after each part.
  template <class Then>
  void run_parts(const Slot& slot, const Team& team, Then then) const {
    const BlockWork& work = sweep.stages[slot.stage].on_block;
    const int parts = team.block.size() > 0 ? work.parts(team.block) : 0;
    for (int n = 0; n < parts; ++n) {
      const Part part{team.block,      n, team.block.share(n, parts), slot.substep, sweep.halos[team.leader],
                      sweep.band.swept};
      work.run(call_of(slot, team.strip), part);
      watch.lap(slot.stage);
      then(part.annuli);
    }
  }

  // For a strip of annulus i. Each ring goes through the whole group before the next one starts.
  void run_group(const std::vector<Slot>& group, int i, Strip strip) const {
    if (const Stage& stage = sweep.stages[group[0].stage]; stage.on_annulus) {
      stage.on_annulus(call_of(group[0], strip), i);
      return watch.lap(group[0].stage);
    }
    const Block rings = strip.count == 1 ? layers : strip.of(layers);
    for (int k = rings.first; k < rings.last; ++k) {
      for (const Slot& slot : group) {
        sweep.stages[slot.stage].on_ring(call_of(slot), i, k);
        watch.lap(slot.stage);
      }
    }
  }

  void finish(const Slot& slot, Block some, Strip strip = {}) const {
    const Stage& stage = sweep.stages[slot.stage];
    if (!stage.finish || some.size() == 0) return;
    stage.finish(call_of(slot, strip), some);
    watch.lap(slot.stage);
  }

  // What follows a pass's work on blocks, for annuli that no other thread touches.
  void run_alone(const Pass& pass, Block mine, bool surveys) const {
    const int size = static_cast<int>(std::max<std::size_t>(batch_bytes / flow.fields.annulus_bytes(), 1));
    for (int first = mine.first; first < mine.last; first += size) {
      const Block batch{first, std::min(first + size, mine.last)};
      if (pass.on_block) finish(*pass.on_block, batch);
      for (const std::vector<Slot>& group : pass.groups) {
        for (int i = batch.first; i < batch.last; ++i) {
          run_group(group, i, {});
          finish(group[0], {i, i + 1});
        }
      }
      if (!surveys) continue;
      survey_rings(sweep.kernels, sweep.state, batch, layers);
      watch.lap(Stopwatch::surveying);
    }
  }

  // The same where the threads share the annuli in strips. Each does for its own block what cannot be shared.
  void run_together(const Pass& pass, bool surveys) const {
    if (pass.on_block && sweep.stages[pass.on_block->stage].finish) {
      finish(*pass.on_block, block);
      meet();
    }
    for (const std::vector<Slot>& group : pass.groups) {
      const Stage& stage = sweep.stages[group[0].stage];
      if (stage.on_ring || stage.finish) {
        for_strips(annuli, thread, threads, [&](int i, Strip strip) { run_group(group, i, strip); });
      } else {
        for (int i = block.first; i < block.last; ++i) run_group(group, i, {});
      }
      if (stage.finish) {
        meet();
        finish(group[0], block, {0, threads, threads});
      }
      if (surveys || &group != &pass.groups.back()) meet();
    }
    if (!surveys) return;
    for_strips(annuli, thread, threads, [&](int i, Strip strip) {
      survey_rings(sweep.kernels, sweep.state, {i, i + 1}, strip.of(layers));
    });
    watch.lap(Stopwatch::surveying);
  }
};

}  // namespace

double run_double_sweep(const DoubleSweep& sweep, Block block, int thread, Stopwatch& watch) {
  Worker worker{sweep, block, thread, watch};
  watch.start();
  for (const Pass& pass : sweep.passes) {
    if (&pass != &sweep.passes.front()) worker.meet();
    worker.run_pass(pass);
  }
  return worker.busy;
}

void survey_rings(const Kernels& kernels, State& state, Block annuli, Block layers) {
  Flow& flow = state.flow;
  if (layers.size() == 0 || kernels.survey(flow, annuli, layers, state.planets.frame_rate)) return;
  for (int i = annuli.first; i < annuli.last; ++i) {
    for (int k = layers.first; k < layers.last; ++k) {
      if (std::isinf(flow.motion(i, k).fastest)) apply_floors(flow, i, k);
    }
  }
  kernels.survey(flow, annuli, layers, state.planets.frame_rate);
}

}  // namespace rapid
