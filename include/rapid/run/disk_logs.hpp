// The rows of disk.csv and profiles.csv. Both functions are collective.
#pragma once

#include "rapid/files/csv_log.hpp"
#include "rapid/step/diagnostics.hpp"

namespace rapid {

Row disk_row(const Simulation& simulation, const Measurements& measured);

// A row for each annulus, averaged since the last ones, if a multiple of `every` or the end has come.
// The run's `first` call only notes where the averages start.
std::vector<Row> profile_rows(Simulation& simulation, double every, bool first);

}  // namespace rapid
