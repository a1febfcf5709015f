// The piece of the grid that one call of the sweep works on.
//
// Along a ring, a line is a run of neighbouring cells, and a vector holds several of them. In the other two
// directions a vector holds one cell of each of several parallel lines. Either way `rows(field, n)` is the
// vector at cell n and `rows(field, n + 1)` is its neighbour, so the same arithmetic serves all three.
#pragma once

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
template <Direction D>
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
  void set(int field, long n, Vec value) const { store(origin + field * stride + n * pitch, value); }
};

template <class G, class Source>
inline typename G::Cell cell_at(const Source& rows, long n) {
  typename G::Cell q;
  for (int f = 0; f < G::fields; ++f) q[f] = rows(f, n);
  return q;
}

// A boundary of the grid, as a line sees it.
struct LineEnd {
  Boundary kind = Boundary::periodic;  // periodic: there is none within reach
  int face = 0;                        // face n lies between the cells n and n + 1
  Vec held{};                          // 1 where an outflow boundary holds its inflow
};

template <Direction D>
struct Line {
  int cells = 0;
  View out{};  // receives the cells 0 <= n < cells
  std::array<LineEnd, 2> ends{};

  // Along a ring, the old state is a copy with ghost cells.
  const Real* copy = nullptr;
  Real courant = 0;  // c0 dt / dx
  Real drift = 0;    // the speed at which gas of zero momentum crosses the grid
  Real heat_kept = 1;

  // Otherwise it is one column of these rings, which `out` overwrites.
  Real* const* rings = nullptr;
  long column = 0;
  const Metric<Real>* metric = nullptr;  // for each ring, times dt

  [[nodiscard]] const Real* old(int field, long n) const {
    return (D == along ? copy + n : rings[n] + column) + field * out.stride;
  }
  Vec operator()(int field, long n) const { return load(old(field, n)); }

  // Memory is slow across the rings, so this asks early for the same cell of a later line.
  void prefetch(int first_field, int last_field, long n) const {
    constexpr int bytes_ahead = 128;  // two cache lines
    for (int f = first_field; D != along && f < last_field; ++f)
      __builtin_prefetch(old(f, n) + bytes_ahead / sizeof(Real), 1, 2);
  }

  // Whether a boundary lies right at that end.
  [[nodiscard]] bool borders(Side side) const {
    return ends[side].kind != Boundary::periodic && ends[side].face == (side == inner ? -1 : cells - 1);
  }

  // c0 dt / dx at face n.
  [[nodiscard]] Real courant_at(long n) const {
    return D == along ? courant : real(0.5) * (metric[n].crossing + metric[n + 1].crossing);
  }
  [[nodiscard]] Real heat_kept_at(long n) const { return D == along ? heat_kept : metric[n].heat_kept; }

  // What a unit of flux through that face of cell n does to the field, in one step.
  [[nodiscard]] Real face(Side side, int field, long n) const {
    if constexpr (D == along) return courant;
    return metric[n].face[side][field];
  }
};

}  // namespace rapid::RAPID_VARIANT
