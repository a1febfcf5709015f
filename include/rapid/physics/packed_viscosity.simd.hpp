// The viscous step on a grid without phi, whose rings have one cell. The rings of each layer are gathered
// side by side, so that they fill the vectors.
#pragma once

#include <bit>

#include "rapid/physics/viscous_step.simd.hpp"

namespace rapid::RAPID_VARIANT {

// `count` rows for each layer, with a value for each annulus that a rank may advance. There is a ghost ring
// on every side.
class LayerRows {
 public:
  LayerRows() = default;
  LayerRows(const Fields& fields, int count)
      : first_(fields.room.first - margin),
        stride_((fields.room.size() + 3L * margin) / margin * margin),
        layer_(count * stride_),
        values_(sizeof(Real) * layer_ * (fields.layers + 2)) {}

  [[nodiscard]] long stride() const { return stride_; }
  [[nodiscard]] long layer() const { return layer_; }
  [[nodiscard]] Real* at(int i, int k) const {
    return reinterpret_cast<Real*>(values_.data()) + (k + 1) * layer_ + i - first_;
  }

  // A Record is made of numbers alone, and has a row for each.
  template <class Record>
  void set(int i, int k, const Record& record) const {
    Real* place = at(i, k);
    for (const Real value : std::bit_cast<std::array<Real, sizeof(Record) / sizeof(Real)>>(record))
      *std::exchange(place, place + stride_) = value;
  }
  template <class Record>
  [[nodiscard]] RAPID_INLINE static Record vectors(const Real* first, long stride) {
    constexpr int count = sizeof(Record) / sizeof(Vec);
    std::array<Vec, count> rows;
#pragma GCC unroll 32
    for (int row = 0; row < count; ++row) rows[row] = load(first + row * stride);
    return std::bit_cast<Record>(rows);
  }

 private:
  static constexpr int margin = 24;  // more than a vector
  int first_ = 0;
  long stride_ = 0;
  long layer_ = 0;
  Buffer values_;
};

// The factors of every ring, and each thread's scratch.
struct PackedViscosity {
  struct Scratch {
    LayerRows motion;
    std::array<LayerRows, 3> stress;  // by Direction; each is used for one layer, or vertically for two
    LayerRows change;
  };
  std::array<LayerRows, 3> faces;  // by Direction
  LayerRows weights;
  std::vector<Scratch> scratch;

  template <int Components>
  void fill(const Flow& flow, const Viscosity& viscosity, int threads) {
    const Fields& fields = flow.fields;
    const auto rows = [&] { return LayerRows(fields, Components + 1); };
    for (int thread = 0; thread < threads; ++thread)
      scratch.push_back({rows(), {rows(), rows(), rows()}, rows()});
    weights = LayerRows(fields, sizeof(StressWeights<Real, Components>) / sizeof(Real));
    for (LayerRows& table : faces) table = LayerRows(fields, sizeof(Face<Real>) / sizeof(Real));
    for (int k = 0; k < fields.layers; ++k) {
      for (int i = fields.room.first; i < fields.room.last; ++i) {
        weights.set(i, k, stress_weights<Components>(flow, viscosity, i, k));
        for (int d = 0; d < Components; ++d) faces[d].set(i, k, upper_face(flow, Direction(d), i, k));
        if (k == 0 && Components == 3) faces[vertical].set(i, -1, upper_face(flow, vertical, i, -1));
      }
      faces[across].set(fields.room.first - 1, k, upper_face(flow, across, fields.room.first - 1, k));
    }
  }
};

template <class G>
struct PackedViscousStep {
  static constexpr int components = G::components;
  const ViscousStep<G>& step;
  const PackedViscosity& tables;
  const PackedViscosity::Scratch& scratch;
  Block block = step.block;

  RAPID_LOOP void gather_motion() const {
    const int ghosts = components == 3 ? 1 : 0;
    for (int i = block.first - 1; i <= block.last; ++i) {
      for (int k = -ghosts; k < step.flow.fields.layers + ghosts; ++k) {
        step.find_motion(i, k, 1,
                         [u = scratch.motion.at(i, k), row = scratch.motion.stride()](
                             int c, int /*j*/, Vec value) { u[c * row] = value[0]; });
      }
    }
  }

  // Where the stress on the upper faces of layer k is, from the block's first annulus on.
  [[nodiscard]] Real* stress(Direction d, int k) const {
    return scratch.stress[d].at(block.first, d == vertical ? (k + 2) % 2 : 0);
  }

  template <Direction D>
  void find_stress(int k) const {
    const Real* u = scratch.motion.at(block.first, k);
    const auto face_at = [first = tables.faces[D].at(block.first, k), stride = tables.faces[D].stride()](
                             int n) { return LayerRows::vectors<Face<Vec>>(first + n, stride); };
    face_stress<G, D, components == 3, true>(
        {{u - 1, u, u + 1}, scratch.motion.stride(), scratch.motion.layer()}, face_at, D == across ? -1 : 0,
        block.size(), stress(D, k));
  }

  RAPID_LOOP void update(int k, const Faces faces) const {
    const long row = scratch.change.stride();
    Real* change = scratch.change.at(block.first, 0);
    for (int n = 0; n < block.size(); n += lanes) {
      const auto weights =
          LayerRows::vectors<StressWeights<Vec, components>>(tables.weights.at(block.first + n, k), row);
#pragma GCC unroll 4
      for (int c = 0; c < G::fields - 1; ++c)
        store(change + c * row + n, viscous_change<components == 3>(weights, faces, row, n, c));
    }
    for (int n = 0; n < block.size(); ++n)
      step.apply(block.first + n, k, 1, [&](int /*j*/, int c) { return splat(change[c * row + n]); });
  }

  void book_faces(int k, const Faces& faces) const {
    const auto book = [&](Direction d, Side side, int i) {
      if (block.holds(i))
        step.book_face(d, side, i, k, faces[d][side] + (i - block.first), scratch.change.stride());
    };
    book(across, inner, 0);
    book(across, outer, step.flow.grid.cells(across) - 1);
    for (const Seam* seam : step.seams.ends) {
      if (seam != nullptr) book(across, inner, seam->annulus);
    }
    for (const Side side : {inner, outer}) {
      const bool borders = components == 3 && step.beyond(vertical, side == inner ? k - 1 : k + 1);
      for (int i = block.first; borders && i < block.last; ++i) book(vertical, side, i);
    }
  }

  void run(const Finished& finished) const {
    gather_motion();
    if constexpr (components == 3) find_stress<vertical>(-1);
    for (int k = 0; k < step.flow.fields.layers; ++k) {
      find_stress<along>(k);
      find_stress<across>(k);
      if constexpr (components == 3) find_stress<vertical>(k);
      const Faces faces{{{stress(along, k), stress(along, k)},
                         {stress(across, k) - 1, stress(across, k)},
                         {stress(vertical, k - 1), stress(vertical, k)}}};
      book_faces(k, faces);
      update(k, faces);
    }
    finished(block);
  }
};

}  // namespace rapid::RAPID_VARIANT
