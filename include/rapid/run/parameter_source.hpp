// From the command line to the parameters, and to the output directory that the user means.
#pragma once

#include "rapid/parameters/parameters.hpp"
#include "rapid/run/command_line.hpp"

namespace rapid {

// `options.file` is a parameter file, or the directory of a run. Throws as `read_parameters` does.
Parameters load_parameters(const Options& options, const Trial& trial);

}  // namespace rapid
