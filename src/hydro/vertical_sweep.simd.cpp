#include "rapid/hydro/segment.simd.hpp"

namespace rapid::RAPID_VARIANT {

void sweep_vertically(const SweepTask& task, int i) {
  const Fields& fields = task.flow.fields;
  const int in_ring = vectors_for(fields.cells);
  const Block vectors = task.strip.of({i * in_ring, (i + 1) * in_ring});
  if (vectors.size() == 0) return;
  const bool periodic = task.flow.boundaries[vertical][inner] == Boundary::periodic;
  const Slices rings{fields.annulus(i), fields.ring_bytes(), {0, fields.layers}, fields.layers, periodic,
                     periodic};
  task.work.rings.copy_edges(rings, reach_of(task.flow, radial).old_state, rings.block);
  with_gas(task.flow, [&]<class G>(G gas) {
    if constexpr (G::components == 3) {
      for (int segment = 0; segment < segment_count(fields.cells, rings.block); ++segment)
        sweep_segment<vertical>(task, gas, rings, task.work.rings, segment, vectors);
    }
  });
}

}  // namespace rapid::RAPID_VARIANT
