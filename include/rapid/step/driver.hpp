// Holds the stages of a run, and starts the threads for them.
#pragma once

#include <utility>
#include <vector>

#include "rapid/mesh/balance.hpp"
#include "rapid/step/double_sweep.hpp"

namespace rapid {

class Driver {
 public:
  // Installs the model's operators.
  Driver(State& state, const Model& model);

  // The alternating stages act on the way up in an `even` double sweep.
  void double_sweep(State& state, const StepPlan& plan, const StepPlan& cycle, const Band& band, bool even);

  // What comes before the double sweeps of a cycle, and after them.
  void open_cycle(State& state, const StepPlan& cycle);
  void close_cycle(State& state, const StepPlan& cycle);

  // Finds how each of this rank's rings moves.
  void survey(State& state);

  // Runs body(block, thread) on every thread, each with its own block of this rank's annuli.
  void on_every_thread(const std::function<void(Block, int)>& body) const;

  // Seconds spent in each stage since `start_profile`, as a mean over the threads.
  void start_profile();
  [[nodiscard]] std::vector<std::pair<std::string, double>> profile() const;

  [[nodiscard]] const std::vector<Stage>& stages() const { return stages_; }
  [[nodiscard]] const Kernels& kernels() const { return kernels_; }

 private:
  void in_parallel(const std::vector<int>& edges, const std::function<void(Block, int)>& body) const;
  void run_on_grid(State& state, const StepPlan& cycle, int stage, bool closing);

  Kernels kernels_;
  Block owned_;
  std::vector<Stage> stages_;
  std::array<std::vector<Pass>, 2> passes_;  // of even and odd double sweeps
  bool works_on_grid_ = false;
  std::vector<Halo> halos_;         // by thread
  std::vector<Stopwatch> watches_;  // by thread
  std::vector<Balance> balances_;   // by level
};

}  // namespace rapid
