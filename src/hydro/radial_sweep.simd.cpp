#include "rapid/hydro/segment.simd.hpp"

namespace rapid::RAPID_VARIANT {

void sweep_radially(const SweepTask& task, Block block, const Halo& halo, int segment) {
  const Fields& fields = task.flow.fields;
  const Block vectors = task.strip.of({0, vectors_for(fields.cells) * fields.layers});
  with_gas(task.flow, [&](auto gas) {
    sweep_segment<radial>(task, gas, annuli_of(task.flow, block), halo, segment, vectors);
  });
}

}  // namespace rapid::RAPID_VARIANT
