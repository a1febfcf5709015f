// Runs the stages of a double sweep on the threads. Halos, barriers and stopwatches are here, and nowhere
// else.
#pragma once

#include <utility>
#include <vector>

#include "rapid/step/kernels.hpp"
#include "rapid/step/teams.hpp"

namespace rapid {

// The annuli that one double sweep advances.
struct Band {
  Block kept;                 // its own
  Block swept{};              // and a few of each neighbour's, which stand in for that neighbour meanwhile
  std::vector<Block> blocks;  // by rank, those of the swept annuli that it advances
  Seams seams{};
  int level = 0;  // its steps are 2^level times shorter than the longest
};

class Driver {
 public:
  // Installs the model's operators.
  Driver(State& state, const Model& model);

  // Ends with a survey of the band. The alternating stages act on the way up in an `even` double sweep.
  void double_sweep(State& state, const StepPlan& plan, const StepPlan& cycle, const Band& band, bool even);

  // The stages that work on the whole grid, before the double sweeps of a cycle and after them.
  void open_cycle(State& state, const StepPlan& cycle);
  void close_cycle(State& state, const StepPlan& cycle);

  // Finds how each ring moves, and the largest c / dx in each annulus; infinity if the gas has broken down.
  void survey(State& state);
  void survey_annuli(State& state, Block annuli);

  // Runs body(block, thread) on every thread, each with its own block of annuli.
  void on_every_thread(const std::function<void(Block, int)>& body) const;

  // Seconds spent in each stage since `start_profile`, as a mean over the threads.
  void start_profile() { profiling_ = true; }
  [[nodiscard]] std::vector<std::pair<std::string, double>> profile() const;

  [[nodiscard]] const std::vector<Stage>& stages() const { return stages_; }
  [[nodiscard]] const Solver& solver() const { return solver_; }
  [[nodiscard]] Solver& solver() { return solver_; }
  [[nodiscard]] const Kernels& kernels() const { return kernels_; }

 private:
  // One application of a stage.
  struct Slot {
    int stage;
    double share;  // of the double sweep's time
    bool closing;
    int pass;
  };
  // One trip through memory: a stencil stage, if any, and the local stages after it, which each annulus goes
  // through while it is still in cache.
  using Trip = std::vector<Slot>;

  struct alignas(64) Worker {
    Workspace space;
    std::vector<Turn> turns{};    // of the trip at hand
    std::vector<double> seconds;  // by stage, then for the survey and for waiting
    double last_lap = 0;
    double busy = 0;  // seconds of work in the last double sweep
  };
  // How the threads share a band: worker n has the annuli from edge n up to edge n + 1.
  struct Shares {
    std::vector<int> edges;
    std::vector<double> busy;  // since the edges last moved
    int sweeps = 0;
  };
  struct Task {
    const StepPlan& plan;
    const StepPlan& cycle;
    const Band& band;
  };

  [[nodiscard]] std::vector<Trip> plan_trips(bool alternates_first) const;
  Shares& share_out(int level, Block mine);
  void rebalance(Shares& shares);
  void in_parallel(const std::vector<int>& edges, const std::function<void(Block, int)>& body) const;
  void run_trip(State& state, const Task& task, const Trip& trip, bool last, Block block, int thread);
  void copy_halo(const State& state, const Band& band, const Team& team, int depth) const;
  void run_on_grid(State& state, const StepPlan& cycle, std::size_t stage, bool closing);
  void meet(int thread);
  void lap(Worker& worker, std::size_t activity) const;

  // In local_stages.cpp.
  template <class Body>
  void for_groups(const Trip& trip, Body body) const;
  void run_group(const Trip& trip, Block group, int i, Block layers, Worker& worker) const;
  void settle(const Trip& trip, int slot, Block annuli, Worker& worker) const;
  void run_local_stages(const Trip& trip, Block annuli, Worker& worker) const;
  void run_shared_stages(const Trip& trip, bool last, Block annuli, Block block, int thread);

  Kernels kernels_;
  Solver solver_;
  Block owned_;
  std::vector<Stage> stages_;
  std::array<std::vector<Trip>, 2> trips_;  // of even and odd double sweeps
  std::vector<Worker> workers_;
  std::vector<Journal> journals_;  // by thread
  std::vector<Shares> shares_;     // by level
  bool works_on_grid_ = false;
  bool sharing_ = false;  // the threads share annuli in this double sweep
  bool profiling_ = false;
};

}  // namespace rapid
