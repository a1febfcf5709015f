// The viscous outflow and the given accretion rate: streams of gas through the walls of a disk.
#pragma once

#include "rapid/physics/operator.hpp"

namespace rapid {

Operator edge_streams();

}  // namespace rapid
