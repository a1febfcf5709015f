// The viscosity operator: one explicit step, or Heun's two, q(1) = (q + step(step(q))) / 2.
#include <memory>

#include "rapid/keys/ring_profile.hpp"
#include "rapid/physics/packed_viscosity.simd.hpp"

namespace rapid::RAPID_VARIANT {
namespace {

// Calls body(row, kept) for the momenta and the energy of the annuli, and their rows in `copy`.
template <class Body>
void for_viscous_rows(const Flow& flow, const Fields& copy, Block annuli, Body body) {
  for (int i = annuli.first; copy.count > 0 && i < annuli.last; ++i) {
    for (int k = 0; k < copy.layers; ++k) {
      for (int f = 0; f < copy.count; ++f)
        body(flow.fields.ring<Real>(i, k) + (momentum + f) * copy.stride,
             copy.ring<Real>(i, k) + f * copy.stride);
    }
  }
}

// Multiplies the rate of each of this rank's annuli by its largest stored p / rho.
std::vector<double> heated_rates(const Flow& flow, std::vector<double> rates) {
  const Fields& fields = flow.fields;
  with_gas(flow, [&]<class G>(G gas) {
    for (int i = 0; i < std::ssize(rates); ++i) {
      Vec hottest{};
      for (int k = 0; fields.owned.holds(i) && k < fields.layers; ++k) {
        for (int j = 0; j < fields.cells; j += lanes) {
          const auto q = G::read(fields.ring<Real>(i, k) + j, fields.stride);
          const Vec inverse_density = 1 / q[density];
          hottest = max(hottest, gas.pressure(q, inverse_density) * inverse_density);
        }
      }
      rates[i] *= largest(hottest);
    }
  });
  return rates;
}

Stage install_viscosity(State& state, const Model& model) {
  Stage stage{.name = "viscosity", .reach = 1, .limit = "viscous"};
  if (!model.viscosity.active()) return stage;
  const Fields& fields = state.flow.fields;
  const Viscosity viscosity(model);
  const auto windows = std::make_shared<std::vector<ViscousWindow>>();
  for (int thread = 0; thread < state.threads; ++thread) windows->emplace_back(state.flow);
  const auto packed = model.grid.axes[along].present ? nullptr : std::make_shared<PackedViscosity>();
  if (packed)
    with_gas(state.flow,
             [&]<class G>(G /*gas*/) { packed->fill<G::components>(state.flow, viscosity, state.threads); });
  const int copied = viscosity.passes == 2 ? state.flow.layout.first_tracer() - momentum : 0;
  const auto old = std::make_shared<Fields>(model.grid, fields.room, copied, fields.precision);

  stage.passes = viscosity.passes;
  stage.annulus_rate = [rates = viscosity.rates, heated = viscosity.follows_temperature](const State& now) {
    return heated ? heated_rates(now.flow, rates) : rates;
  };
  stage.on_block = [=](const Turn& turn, Block block, const Finished& finished) {
    Flow& flow = turn.state.flow;
    if (turn.pass == 0) {
      for_viscous_rows(flow, *old, block, [&](const Real* row, Real* kept) {
        for (int j = 0; j < old->cells; j += lanes) store(kept + j, load(row + j));
      });
    }
    const Finished average = [&](Block annuli) {
      for_viscous_rows(flow, *old, annuli, [&](Real* row, const Real* kept) {
        for (int j = 0; j < old->cells; j += lanes)
          store(row + j, real(0.5) * (load(row + j) + load(kept + j)));
      });
      finished(annuli);
    };
    rule_ghost_annuli(flow, turn.solver, turn.work, block, turn.plan.time + 0.5 * turn.span);
    with_gas(flow, [&]<class G>(G /*gas*/) {
      const ViscousStep<G> step{flow,
                                turn.solver,
                                viscosity,
                                turn.work,
                                (*windows)[turn.thread],
                                block,
                                turn.span,
                                1.0 / viscosity.passes,
                                turn.seams};
      const Finished& next = turn.pass == 0 ? finished : average;
      packed ? PackedViscousStep<G>{step, *packed, packed->scratch[turn.thread]}.run(next) : step.run(next);
    });
  };
  return stage;
}

Installer read_viscosity(const Values& values, Model& model) {
  ViscositySettings& settings = model.viscosity;
  const auto read = [&](const std::string& key) {
    const RingProfile profile = read_ring_profile(values, key, model.grid);
    if (profile.shape) settings.shape = profile.shape;
    return profile.scale;
  };
  settings.nu = read("gas.viscosity.nu");
  if (model.is_disk) {
    settings.alpha = read("gas.viscosity.alpha");
  } else {
    values.forbid("gas.viscosity.alpha", "only the problem disk has it; give nu");
  }
  if (model.gas.adiabatic()) {
    settings.heating = values.flag("gas.viscosity.heating");
  } else {
    values.forbid("gas.viscosity.heating", "it needs gas.eos: adiabatic, and this gas is locally_isothermal");
  }
  if (settings.nu > 0 && settings.alpha > 0)
    throw values.refusal("gas.viscosity.alpha", "give nu or alpha, not both; set the other to 0");
  return install_viscosity;
}

}  // namespace

Operator viscosity() {
  return {
      .keys = with_restart(
          Restart::physics,
          {
              {"gas.viscosity.nu", Kind::viscosity, "0", at_least(0),
               "The kinematic viscosity: a number, or a formula in r."},
              {"gas.viscosity.alpha", Kind::number, "0", at_least(0),
               "In a disk, in place of `nu`: ν = alpha H² Ω_Kepler. It too may be a formula in r."},
              {"gas.viscosity.heating", Kind::flag, "true", any(),
               "Whether viscosity heats an adiabatic gas. If not, its heat is booked as lost to cooling."},
          }),
      .read = read_viscosity};
}

}  // namespace rapid::RAPID_VARIANT
