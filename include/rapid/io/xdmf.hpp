// The XDMF index through which ParaView and VisIt open the snapshots as one time series.
#pragma once

#include <vector>

#include "rapid/io/files.hpp"
#include "rapid/io/parameters.hpp"
#include "rapid/mesh/ranks.hpp"

namespace rapid {

// The Cartesian position of every cell corner, so that a cylindrical grid is drawn as a disk. Collective.
void write_mesh(const Path& directory, const Ranks& ranks, const Grid& grid);

// `times` are those of the snapshots, from number 0 on.
void write_series(const Path& directory, const Parameters& parameters, const std::vector<double>& times);

}  // namespace rapid
