// Cooling as the work of a stage. Several stages each do a part of it, between the sweeps.
#pragma once

#include "rapid/hydro/cooling.simd.hpp"
#include "rapid/physics/operator.hpp"

namespace rapid::RAPID_VARIANT {

// If the gas cools, makes the stage cool it for that share of its span.
inline void give_cooling(Stage& stage, const Flow& flow, double share) {
  if (!flow.cools()) return;
  if (flow.fields.cells > 1) {
    stage.on_ring = [share](const Call& call, int i, int k) {
      cool(call.state.flow, i, {k, k + 1}, share * call.span);
    };
  } else {  // one cell is not worth an exponential
    stage.on_annulus = [share](const Call& call, int i) {
      cool(call.state.flow, i, {0, call.state.flow.fields.layers}, share * call.span);
    };
  }
}

}  // namespace rapid::RAPID_VARIANT
