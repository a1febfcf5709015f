// The buffer in which one line is swept. It is a stack of rows, each with one value for every cell of the
// line.
//
//   rows       step 1 writes        step 2 writes         step 3 writes   step 4 writes
//   F          old R (or w)    ->   half step's      ->   flux
//   F          old L (or flux) ->   half step's      ------------------>  saved old state
//   1          old sound speed ->   half step's
//   F          old sources     ->   half step's
//   1 each     roughness; Coriolis force (old -> half step's); old temperature; cells that failed
//   2 F        spare: for the fallback, and for tracers
//
// F is the number of fields, and w the primitive variables of `high_order`. Each arrow overwrites its row, a
// few cells behind the place where it reads (`Rows::lagged`), so that the whole line stays in the first-level
// cache.
#pragma once

#include <cstddef>

namespace rapid {

inline constexpr int scratch_row_bytes = 8192;  // room for the longest line in the widest vectors

// The number of the first row of each kind.
struct ScratchRows {
  int fields;
  int source = 2 * fields + 1;
  int roughness = source + fields;
  int coriolis = roughness + 1;
  int temperature = coriolis + 1;
  int failed = temperature + 1;
  int spare = failed + 1;
  int count = spare + 2 * fields;

  [[nodiscard]] constexpr std::size_t bytes() const { return std::size_t{scratch_row_bytes} * count; }
};

// The dust has a buffer of its own, whose rows are never lagged. First come those that the species share, or
// use in turn, and then each species' own.
struct DustRows {
  int components;
  int mixture = 0;                   // 5: see Mixture in sweep.simd.hpp
  int old_gas = mixture + 5;         // 3: density, its inverse, and momentum along the line
  int old_epstein = old_gas + 3;     //
  int ratio = old_epstein + 1;       // dust to gas
  int slip = ratio + 1;              // on the faces, as are the next two
  int diffusion = slip + 1;          //
  int flux = diffusion + 1;          // one for each field
  int half = flux + 1 + components;  // the half step's velocities
  int slopes = half + components;    // half those of the old velocities
  int sums = slopes + components;    // 5: DragSums; then the gas's velocity in both stages of the drag
  int heat = sums + 5;               // 2: the heat of friction, and the gas's mean velocity under drag
  int shared = heat + 2;

  int couplings = 0;                 // 4: see DustSweep::coupling
  int old = couplings + 4;           // 1 / density, and the velocities
  int slope = old + 1 + components;  // of the velocity along the line
  int predicted = slope + 1;         // that velocity after half a step
  int grip = predicted + 1;
  int each = grip + 1;
  int pull = predicted;  // once that has served, the impulse of gravity and rotation
  int response = old;    // 3: once those have served, its Response to the drag

  [[nodiscard]] constexpr int own(int species) const { return shared + species * each; }
  [[nodiscard]] constexpr std::size_t bytes(int species) const {
    return species == 0 ? 0 : std::size_t{scratch_row_bytes} * own(species);
  }
};

}  // namespace rapid
