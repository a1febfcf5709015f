// The stages of a trip that need no other annulus: for a thread's own annuli, or for those that it shares.
#include <omp.h>

#include "rapid/step/driver.hpp"

namespace rapid {

// A group is a stage that works on annuli, or all the neighbouring ones that work on rings.
template <class Body>
void Driver::for_groups(const Trip& trip, Body body) const {
  const auto on_ring = [&](int n) { return n < std::ssize(trip) && stages_[trip[n].stage].on_ring; };
  for (int first = stages_[trip[0].stage].on_block ? 1 : 0, last = first + 1; first < std::ssize(trip);
       first = last++) {
    while (on_ring(first) && on_ring(last)) ++last;
    body(stages_[trip[first].stage], Block{first, last});
  }
}

// Each ring goes through the whole group before the next one starts.
void Driver::run_group(const Trip& trip, Block group, int i, Block layers, Worker& worker) const {
  if (const Stage& stage = stages_[trip[group.first].stage]; stage.on_annulus) {
    stage.on_annulus(worker.turns[group.first], i);
    return lap(worker, trip[group.first].stage);
  }
  for (int k = layers.first; k < layers.last; ++k) {
    for (int n = group.first; n < group.last; ++n) {
      stages_[trip[n].stage].on_ring(worker.turns[n], i, k);
      lap(worker, trip[n].stage);
    }
  }
}

void Driver::settle(const Trip& trip, int slot, Block annuli, Worker& worker) const {
  const Stage& stage = stages_[trip[slot].stage];
  if (stage.settle && annuli.size() > 0) stage.settle(worker.turns[slot], annuli);
  lap(worker, trip[slot].stage);
}

void Driver::run_local_stages(const Trip& trip, Block annuli, Worker& worker) const {
  if (stages_[trip[0].stage].on_block) settle(trip, 0, annuli, worker);
  for_groups(trip, [&](const Stage& stage, Block group) {
    for (int i = annuli.first; i < annuli.last; ++i) {
      run_group(trip, group, i, {0, solver_.layers}, worker);
      if (stage.settle) settle(trip, group.first, {i, i + 1}, worker);
    }
  });
}

// All the threads go through the groups together. Each does for its own `block` what cannot be shared.
void Driver::run_shared_stages(const Trip& trip, bool last, Block annuli, Block block, int thread) {
  Worker& worker = workers_[thread];
  const int threads = omp_get_num_threads();
  const Block layers{0, solver_.layers};
  if (const Stage& first = stages_[trip[0].stage]; first.on_block && first.settle) {
    settle(trip, 0, block, worker);
    meet(thread);
  }
  for_groups(trip, [&](const Stage& stage, Block group) {
    if (stage.on_ring || stage.settle) {
      for_strips(annuli, thread, threads, [&](int i, Strip strip) {
        worker.turns[group.first].strip = strip;
        run_group(trip, group, i, strip.of(layers), worker);
      });
    } else {
      for (int i = block.first; i < block.last; ++i) run_group(trip, group, i, layers, worker);
    }
    if (stage.settle) {
      meet(thread);
      settle(trip, group.first, block, worker);
    }
    if (last || group.last < std::ssize(trip)) meet(thread);
  });
  if (!last) return;
  State& state = worker.turns[0].state;
  for_strips(annuli, thread, threads, [&](int i, Strip strip) {
    if (strip.of(layers).size() > 0)
      kernels_.survey_annuli(state.flow, solver_, {i, i + 1}, strip.of(layers), state.planets.frame_rate);
  });
  lap(worker, stages_.size());
}

}  // namespace rapid
