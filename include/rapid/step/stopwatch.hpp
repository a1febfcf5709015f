// The time that one thread spends on each activity, for `rapid run --profile`.
#pragma once

#include <omp.h>

#include <utility>
#include <vector>

namespace rapid {

struct alignas(64) Stopwatch {
  static constexpr int waiting = -2;  // the other activities are the stages, by number
  static constexpr int surveying = -1;

  std::vector<double> seconds;  // empty until the profile is started
  double last = 0;

  [[nodiscard]] double& of(int activity) { return seconds[activity - waiting]; }
  [[nodiscard]] double of(int activity) const { return seconds[activity - waiting]; }

  void start() {
    if (!seconds.empty()) last = omp_get_wtime();
  }
  // Charges the time since the start, or the last lap.
  void lap(int activity) {
    if (seconds.empty()) return;
    const double before = std::exchange(last, omp_get_wtime());
    of(activity) += last - before;
  }
};

}  // namespace rapid
