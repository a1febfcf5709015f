// The face between two bands of annuli that take different time steps. Each band finds its own fluxes through
// it, and src/step/local_steps.cpp makes them agree.
#pragma once

#include <array>
#include <vector>

namespace rapid {

struct Seam {
  int annulus = -1;  // the one whose inner face it is
  int fields = 0;
  std::vector<double>
      gains{};  // [layer][field]: the sum over the ring of what it has brought to that annulus
};

// Those of the band that is being advanced, if it has any.
struct Seams {
  std::array<Seam*, 2> ends{};

  [[nodiscard]] Seam* at(int i) const {
    for (Seam* seam : ends) {
      if (seam != nullptr && seam->annulus == i) return seam;
    }
    return nullptr;
  }

  // Notes that the inner face of ring (i, k) has added `gain` to the sum of a stored field over that ring.
  void cross(int i, int k, int field, double gain) const {
    if (Seam* seam = at(i)) seam->gains[k * seam->fields + field] += gain;
  }
};

}  // namespace rapid
