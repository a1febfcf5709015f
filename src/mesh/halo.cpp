#include "rapid/mesh/halo.hpp"

#include <cstring>

namespace rapid {

void Halo::copy_edges(const Slices& slices, int depth, Block current, Strip strip) const {
  const Block offsets = strip.of({-depth, depth});
  for (int offset = offsets.first; offset < offsets.last; ++offset) {
    const int n = offset + (offset < 0 ? slices.block.first : slices.block.last);
    if (!slices.exists(n)) continue;
    int source = slices.wraps ? (n % slices.total + slices.total) % slices.total : n;
    if (!slices.periodic) source = std::clamp(n, current.first, current.last - 1);
    std::memcpy(offset < 0 ? before(offset) : after(offset), slices.at(source), bytes_);
  }
}

}  // namespace rapid
