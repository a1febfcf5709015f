// What each command does.
#pragma once

#include "rapid/mesh/ranks.hpp"
#include "rapid/run/command_line.hpp"
#include "rapid/run/wall_clock.hpp"

namespace rapid {

// Collective. `job` has been running since the program began.
ExitStatus execute(const Options& options, const Ranks& ranks, const WallClock& job);

}  // namespace rapid
