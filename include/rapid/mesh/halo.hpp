// A thread updates its block in place, so it reads its neighbours' edges from copies taken beforehand.
#pragma once

#include <cstddef>

#include "rapid/mesh/fields.hpp"

namespace rapid {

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
  explicit Halo(std::size_t slice_bytes) : bytes_(slice_bytes), memory_(2 * slice_bytes * max_reach) {}

  // Copies those of the `depth` slices on each side of the block that exist.
  void copy_edges(const Slices& slices, int depth) const;

  // Slices -1 down to -max_reach from the block's start, and 0 up to max_reach - 1 from its end.
  [[nodiscard]] std::byte* at(int offset) const { return memory_.data() + (max_reach + offset) * bytes_; }

 private:
  std::size_t bytes_ = 0;
  Buffer memory_;
};

}  // namespace rapid
