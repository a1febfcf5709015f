// Beta cooling: the temperature relaxes to the background's, or to zero, at the rate Omega_Kepler / beta
// (Gammie 2001).
//
// Cooling may be far faster than a step, so it acts between every two sweeps. This stage, the outermost, is
// half of it; the sweeps do the rest, and allow for it in their own stages (scheme/midpoint.simd.hpp).
#include "rapid/physics/cooling.simd.hpp"
#include "rapid/keys/formula.hpp"

namespace rapid::RAPID_VARIANT {
namespace {

Installer read_cooling(const Values& values, Model& model) {
  if (!model.gas.adiabatic())
    values.forbid("gas.cooling", "it needs gas.eos: adiabatic, and this gas is locally_isothermal");
  if (model.bodies.star.mass == 0)
    values.forbid("gas.cooling", "its rate is in units of the orbital frequency, and there is no star");
  if (!values.given("gas.cooling"))
    return [](State& /*state*/, const Model& /*model*/) { return Stage{.name = "cooling"}; };
  const RadialProfile beta = read_radial_profile(values, "gas.cooling.beta", model.grid.axes[radial]);
  const double target = values.word("gas.cooling.towards") == "zero" ? 0 : 1;
  const auto rate_at = [beta, mass = model.bodies.star.central_mass()](double r) {
    return mean_motion(mass, r) / beta(r);
  };
  const int rate =
      model.registry.add(AnnulusField{.name = "cooling_rate", .first = rate_at, .changes = false});
  return [rate, target](State& state, const Model& /*model*/) {
    Stage stage{.name = "cooling", .split = Split::halves};
    state.flow.cooling = {rate, std::vector<double>(state.flow.grid.cells(radial), target)};
    give_cooling(stage, state.flow, 0.5);
    return stage;
  };
}

}  // namespace

Operator cooling() {
  return {.keys = with_restart(
              Restart::physics,
              {{"gas.cooling.beta", Kind::number, "", above(0),
                "An adiabatic disk's temperature relaxes at the rate Ω_Kepler/beta. By default it does not. "
                "It may be a formula in r."},
               {"gas.cooling.towards", Kind::choice, "initial", one_of({"initial", "zero"}),
                "It relaxes to that of `disk.aspect_ratio`, or to zero, as in a gravito-turbulent disk."}}),
          .read = read_cooling};
}

}  // namespace rapid::RAPID_VARIANT
