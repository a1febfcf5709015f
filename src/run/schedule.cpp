#include "rapid/run/schedule.hpp"

#include <algorithm>
#include <cmath>

#include "rapid/mesh/grid.hpp"

namespace rapid {
namespace {

constexpr double slack = 1e-9;  // of an interval: times closer than this differ only by rounding

double intervals_in(double time, double every) { return std::floor(time / every + slack); }

// The time as a user would type it: 3 * 0.1 orbits is not quite 0.3 orbits. A run that ends there and is then
// extended thus takes the very steps of one that went straight through.
double as_typed(double time) {
  for (const double unit : {1.0, 2 * pi}) {
    const double value = time / unit;
    const double scale = std::pow(10.0, 8 - std::floor(std::log10(value)));  // nine digits
    const double typed = std::round(value * scale) / scale;
    if (std::abs(typed - value) <= 1e-15 * value) return typed * unit;
  }
  return time;
}

}  // namespace

double next_snapshot_time(double last, double now, double every, double end) {
  if (every <= 0) return end;
  double number = std::max(intervals_in(last, every) + 1, std::floor(now / every));
  if (as_typed(number * every) <= now) number += 1;
  return (number + slack) * every < end ? as_typed(number * every) : end;
}

bool log_due(double last, double now, double every) {
  return every <= 0 || intervals_in(now, every) > intervals_in(last, every);
}

}  // namespace rapid
