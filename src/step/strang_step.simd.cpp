// The double sweep, which advances the flow by 2 dt (Strang 1968).
//
// It goes down the list below and back up, with the last stage once in the middle. The stages marked X act
// once, on the way down and on the way up by turns:
//
//   C R X Z K P K Z R C,   and the next time   C R Z K P K Z X R C.
#include "rapid/mesh/vector.simd.hpp"
#include "rapid/physics/accretion.hpp"
#include "rapid/physics/edge_streams.hpp"

namespace rapid::RAPID_VARIANT {

// Each is defined by a file of its own. These are compiled as one unit, in which this file comes after them.
std::vector<Operator> operators() {
  return {
      averages(),      // only looks
      self_gravity(),  // on the whole grid, around all the rest
      temperature_limits(),
      cooling(),          // C
      radiation(),        // C
      radial_sweep(),     // R
      accretion(),        // X
      edge_streams(),     // X
      damping(),          // X
      calm_edges(),       // X
      viscosity(),        // X
      dust(),             // only the drag that no sweep does
      sources(),          // X, read once the species are known
      layers_cooling(),   // Z
      vertical_sweep(),   // Z
      gravity(),          // K
      azimuthal_sweep(),  // P, with the orbital advection
  };
}

}  // namespace rapid::RAPID_VARIANT
