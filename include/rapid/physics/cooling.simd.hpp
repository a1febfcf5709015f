// Cooling as the work of a stage. Several stages each do a part of it, between the sweeps.
#pragma once

#include "rapid/hydro/operators.simd.hpp"
#include "rapid/physics/operator.hpp"

namespace rapid::RAPID_VARIANT {

// If the gas cools, makes the stage cool it for that share of its span.
inline void give_cooling(Stage& stage, const Flow& flow, double share) {
  if (flow.cooling_rates.empty()) return;
  if (flow.fields.cells > 1) {
    stage.on_ring = [share](const Turn& turn, int i, int k) {
      cool(turn.state.flow, i, {k, k + 1}, share * turn.span);
    };
  } else {  // one cell is not worth an exponential
    stage.on_annulus = [share](const Turn& turn, int i) {
      cool(turn.state.flow, i, {0, turn.state.flow.fields.layers}, share * turn.span);
    };
  }
}

}  // namespace rapid::RAPID_VARIANT
