// One thread's part of a double sweep. All the halos and barriers are here.
#pragma once

#include <vector>

#include "rapid/step/kernels.hpp"
#include "rapid/step/passes.hpp"
#include "rapid/step/stopwatch.hpp"

namespace rapid {

// The annuli that one double sweep advances.
struct Band {
  Block kept;                 // its own
  Block swept{};              // and a few of each neighbour's, which stand in for that neighbour meanwhile
  std::vector<Block> blocks;  // by rank, those of the swept annuli that it advances
  LevelInterfaces interfaces{};
  int level = 0;  // its steps are 2^level times shorter than the longest
};

// What all the threads are to do.
struct DoubleSweep {
  State& state;
  const Kernels& kernels;
  const std::vector<Stage>& stages;
  const std::vector<Pass>& passes;
  const std::vector<Halo>& halos;  // by thread
  const StepPlan& plan;
  const StepPlan& cycle;
  const Band& band;
  bool surveys;  // each annulus at the end
};

// Every thread of a parallel region must call it, each with its own block, which may be empty. Returns the
// seconds that it has worked on that block alone.
double run_double_sweep(const DoubleSweep& sweep, Block block, int thread, Stopwatch& watch);

// Notes how those rings move. A ring that an operator has left unphysical is first raised to the floors.
void survey_rings(const Kernels& kernels, State& state, Block annuli, Block layers);

}  // namespace rapid
