// Work that runs across all the annuli at once, such as a radial solve.
//
// The values along a ring are cut into *chunks* of one vector. A *column* is one chunk of every annulus. Each
// rank fills in its own annuli, is then handed whole columns, and hands the results back. So the bits do not
// depend on how anything is shared out.
#pragma once

#include <omp.h>

#include <algorithm>
#include <array>
#include <vector>

#include "rapid/mesh/ranks.hpp"
#include "rapid/mesh/vector.simd.hpp"

namespace rapid::RAPID_VARIANT {

// Calls body(n, thread) for each n of the block, on that many threads.
template <class Body>
void share_among(int threads, Block block, Body body) {
#pragma omp parallel num_threads(threads)
  {
    const FlushDenormals flush;
    const Block mine = block.share(omp_get_thread_num(), omp_get_num_threads());
    for (int n = mine.first; n < mine.last; ++n) body(n, omp_get_thread_num());
  }
}

// The same for body(group, thread), where a group has an annulus for each lane. The last may have fewer.
template <class Body>
void share_groups_among(int threads, Block annuli, Body body) {
  share_among(threads, {0, vectors_for(annuli.size())}, [&](int n, int thread) {
    const int first = annuli.first + n * lanes;
    body(Block{first, std::min(first + lanes, annuli.last)}, thread);
  });
}

using Square = std::array<Vec, lanes>;

// The lanes of one half of `a` and of `b`, by turns.
template <int Half, int... Lane>
RAPID_INLINE Vec interleaved(Vec a, Vec b, std::integer_sequence<int, Lane...> /*lanes*/) {
#if defined(__clang__)
  return __builtin_shufflevector(a, b, (Half * lanes / 2 + Lane / 2 + Lane % 2 * lanes)...);
#else
  return __builtin_shuffle(a, b, Mask{(Half * lanes / 2 + Lane / 2 + Lane % 2 * lanes)...});
#endif
}

// Lane m of vector n becomes lane n of vector m.
template <int Rounds = lanes>
RAPID_INLINE Square transposed(const Square& rows) {
  if constexpr (Rounds == 1) {
    return rows;
  } else {
    Square mixed;
#pragma GCC unroll 8
    for (int n = 0; n < lanes / 2; ++n) {
      mixed[2 * n] = interleaved<0>(rows[n], rows[n + lanes / 2], std::make_integer_sequence<int, lanes>{});
      mixed[2 * n + 1] =
          interleaved<1>(rows[n], rows[n + lanes / 2], std::make_integer_sequence<int, lanes>{});
    }
    return transposed<Rounds / 2>(mixed);
  }
}

// Calls write(n, vector) for each row of the transpose of the square whose rows are read(n).
template <class Read, class Write>
RAPID_INLINE void transpose(Read read, Write write) {
  Square square;
#pragma GCC unroll 16
  for (int n = 0; n < lanes; ++n) square[n] = read(n);
  square = transposed(square);
#pragma GCC unroll 16
  for (int n = 0; n < lanes; ++n) write(n, square[n]);
}

// Holds `width` vectors for each chunk of each annulus. A rank gets results for `halo` annuli beyond its own.
class Columns {
 public:
  Columns(const Ranks& ranks, int annuli, int chunks, int width, int halo)
      : ranks_(ranks),
        annuli_(annuli),
        chunks_(chunks),
        width_(width),
        halo_(halo),
        first_(returned_to(ranks.rank).first),
        ring_stride_(stride_for(returned_to(ranks.rank).size())),
        by_ring_(sizeof(Vec) * ring_stride_ * chunks) {
    if (ranks.count > 1) by_column_ = Buffer(sizeof(Vec) * stride_for(annuli) * (own_chunks().size() + 1));
  }

  [[nodiscard]] int chunks() const { return chunks_; }
  [[nodiscard]] Block own_chunks() const { return Block{0, chunks_}.share(ranks_.rank, ranks_.count); }
  [[nodiscard]] Block returned() const { return returned_to(ranks_.rank); }

  [[nodiscard]] Vec* at(int chunk, int i) const {
    return reinterpret_cast<Vec*>(by_ring_.data()) + chunk * ring_stride_ + long{i - first_} * width_;
  }
  // One of `own_chunks`, from the first annulus to the last.
  [[nodiscard]] Vec* column(int chunk) const {
    if (ranks_.count == 1) return at(chunk, 0);
    return reinterpret_cast<Vec*>(by_column_.data()) + (chunk - own_chunks().first) * stride_for(annuli_);
  }

  // Both are collective.
  void to_columns() const { exchange(false); }
  void to_rings() const { exchange(true); }

 private:
  // Odd, so that the chunks of a ring fall into different sets of the cache.
  [[nodiscard]] long stride_for(int annuli) const { return (long{annuli} * width_) | 1; }
  [[nodiscard]] Block owned_by(int rank) const { return Block{0, annuli_}.share(rank, ranks_.count); }
  [[nodiscard]] Block returned_to(int rank) const {
    return {std::max(owned_by(rank).first - halo_, 0), std::min(owned_by(rank).last + halo_, annuli_)};
  }

  void exchange(bool back) const {
    if (ranks_.count == 1) return;
    const auto annuli_of = [&](int rank) { return back ? returned_to(rank) : owned_by(rank); };
    const auto bytes = [&](int rank) { return sizeof(Vec) * width_ * annuli_of(rank).size(); };
    std::vector<Shipment> rings;
    std::vector<Shipment> columns;
    for (int rank = 0; rank < ranks_.count; ++rank) {
      const Block theirs = Block{0, chunks_}.share(rank, ranks_.count);
      for (int chunk = theirs.first; chunk < theirs.last; ++chunk)
        rings.push_back({rank, at(chunk, annuli_of(ranks_.rank).first), bytes(ranks_.rank)});
      for (int chunk = own_chunks().first; chunk < own_chunks().last; ++chunk)
        columns.push_back({rank, column(chunk) + long{annuli_of(rank).first} * width_, bytes(rank)});
    }
    back ? ship(columns, rings) : ship(rings, columns);
  }

  Ranks ranks_;
  int annuli_, chunks_, width_, halo_;
  int first_;
  long ring_stride_;
  Buffer by_ring_;
  Buffer by_column_;  // a single rank needs no second copy
};

}  // namespace rapid::RAPID_VARIANT
