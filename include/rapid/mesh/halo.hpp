// A thread updates its block in place, so it reads its neighbours' edges from copies taken beforehand.
#pragma once

#include <algorithm>
#include <cstddef>

#include "rapid/mesh/fields.hpp"

namespace rapid {

// The annuli that are in both. If there are none, it is an empty block within `b`.
inline Block overlap(Block a, Block b) {
  return {std::clamp(a.first, b.first, b.last), std::clamp(a.last, b.first, b.last)};
}

// Of `count` equal parts of some work, `width` from this number on.
struct Strip {
  int number = 0;
  int count = 1;
  int width = 1;

  [[nodiscard]] Block of(Block work) const {
    return {work.share(number, count).first, work.share(number + width - 1, count).last};
  }
};

// Whether threads may share one annulus.
inline bool has_strips(const Grid& grid) { return grid.cells(azimuthal) > 1 && grid.cells(vertical) > 1; }

// Equal slices of memory side by side: the annuli of the grid, or the rings of one annulus.
struct Slices {
  std::byte* first;   // the slice block.first
  std::size_t bytes;  // of each
  Block block;        // those that this thread updates
  int total;          // on the whole axis
  bool periodic;
  bool wraps;  // periodic, and the far end is in this memory rather than in a neighbouring rank's copy

  [[nodiscard]] std::byte* at(int n) const { return first + (n - block.first) * static_cast<long>(bytes); }
  [[nodiscard]] bool exists(int n) const { return periodic || (0 <= n && n < total); }
};

class Halo {
 public:
  Halo() = default;
  explicit Halo(std::size_t slice_bytes) : bytes_(slice_bytes), memory_(3 * slice_bytes * max_reach) {}

  // Copies those of the `depth` slices on each side of the block that exist. Those outside `current` are at
  // another time, and the nearest one inside stands in for them. Threads that share a halo each copy a part.
  void copy_edges(const Slices& slices, int depth, Block current, Strip strip = {}) const;

  // The slice that lies `offset` beyond the block's end, from 0 up.
  [[nodiscard]] std::byte* after(int offset) const {
    return memory_.data() + (2 * max_reach + offset) * bytes_;
  }

  // The slice that lies `offset` from the start of a part of the block, from -1 down. Part 0's are copied
  // here; each part leaves those of the next before it changes them.
  [[nodiscard]] std::byte* before(int offset, int part = 0) const {
    return memory_.data() + ((part % 2 + 1) * max_reach + offset) * bytes_;
  }

 private:
  std::size_t bytes_ = 0;
  Buffer memory_;
};

}  // namespace rapid
