// The tables and the scratch space that the gas solver derives from its settings.
#pragma once

#include <array>
#include <vector>

#include "rapid/hydro/metric.hpp"
#include "rapid/hydro/scratch.hpp"
#include "rapid/mesh/halo.hpp"

namespace rapid {

// What the search for the time step found in one ring, which its next sweep along the ring uses too.
struct RingMotion {
  double mean = 0;     // mass-weighted mean of the stored velocity along the ring
  double rate = 0;     // the largest c / dx along the ring
  double omega = 0;    // the mean angular velocity, of gas in orbit
  double fastest = 0;  // the largest c / dx in any direction; infinite if the gas has broken down
};

struct Solver {
  Solver(const Flow& flow, const InitialState& initial, bool spans_ranks);

  Block room;  // as that of the fields
  int layers = 0;
  bool wraps = false;  // periodic across, on a single rank

  // By Direction: the ghost cell beyond each side, as a fixed boundary holds it. Side is the index on that
  // axis.
  std::array<Fields, 3> held;
  std::vector<RingMotion> motions;
  std::vector<Metric<double>> metrics_across;    // [k][i], with ghost rings
  std::vector<Metric<double>> metrics_vertical;  // [i][k], with ghost rings
  // By Direction, where a ring has one cell: the same as the rows of each line, in the run's precision.
  struct Packed {
    static constexpr int margin = 16;  // before a row's first cell: whole vectors
    int stride = 0;
    Buffer values;
  };
  std::array<Packed, 3> packed;

  [[nodiscard]] int ring_index(int i, int k) const { return (i - room.first) * layers + k; }
  [[nodiscard]] const Metric<double>& metric(Direction direction, int i, int k) const {
    if (direction == across)
      return metrics_across[k * (room.size() + 2 * max_reach) + i - room.first + max_reach];
    return metrics_vertical[(i - room.first) * (layers + 2 * max_reach) + k + max_reach];
  }
  // Of the line that begins at ring (i, k).
  template <class Real>
  [[nodiscard]] MetricRows<Real> metric_rows(Direction direction, int i, int k, Real dt,
                                             const Real* heat_kept) const {
    const long line = direction == across ? k : i - room.first;
    const long cell = Packed::margin + (direction == across ? i - room.first : k);
    const long stride = packed[direction].stride;
    return {reinterpret_cast<const Real*>(packed[direction].values.data()) +
                line * MetricRows<Real>::count * stride + cell,
            stride, dt, heat_kept};
  }
  // The ghost ring beyond a boundary, in layer `other` across the rings, or in annulus `other` vertically.
  template <class Real>
  [[nodiscard]] const Real* held_ring(Direction direction, Side side, int other) const {
    return direction == across ? held[across].ring<Real>(side, other)
                               : held[direction].ring<Real>(other, side);
  }
};

// Values before the first cell of a scratch row along the ring, and after its last.
inline constexpr int ring_margin = 64;

// One thread's own memory.
struct Workspace {
  explicit Workspace(const Flow& flow);

  Halo annuli;    // beyond the thread's block
  Halo rings;     // beyond the ends of the z axis, and behind the line being swept along it
  Buffer stages;  // the rows that the sweep of one line works in
  Buffer dust_stages;
  int stride;                    // of the rows of `copies`
  std::array<Buffer, 2> copies;  // of one ring or packed line, with margins
  Fields ghosts;                 // by Side, the annulus beyond a boundary that has rules
  double time = 0;               // in the middle of the sweep at hand, for a boundary's formulas
};

Slices annuli_of(const Flow& flow, const Solver& solver, Block block);

}  // namespace rapid
