// The ledger's columns for the time-averaged profiles. run/disk_logs.cpp turns them into profiles.csv.
#pragma once

#include "rapid/state/ledger.hpp"

namespace rapid {

// Offsets from the first of them, all since the last profile was written.
struct Averages {
  static constexpr const char* first_name = "profiles/start";
  static constexpr int start = 0;      // the time of that profile
  static constexpr int wave_flux = 1;  // its integral over time
  // For each fluid, the integral of its mass over time.
  static constexpr int mass(int fluid) { return 2 + fluid; }

  // What some running totals were at that time: three for each fluid, four more for the gas, and one for each
  // planet.
  int fluids = 1;
  int planets = 0;
  [[nodiscard]] int baseline() const { return mass(fluids); }
  [[nodiscard]] int totals() const { return 3 * fluids + 4 + planets; }
};

}  // namespace rapid
