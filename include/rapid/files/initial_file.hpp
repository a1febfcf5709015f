// initial.file: the user's own HDF5 file, with some of the fields of a snapshot and nothing else.
#pragma once

#include "rapid/parameters/parameters.hpp"
#include "rapid/state/flow.hpp"

namespace rapid {

// Replaces the fields that the file holds, in this rank's annuli. Dust that it lacks follows the gas.
void read_initial_file(const Parameters& parameters, Flow& flow);

// Throws what that would, without a flow.
void check_initial_file(const Parameters& parameters);

}  // namespace rapid
