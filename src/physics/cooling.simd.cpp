// Beta cooling: the temperature relaxes to the background's, or to zero, at the rate Omega_Kepler / beta
// (Gammie 2001).
//
// Cooling may be far faster than a step, so it acts between every two sweeps. This stage, the outermost, is
// half of it; the sweeps do the rest, and allow for it in their own stages (hydro/stiff.hpp).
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
  const RadialProfile beta = read_radial_profile(values, "gas.cooling.beta", model.grid.axes[across]);
  const double target = values.word("gas.cooling.towards") == "zero" ? 0 : 1;
  return [beta, target](State& state, const Model& /*model*/) {
    Stage stage{.name = "cooling", .split = Split::halves};
    Flow& flow = state.flow;
    for (int i = 0; i < flow.grid.cells(across); ++i) {
      const double radius = flow.grid.axes[across].centre(i);
      flow.cooling_rates.push_back(mean_motion(flow.central_mass, radius) / beta(radius));
      flow.cooling_targets.push_back(target);
    }
    give_cooling(stage, flow, 0.5);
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
