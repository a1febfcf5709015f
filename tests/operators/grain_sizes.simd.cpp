// Gives every species of dust two tracers: its size, and a label that is the radius at which it started.
#include <cmath>

#include "rapid/physics/operator.hpp"

namespace rapid::RAPID_VARIANT {
namespace {

Installer read_grain_sizes(const Values& values, Model& model) {
  if (values.given("dust.size_factor")) {
    const auto size = [factor = values.number("dust.size_factor"), slope = values.number("dust.size_slope")](
                          const Vector3& position) { return factor * std::pow(position[radial], slope); };
    for (DustSpecies& species : model.dust.species)
      species.tracers = {{"birthplace", [](const Vector3& position) { return position[radial]; }},
                         {"size", size, true}};
  }
  return [](State& /*state*/, const Model& /*model*/) { return Stage{.name = "grain sizes"}; };
}

}  // namespace

Operator grain_sizes() {
  return {.keys = {{"dust.size_factor", Kind::number, "", above(0),
                    "Multiplies the size of the grains at r = 1."},
                   {"dust.size_slope", Kind::number, "0", any(),
                    "The power of r with which that factor starts."}},
          .read = read_grain_sizes};
}

}  // namespace rapid::RAPID_VARIANT
