// When snapshots and log rows are due. Both follow from the cadence and the last one written, so a cadence
// can change on resuming.
#pragma once

namespace rapid {

// The first multiple of `every` after the `last` snapshot and after `now`, or `end` if that comes first.
// With `every` 0 it is `end`.
double next_snapshot_time(double last, double now, double every, double end);

// Whether a multiple of `every` has been reached since the `last` row. With `every` 0, always.
bool log_due(double last, double now, double every);

}  // namespace rapid
