// The wall-clock time since something began.
#pragma once

#include <chrono>

namespace rapid {

struct WallClock {
  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();

  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }
};

}  // namespace rapid
