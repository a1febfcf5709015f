// The order in which a double sweep applies the stages.
#pragma once

#include <optional>
#include <vector>

#include "rapid/physics/operator.hpp"

namespace rapid {

// One application of a stage.
struct Slot {
  int stage;
  double share;  // of the double sweep's time
  bool closing;
  int substep;
};

// One pass through memory, between two barriers: a stage that works on blocks, if any, and those after it
// that need no other annulus. Each annulus goes through all of them while it is still in cache.
struct Pass {
  std::optional<Slot> on_block;
  // A group is one stage that works on annuli, or all the neighbouring ones that work on rings.
  std::vector<std::vector<Slot>> groups;
};

// Down the list of stages and back up. The alternating ones act on the way down, or else on the way up.
std::vector<Pass> plan_passes(const std::vector<Stage>& stages, bool alternate_down);

}  // namespace rapid
