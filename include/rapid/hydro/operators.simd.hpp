// The operators of the gas solver. Each works in place on annuli that the calling thread owns.
#pragma once

#include "rapid/hydro/solver.hpp"
#include "rapid/hydro/tally.hpp"
#include "rapid/mesh/seam.hpp"
#include "rapid/mesh/vector.simd.hpp"

namespace rapid::RAPID_VARIANT {

// How many annuli beyond its block a sweep across the rings reads.
int halo_depth(const Flow& flow);

// A block is swept across the rings in this many parts, so that other operators find each part still in
// cache.
int part_count(const Flow& flow, Block block);

// One thread's share of a sweep across the rings. Those that share a block share its `halo` too.
struct Share {
  Block block;
  Block swept;  // by all the threads and ranks
  Strip strip;
  const Halo& halo;
  const Seams& seams;
};

// Sweeps one part of the block. The parts must come in order, after the halo has been copied.
void sweep_across(Flow& flow, const Solver& solver, Workspace& work, Tally& tally, const Share& share,
                  int part, double dt);
// Once every strip of the annuli is swept: books what has crossed their faces, and applies the floors.
void settle_across(Flow& flow, const Solver& solver, Tally& tally, const Seams& seams, Block annuli);

// The same two for the vertical sweep of annulus i, in strips along its rings.
void sweep_vertically(Flow& flow, const Solver& solver, Workspace& work, Tally& tally, int i, Strip strip,
                      double dt);
void settle_vertically(Flow& flow, const Solver& solver, Tally& tally, int i);

// Both sweeps of a double sweep along ring (i, k), with its orbital advection, on a grid turning at
// `frame_rate`. The gas cools for `cooling_span` around and between them.
void sweep_along(Flow& flow, const Solver& solver, Workspace& work, int i, int k, double dt,
                 double frame_rate, double cooling_span);

// Relaxes the temperature of some layers of annulus i, or of a copy of ring (i, k), at `flow.cooling_rates`.
void cool(Flow& flow, int i, Block layers, double span);
void cool_copy(Flow& flow, Real* ring, long stride, int i, int k, double span);

// Notes the motion of the rings of these annuli and layers, in `solver.motions`.
void survey_annuli(Flow& flow, Solver& solver, Block annuli, Block layers, double frame_rate);

// The sums of the stored fields over ring (i, k).
Conserved ring_sums(const Flow& flow, const Fluid& fluid, int i, int k);

}  // namespace rapid::RAPID_VARIANT
