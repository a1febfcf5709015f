#include <fmt/format.h>

#include "rapid/parameters/sections.hpp"
#include "rapid/physics/dust.hpp"

namespace rapid::input {

void add_dust_warnings(Parameters& parameters) {
  if (parameters.bodies.star.mass == 0) return;
  constexpr double rounding = 1 + 1e-9;
  constexpr int samples = 64;
  const Axis& r_axis = parameters.grid.axes[radial];
  for (std::size_t n = 0; n < parameters.dust.species.size(); ++n) {
    double largest = 1;
    double where = 0;
    for (int sample = 0; sample <= samples; ++sample) {  // in the midplane
      const double r = r_axis.centre((r_axis.cells - 1) * sample / samples);
      const double stokes = stokes_number(parameters, parameters.dust.species[n], r,
                                          parameters.initial.held(0)({0, r, parameters.grid.midplane()}));
      if (stokes <= largest * rounding) continue;
      largest = stokes;
      where = r;
    }
    if (where == 0) continue;
    parameters.warnings.push_back(
        fmt::format("dust species {} has a Stokes number of {} at r = {:.3g}. Above about 1 the grains' "
                    "orbits cross, and a fluid is a poor model of them",
                    n, beside_limit(largest, 1, 3), where));
  }
}

}  // namespace rapid::input
