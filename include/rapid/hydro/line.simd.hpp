// The piece of the grid that one call of the sweep works on.
//
// Along a ring, a line is a run of neighbouring cells, and a vector holds several of them. In the other two
// directions a vector holds one cell of each of several parallel lines, unless a ring has only one cell.
// Either way `rows(field, n)` is the vector at cell n and `rows(field, n + 1)` is its neighbour, so the same
// arithmetic serves all three.
#pragma once

#include <algorithm>
#include <array>

#include "rapid/hydro/gas.simd.hpp"
#include "rapid/hydro/loops.simd.hpp"
#include "rapid/hydro/solver.hpp"

namespace rapid::RAPID_VARIANT {

// Vectors in a line. The stages of the best one stay in the first-level cache, but cutting a slightly longer
// one in two would cost more, for the work repeated at its ends.
inline constexpr int best_line = 48;
inline constexpr int longest_line = 64;
// A stage may write its result over its input, this many vectors behind the place where it reads.
inline constexpr int stage_lag = 3;
inline constexpr int row_vectors = longest_line + 2 * max_reach + 2 * stage_lag + 3;
static_assert(row_vectors * vector_bytes <= scratch_row_bytes);

// The positivity fallback looks at this many cells beyond each end of a line: one for each of its rounds.
inline constexpr int fallback_rounds = 2;

// From field to field, in a ring of one cell.
inline constexpr long lone_stride = cache_line / sizeof(Real);

// Fields in someone else's memory.
struct View {
  Real* origin;
  long stride;  // from field to field
  long pitch;   // from cell to cell

  [[nodiscard]] Real* at(int field, long n) const { return origin + field * stride + n * pitch; }
  Vec operator()(int field, long n) const { return load(at(field, n)); }
  void set(int field, long n, Vec value) const { store(at(field, n), value); }
};

// Scratch rows for the fields of a line, with room for ghost cells.
template <Course D>
struct Rows {
  static constexpr long pitch = lanes / cells_in_vector<D>;
  static constexpr long stride = long{row_vectors} * lanes;
  Real* origin;

  static Rows in(const Buffer& memory) {
    return {reinterpret_cast<Real*>(memory.data()) + (max_reach + 2 * stage_lag + 1) * lanes};
  }
  [[nodiscard]] Rows after(int rows) const { return {origin + rows * stride}; }
  [[nodiscard]] Rows lagged() const { return {origin - stage_lag * lanes}; }

  Vec operator()(int field, long n) const { return load(origin + field * stride + n * pitch); }
  // The same at n + offset, in a stencil.
  RAPID_INLINE Vec operator()(int field, long n, int offset) const {
    return D.packed ? load_near(origin + field * stride + n, offset) : (*this)(field, n + offset);
  }
  void set(int field, long n, Vec value) const { store(origin + field * stride + n * pitch, value); }
};

template <class G, class Source>
inline typename G::Cell cell_at(const Source& rows, long n) {
  typename G::Cell q;
  for (int f = 0; f < G::fields; ++f) q[f] = rows(f, n);
  return q;
}

// For a term that is skipped where its factor is 0. A test of every lane would cost more than the term.
inline bool may_be_nonzero(Real factor) { return factor != 0; }
inline bool may_be_nonzero(Vec /*factors*/) { return true; }

// A boundary of the grid, as a line sees it.
struct LineEnd {
  Boundary kind = Boundary::periodic;  // periodic: there is none within reach
  int face = 0;                        // face n lies between the cells n and n + 1
  Vec held{};                          // 1 where an outflow boundary holds its inflow

  // The cell that lies `depth` beyond the last real one.
  [[nodiscard]] int ghost(Side side, int depth) const {
    return side == inner ? face + 1 - depth : face + depth;
  }
};

template <Course D>
struct Line {
  int cells = 0;
  View out{};  // receives the cells 0 <= n < cells
  std::array<LineEnd, 2> ends{};
  // By Side, how many cells the fallback looks at beyond that end. It need not look at ghosts.
  std::array<int, 2> watched{fallback_rounds, fallback_rounds};

  // The old state of a packed line is a copy with ghost cells.
  const Real* copy = nullptr;
  // That of any other is one column of these rings, which `out` overwrites.
  Real* const* rings = nullptr;
  long column = 0;

  // Along a ring.
  Real courant = 0;  // c0 dt / dx
  Real drift = 0;    // the speed at which gas of zero momentum crosses the grid
  Real heat_kept = 1;

  // In the other directions: the metric of each ring, times dt; or for a packed line, the rows of it.
  const Metric<Real>* metrics = nullptr;
  MetricRows<Real> metric_rows{};

  [[nodiscard]] const Real* old(int field, long n) const {
    return (D.packed ? copy + n : rings[n] + column) + field * out.stride;
  }
  Vec operator()(int field, long n) const { return load(old(field, n)); }
  RAPID_INLINE Vec operator()(int field, long n, int offset) const {
    return D.packed ? load_near(old(field, n), offset) : (*this)(field, n + offset);
  }

  // The compiler drops the rows that a caller does not use.
  [[nodiscard]] RAPID_INLINE decltype(auto) metric(long n) const {
    if constexpr (D.packed && D != along) {
      const Real* row = metric_rows.first + n - metric_rows.stride;
      auto found = Metric<Real>{}.map<Vec>([&](Real /*none*/, bool is_rate) {
        row += metric_rows.stride;
        return is_rate ? metric_rows.dt * load(row) : load(row);
      });
      found.heat_kept = load(metric_rows.heat_kept + n);
      return found;
    } else {
      return metrics[n];
    }
  }

  // Memory is slow across the rings, so this asks early for the same cell of a later line.
  void prefetch(int first_field, int last_field, long n) const {
    constexpr int bytes_ahead = 128;  // two cache lines
    for (int f = first_field; !D.packed && f < last_field; ++f)
      __builtin_prefetch(old(f, n) + bytes_ahead / sizeof(Real), 1, 2);
    constexpr int rows = D.packed && D != along ? MetricRows<Real>::count : 0;
#pragma GCC unroll 32
    for (int row = 0; row < rows; ++row) {
      if (first_field == 0)
        __builtin_prefetch(metric_rows.first + (rows + row) * metric_rows.stride + n, 0, 2);
    }
  }

  // The cells that a stage covers, if for a full watch it must `reach` so far beyond both ends.
  [[nodiscard]] int first(int reach) const { return -margin(inner, reach); }
  [[nodiscard]] int last(int reach) const { return cells + margin(outer, reach); }
  [[nodiscard]] int margin(Side side, int reach) const {
    return D.packed ? reach : reach - std::max(std::min(reach, fallback_rounds) - watched[side], 0);
  }

  // Whether a boundary lies right at that end.
  [[nodiscard]] bool borders(Side side) const {
    return ends[side].kind != Boundary::periodic && ends[side].face == (side == inner ? -1 : cells - 1);
  }

  // How many of the `reach` cells beyond that end lie beyond its boundary.
  [[nodiscard]] int ghosts(Side side, int reach) const {
    return reach - (side == inner ? -1 - ends[side].face : ends[side].face + 1 - cells);
  }

  // c0 dt / dx at face n.
  [[nodiscard]] OfRings<D> courant_at(long n) const {
    if constexpr (D == along) return courant;
    return real(0.5) * (metric(n).crossing + metric(n + 1).crossing);
  }
  // The share of cell n that a fluid with this stored velocity crosses in a step.
  [[nodiscard]] RAPID_INLINE Vec courant_of(long n, Vec velocity) const {
    if constexpr (D == along) return courant * (velocity + drift);
    return metric(n).crossing * velocity;
  }
  [[nodiscard]] OfRings<D> heat_kept_at(long n) const {
    if constexpr (D == along) return heat_kept;
    return metric(n).heat_kept;
  }

  // What a unit of flux through that face of cell n does to the field, in one step.
  [[nodiscard]] OfRings<D> face(Side side, int field, long n) const {
    if constexpr (D == along) return courant;
    return metric(n).face[side][field];
  }
};

}  // namespace rapid::RAPID_VARIANT
