// A snapshot as the start of a new run, on the same grid or a finer one over the same domain.
#pragma once

#include <string>
#include <vector>

#include "rapid/parameters/parameters.hpp"
#include "rapid/physics/planets.hpp"
#include "rapid/state/flow.hpp"

namespace rapid {

struct SnapshotBodies {
  double time = 0;
  double frame_angle = 0;
  std::vector<Planet> planets;
  std::vector<std::string> notes;  // of what was rescaled, each to follow "start.snapshot "
};

// Replaces the gas of this rank's annuli by that of `parameters.start_from`, in this run's scales. A pressure
// that the snapshot lacks is the background's for its density, and a tracer that it lacks keeps its initial
// values.
SnapshotBodies read_start_snapshot(const Parameters& parameters, Flow& flow);

SnapshotBodies read_start_bodies(const Parameters& parameters);  // without the gas

}  // namespace rapid
