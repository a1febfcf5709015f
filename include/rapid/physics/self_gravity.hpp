// The gravity of a flat disk on itself: what its keys mean, and how it shapes the first disk.
#pragma once

#include "rapid/physics/disk_kernel.hpp"
#include "rapid/physics/operator.hpp"
#include "rapid/physics/radial_table.hpp"

namespace rapid {

std::vector<Key> self_gravity_keys();
SelfGravitySettings read_self_gravity(const Values& values, const Model& model);

// The length of the Fourier transforms of a ring. Unless that is the ring's own, zeros fill it up.
int transform_length(int cells);

// The potential in each annulus of an axisymmetric disk, whose surface density is given there.
RadialTable axisymmetric_potential(const Grid& grid, const DiskKernel& kernel, const RadialTable& density,
                                   int threads);

// Puts the pull of the first disk into its rotation and into the background's, once its gas is known. So the
// sweeps hold it, and the operator adds only what changes. Also counts the operator's memory.
void add_disk_pull(const Values& values, Model& model);

// Lets the planets that feel the whole disk start on orbits that allow for its pull.
void add_disk_pull_on_planets(Model& model);

}  // namespace rapid
