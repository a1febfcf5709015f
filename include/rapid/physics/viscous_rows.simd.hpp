// The scratch rows and the tables of the viscous step.
//
// The step works on a *run* of cells at a time. That is a ring, unless the grid has no phi. Then the run is
// *packed*: it holds the cells of one layer in a block of annuli, side by side, so that they fill the
// vectors.
#pragma once

#include <bit>
#include <utility>

#include "rapid/hydro/workspace.hpp"
#include "rapid/physics/viscous_geometry.simd.hpp"

namespace rapid::RAPID_VARIANT {

// `count` rows for each run, with ghost cells. It has room for so many layers, which are used in turn from k
// = -1 on. So are its annuli, unless the runs are packed and hold all of them.
class RunRows {
 public:
  RunRows() = default;
  RunRows(const Flow& flow, int count, int annuli, int layers)
      : packed_(!flow.grid.axes[azimuthal].present),
        first_(flow.fields.room.first),
        annuli_(packed_ ? 1 : annuli),
        layers_(layers),
        stride_((packed_ ? vectors_for(flow.fields.room.size()) * lanes : flow.fields.stride) +
                2 * ring_margin),
        layer_(count * stride_),
        values_(sizeof(Real) * layer_ * layers * annuli_) {}

  [[nodiscard]] long stride() const { return stride_; }
  [[nodiscard]] long layer() const { return layer_; }
  // The first row of the run that begins with ring (i, k).
  [[nodiscard]] Real* at(int i, int k) const {
    const long annulus = packed_ ? i - first_ : (i + annuli_) % annuli_ * layer_ * layers_;
    return reinterpret_cast<Real*>(values_.data()) + ring_margin + annulus + (k + 1) % layers_ * layer_;
  }

  // In a table, a Record is made of numbers alone, and has a row for each.
  template <class Record>
  void set(int i, int k, const Record& record) const {
    Real* place = at(i, k);
    for (const Real value : std::bit_cast<std::array<Real, sizeof(Record) / sizeof(Real)>>(record))
      *std::exchange(place, place + stride_) = value;
  }
  // A function that gives the Record, made of vectors, at any place in that run.
  template <class Record>
  [[nodiscard]] auto reader(int i, int k) const {
    return [first = at(i, k), stride = stride_](int j) {
      std::array<Vec, sizeof(Record) / sizeof(Vec)> rows;
#pragma GCC unroll 32
      for (std::size_t row = 0; row < rows.size(); ++row) rows[row] = load(first + j + row * stride);
      return std::bit_cast<Record>(rows);
    };
  }

 private:
  bool packed_ = false;
  int first_ = 0, annuli_ = 1, layers_ = 1;
  long stride_ = 0, layer_ = 0;
  Buffer values_;
};

// One thread's. Each run has a row for each component of the velocity, and one more.
struct ViscousScratch {
  explicit ViscousScratch(const Flow& flow) {
    const int layers = flow.fields.layers;
    const auto rows = [&](int annuli, int its_layers) {
      return RunRows(flow, flow.layout.components + 1, annuli, its_layers);
    };
    motion = rows(3, layers + 2);
    stress = {rows(1, 1), rows(2, flow.grid.axes[azimuthal].present ? layers : 1), rows(1, 2)};
    change = rows(1, 1);
    if (flow.boundaries.has_rules(radial, inner, 0) || flow.boundaries.has_rules(radial, outer, 0))
      ghosts = Fields(flow.grid, Block{0, 2}, flow.layout.count(), flow.fields.precision);
  }

  RunRows motion;                 // the old one: see Neighbourhood
  std::array<RunRows, 3> stress;  // by Direction, on the upper faces
  RunRows change;                 // of a packed run
  Fields ghosts;                  // by Side, the annulus beyond a radial boundary that has rules
};

// The factors of packed runs. Those of a ring are quicker to work out afresh.
struct ViscousTables {
  std::array<RunRows, 3> faces;  // by Direction
  RunRows weights;

  template <int Components>
  void fill(const Flow& flow, const Viscosity& viscosity) {
    const Fields& fields = flow.fields;
    weights = RunRows(flow, sizeof(StressWeights<Real, Components>) / sizeof(Real), 1, fields.layers);
    for (RunRows& table : faces)
      table = RunRows(flow, sizeof(Face<Real>) / sizeof(Real), 1, fields.layers + 1);
    for (int k = 0; k < fields.layers; ++k) {
      for (int i = fields.room.first; i < fields.room.last; ++i) {
        weights.set(i, k, stress_weights<Components>(flow, viscosity, i, k));
        for (int d = 0; d < Components; ++d) faces[d].set(i, k, upper_face(flow, Direction(d), i, k));
        if (k == 0 && Components == 3) faces[vertical].set(i, -1, upper_face(flow, vertical, i, -1));
      }
      faces[radial].set(fields.room.first - 1, k, upper_face(flow, radial, fields.room.first - 1, k));
    }
  }
};

}  // namespace rapid::RAPID_VARIANT
