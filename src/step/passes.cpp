#include "rapid/step/passes.hpp"

#include <cstdlib>

namespace rapid {

std::vector<Pass> plan_passes(const std::vector<Stage>& stages, bool alternate_down) {
  std::vector<Pass> passes;
  const int middle = static_cast<int>(stages.size()) - 1;
  for (int place = -middle; place <= middle; ++place) {
    const int n = middle - std::abs(place);
    const Stage& stage = stages[n];
    const bool halved = place != 0 && stage.split == Split::halves;
    if (!stage.works() || (place != 0 && !halved && (place < 0) != alternate_down)) continue;
    Slot slot{n, halved ? 0.5 : 1, place > 0, 0};
    if (stage.on_block.run) {
      for (; slot.substep < stage.on_block.substeps; ++slot.substep) passes.push_back({slot, {}});
      continue;
    }
    if (passes.empty()) passes.emplace_back();
    auto& groups = passes.back().groups;
    if (groups.empty() || !stage.on_ring || !stages[groups.back().back().stage].on_ring)
      groups.emplace_back();
    groups.back().push_back(slot);
  }
  return passes;
}

}  // namespace rapid
