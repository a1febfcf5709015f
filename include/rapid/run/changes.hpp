// Which parameters may differ between a checkpoint and the job that resumes it.
#pragma once

#include <string>

#include "rapid/io/parameters.hpp"

namespace rapid {

// A line for each change to the physics at `time`. Throws bad_input, naming the keys, for a change that the
// stored state cannot follow, and for any change to the physics that is not `allowed`.
std::string review_changes(const Parameters& before, const Parameters& now, double time, bool allowed);

}  // namespace rapid
