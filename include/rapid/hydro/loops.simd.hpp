// Loops over the cells of a line.
#pragma once

#include <array>
#include <type_traits>

#include "rapid/mesh/grid.hpp"
#include "rapid/mesh/vector.simd.hpp"

namespace rapid::RAPID_VARIANT {

// The direction of a line, and how it lies in the vectors. A vector of a `packed` line holds several of its
// neighbouring cells; otherwise it holds one cell of each of several parallel lines.
struct Course {
  constexpr Course(Direction its_direction, bool is_packed = false)
      : direction(its_direction), packed(is_packed || its_direction == along) {}
  constexpr operator Direction() const { return direction; }

  Direction direction;
  bool packed;
};

template <Course D>
inline constexpr int cells_in_vector = D.packed ? lanes : 1;

// The type of what differs from ring to ring, for one vector of a line.
template <Course D>
using OfRings = std::conditional_t<D.packed && D != along, Vec, Real>;

// Calls body(n) for vectors that cover the cells first <= n < last.
template <Course D, class Body>
inline void for_cells(int first, int last, Body body) {
  for (long n = first & -cells_in_vector<D>; n < last; n += cells_in_vector<D>) body(n);
}

// The same for body(n, prepare(n)), where `prepare` gives an array of vectors and ends in a division. It runs
// `Ahead` turns early, so that the processor's queue does not fill with work that waits for the result.
template <Course D, int Ahead, class Prepare, class Body>
void for_cells_prepared(int first, int last, Prepare prepare, Body body) {
  // The first turns are compiled apart, and may round otherwise. That must not happen to the cells that count
  // in a line whose start depends on the threads.
  if constexpr (D.packed && D != along)
    return for_cells<D>(first, last, [&](long n) { body(n, prepare(n)); });
  constexpr int step = cells_in_vector<D>;
  using Prepared = decltype(prepare(0));
  constexpr int size = std::tuple_size_v<Prepared>;
  std::array<Vec, Ahead * size> queue;
  for (int turn = 0; turn < Ahead; ++turn) {
    const Prepared early = prepare((first & -step) + turn * step);
    for (int v = 0; v < size; ++v) queue[turn * size + v] = early[v];
  }
  for_cells<D>(first, last, [&](long n) {
    Prepared now;
    const Prepared early = prepare(n + Ahead * step);
    for (int v = 0; v < size; ++v) {
      now[v] = queue[v];
      for (int turn = 1; turn < Ahead; ++turn) queue[(turn - 1) * size + v] = queue[turn * size + v];
      queue[(Ahead - 1) * size + v] = early[v];
    }
    body(n, now);
  });
}

// Two arrays of vectors as one, and a part of one again.
template <std::size_t A, std::size_t B>
std::array<Vec, A + B> join(const std::array<Vec, A>& a, const std::array<Vec, B>& b) {
  std::array<Vec, A + B> both;
  for (std::size_t v = 0; v < A + B; ++v) both[v] = v < A ? a[v] : b[v - A];
  return both;
}
template <int First, int Count, std::size_t Size>
std::array<Vec, Count> part_of(const std::array<Vec, Size>& all) {
  std::array<Vec, Count> part;
  for (int v = 0; v < Count; ++v) part[v] = all[First + v];
  return part;
}

// In a loop over a line, hands back the value that it was given one cell earlier, without going through
// memory.
template <Course D>
struct Previous {
  Vec kept{};

  Vec operator()(Vec now) {
    const Vec before = D.packed ? one_lane_back(kept, now) : kept;
    kept = now;
    return before;
  }
};

}  // namespace rapid::RAPID_VARIANT
