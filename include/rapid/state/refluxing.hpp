// Refluxing (Berger & Colella 1989). Two bands of annuli that take different time steps each find their own
// fluxes through the face between them. The ring outside that face is afterwards corrected for the
// difference.
#pragma once

#include <array>
#include <vector>

#include "rapid/state/flow.hpp"

namespace rapid {

struct LevelInterface {
  int annulus = -1;  // the one whose inner face it is
  int rows = 0;      // of the fluids, in a ring
  // [layer][row]: the sum over the ring of what the face has brought to that annulus.
  std::vector<double> gains{};
};

// Those of the band that is being advanced, if it has any.
struct LevelInterfaces {
  std::array<LevelInterface*, 2> ends{};

  [[nodiscard]] LevelInterface* at(int i) const {
    for (LevelInterface* end : ends) {
      if (end != nullptr && end->annulus == i) return end;
    }
    return nullptr;
  }

  // Notes that the inner face of ring (i, k) has added `gain` to the sum of a stored field over that ring.
  void note(int i, int k, int row, double gain) const {
    if (LevelInterface* end = at(i)) end->gains[k * end->rows + row] += gain;
  }
};

// Adds the `gains` to the annulus. What a ring cannot give is booked as added by the floors.
void reflux(Flow& flow, const LevelInterface& interface);

}  // namespace rapid
