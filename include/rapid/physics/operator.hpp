// What an operator is, to the rest of the program. docs/operators.md walks through one.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "rapid/keys/keys.hpp"
#include "rapid/physics/model.hpp"
#include "rapid/physics/planets.hpp"
#include "rapid/state/refluxing.hpp"

namespace rapid {

struct Clock {
  double time = 0;
  // With local time steps, these are of the band that takes the longest.
  long step = 0;  // a step is one dt, half a double sweep
  double dt = 0;  // of the last double sweep
};

// What the operators work on. A checkpoint holds the clock, the flow and the planets.
struct State {
  Ranks ranks;
  int threads = 1;
  Clock clock;
  Flow flow;
  PlanetSystem planets;
  // For each of the registry's derived fields, what gives this rank's cells in code units. Each is
  // collective.
  std::map<std::string, std::function<std::vector<double>(const Flow&)>> derive;
};

// One application of a stage, by one thread.
struct Call {
  State& state;
  const StepPlan& plan;   // of this double sweep
  const StepPlan& cycle;  // of the longest one, which holds it; the same without local time steps
  double span;            // the time for which the stage must act
  // Whether this is the second half of the double sweep, in which the bodies are where they are at its end.
  bool closing;
  int thread;
  Strip strip;  // for a stage that has `finish`: this thread's part of the cells
  // Those of the band. A stage that moves anything from one annulus to the next notes what crosses them.
  const LevelInterfaces& interfaces;

  [[nodiscard]] const GravityField& bodies() const { return closing ? plan.end : plan.start; }
};

// One application of a stage to the whole grid, by a rank's main thread.
struct GridCall {
  State& state;
  double span;  // half of the cycle
  bool closing;
  // Runs body(block, thread) on every thread, each with a block of this rank's annuli.
  std::function<void(const std::function<void(Block, int)>& body)> on_every_thread;
};

// One of the equal parts of a thread's block of annuli. They are given in order.
struct Part {
  Block block;
  int number;
  Block annuli;
  int substep;
  const Halo& halo;  // the old state of the annuli beside the block
  Block swept;       // the annuli that all the threads and ranks advance in this double sweep
};

// Work that reads the neighbouring annuli. The later stages take each part's annuli as soon as it has been
// run, so it must keep whatever it still needs of their old state.
struct BlockWork {
  std::function<void(const Call&, const Part&)> run{};
  std::function<int(Block)> parts = [](Block /*block*/) { return 1; };
  int reach = 0;     // of the halo
  int substeps = 1;  // each has a fresh halo
};

// A stage's limit on the time step.
struct StepLimit {
  const char* name = "";  // in the progress line
  // 1 / dt for each annulus of the grid, of which a rank need fill only its own.
  std::function<std::vector<double>(const State&)> rates{};
  bool binds_every_band = false;  // the largest rate holds for all the annuli
};

// A double sweep goes down the list of stages and back up. Either way of splitting is of second order.
enum class Split {
  halves,      // the stage acts for half of the time each way
  alternating  // it acts once: on the way down in one double sweep, and on the way up in the next
};

// An operator's part in the step. With nothing set it costs nothing.
struct Stage {
  std::string name;  // in the profile
  Split split = Split::alternating;

  // Its work in each double sweep: at most one of these. Threads call it at once, each for rings of its own.
  std::function<void(const Call&, int i, int k)> on_ring{};
  std::function<void(const Call&, int i)> on_annulus{};
  BlockWork on_block{};
  // With this, threads may share a block or an annulus in strips. It is then called for whole annuli.
  std::function<void(const Call&, Block annuli)> finish{};

  // Its work in each cycle, on every rank's main thread. The first is called before and after all the double
  // sweeps. The second is called last, from the innermost stage out, and must leave the fluids alone.
  std::function<void(const GridCall&)> on_grid{};
  std::function<void(State&, const StepPlan&)> after_cycle{};

  StepLimit limit{};

  [[nodiscard]] bool works() const { return on_ring || on_annulus || on_block.run; }
};

struct Operator {
  std::vector<Key> keys{};
  // Checks its keys, and adds its fields to the registry. Of the model, only the grid, the gas's settings,
  // the star and `is_disk` are known by then.
  Installer (*read)(const Values& values, Model& model) = nullptr;
};

// For an operator without keys.
template <Stage (*Install)(State&, const Model&)>
Installer without_keys(const Values& /*values*/, Model& /*model*/) {
  return Install;
}

}  // namespace rapid
