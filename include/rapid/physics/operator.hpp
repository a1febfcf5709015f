// What an operator is, to the rest of the program. docs/operators.md walks through one.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "rapid/hydro/solver.hpp"
#include "rapid/keys/keys.hpp"
#include "rapid/mesh/ranks.hpp"
#include "rapid/mesh/seam.hpp"
#include "rapid/physics/model.hpp"
#include "rapid/physics/planets.hpp"

namespace rapid {

struct Clock {
  double time = 0;
  // With local time steps, these are of the band that takes the longest.
  long step = 0;  // a step is one dt, half a double sweep
  double dt = 0;  // of the last double sweep
};

// What the operators work on. A checkpoint holds the clock, the flow's fields and ledger, and the planets.
struct State {
  Ranks ranks;
  int threads = 1;
  Clock clock;
  Flow flow;
  PlanetSystem planets;
};

// One application of a stage, by one thread.
struct Turn {
  State& state;
  const StepPlan& plan;   // of this double sweep
  const StepPlan& cycle;  // of the longest one, which holds it; the same without local time steps
  double span;            // the time for which it acts
  // The gas has been moved along the rings, and the bodies are where they are at the step's end.
  bool closing;
  int pass;  // from 0, for a stage that has several
  int thread;
  const Solver& solver;
  Workspace& work;
  // Of the annuli that are swept, those whose result is kept. The others are restored afterwards, with their
  // rows of the ledger.
  Block swept, kept;
  Seams seams;
  // For a stage that has `settle`: this thread's part of the cells, and its block's halo.
  Strip strip;
  const Halo& halo;

  [[nodiscard]] const GravityField& bodies() const { return closing ? plan.end : plan.start; }
  // A stencil stage reports what it moves through the inner face of an annulus for which `seams.at(i)` holds.
  void cross(int i, int k, int field, double gain) const { seams.cross(i, k, field, gain); }
};

// One application of a stage to the whole grid, by a rank's main thread.
struct GridTurn {
  State& state;
  const StepPlan& plan;
  double span;  // half of the plan's
  bool closing;
  // Runs body(block, thread) on every thread, each with a block of this rank's annuli.
  std::function<void(const std::function<void(Block, int)>& body)> on_every_thread;
};

// A double sweep goes down the list of stages and back up. Either way of splitting is of second order.
enum class Split {
  halves,      // the stage acts for half of the time each way
  alternating  // it acts once: on the way down in one double sweep, and on the way up in the next
};

// Called with the annuli of a block, in order, as a stencil stage finishes with them.
using Finished = std::function<void(Block annuli)>;

// A stage sets at most one of its three kinds of work, and with none it costs nothing. Threads call them at
// once, each for annuli of its own.
struct Stage {
  std::string name;  // in the profile
  Split split = Split::alternating;

  std::function<void(const Turn&, int i, int k)> on_ring{};
  std::function<void(const Turn&, int i)> on_annulus{};
  // It finds the old state of `reach` annuli on each side of its block in `work.annuli`, afresh for each
  // pass.
  std::function<void(const Turn&, Block block, const Finished& finished)> on_block{};
  int reach = 0;
  int passes = 1;
  // With this, threads may share a block or an annulus in strips. It then finishes whole annuli.
  std::function<void(const Turn&, Block annuli)> settle{};

  // Work that needs the whole grid at one time. It is done before and after all the rest, on every rank.
  std::function<void(const GridTurn&)> on_grid{};

  // Global work at the end of the double sweep, from the innermost stage out. Each rank's main thread calls
  // it.
  std::function<void(State&, const StepPlan&)> after_step{};

  // The stage's limit on the time step, as 1 / dt, and its name in the progress line. `rate` holds for the
  // whole grid. `annulus_rate` gives one for each annulus of the grid, of which a rank need fill only its
  // own; that lets the others take longer steps.
  std::function<double(const State&)> rate{};
  std::function<std::vector<double>(const State&)> annulus_rate{};
  const char* limit = "";

  [[nodiscard]] bool works() const { return on_ring || on_annulus || on_block; }
};

struct Operator {
  std::vector<Key> keys{};
  // Checks its keys. Of the model, only the grid, the gas's settings, the star and `is_disk` are known by
  // then.
  Installer (*read)(const Values& values, Model& model) = nullptr;
};

// For an operator without keys.
template <Stage (*Install)(State&, const Model&)>
Installer without_keys(const Values& /*values*/, Model& /*model*/) {
  return Install;
}

}  // namespace rapid
