// What a sweep across the rings, or a vertical one, leaves to be done for whole rings. Threads that share a
// ring each fill in their own cells, and one of them then sums it in order, so the bits do not depend on the
// sharing.
#pragma once

#include <vector>

#include "rapid/mesh/fields.hpp"

namespace rapid {

struct Tally {
  static constexpr int first_seam = 2;  // the faces are the two boundaries, and then a band's two seams

  // `lines` rings lie on each face.
  Tally(const Fields& fields, int lines, int rings)
      : ring_bytes(fields.ring_bytes()),
        layers(lines),
        faces(ring_bytes * lines * (first_seam + 2)),
        fallen(rings),
        low_dust(rings) {}

  // Laid out as a ring: what each cell beside that face has gained through it, in stored units.
  template <class Real>
  [[nodiscard]] Real* gains(int face, int line) const {
    return reinterpret_cast<Real*>(faces.data() + (face * layers + line) * ring_bytes);
  }

  std::size_t ring_bytes;
  int layers;
  Buffer faces;
  std::vector<int> fallen;    // by ring: cells that took the positivity fallback
  std::vector<int> low_dust;  // and whether some dust may be below its floor
};

}  // namespace rapid
