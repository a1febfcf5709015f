// The viscosity operator: one explicit step, or Heun's two, q(1) = (q + step(step(q))) / 2.
#include <memory>

#include "rapid/keys/ring_profile.hpp"
#include "rapid/physics/viscous_step.simd.hpp"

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

struct ViscousMemory {
  ViscousMemory(const State& state, const Model& model)
      : viscosity(model), packed(!model.grid.axes[azimuthal].present) {
    const Flow& flow = state.flow;
    for (int thread = 0; thread < state.threads; ++thread) scratch.emplace_back(flow);
    if (packed)
      flow.layout.components == 2 ? tables.fill<2>(flow, viscosity) : tables.fill<3>(flow, viscosity);
    old = Fields(flow.grid, flow.fields.room,
                 viscosity.substeps == 2 ? flow.layout.first_tracer() - momentum : 0, flow.fields.precision);
  }

  Viscosity viscosity;
  bool packed;
  ViscousTables tables;
  std::vector<ViscousScratch> scratch;  // by thread
  Fields old;                           // for Heun's method
};

void advance_viscously(const ViscousMemory& memory, const Call& call, const Part& part) {
  Flow& flow = call.state.flow;
  const Fields& old = memory.old;
  if (part.substep == 0) {
    for_viscous_rows(flow, old, part.annuli, [&](const Real* row, Real* kept) {
      for (int j = 0; j < old.cells; j += lanes) store(kept + j, load(row + j));
    });
  }
  with_gas(flow, [&]<class G>(G /*gas*/) {
    const ViscousScratch& scratch = memory.scratch[call.thread];
    memory.packed ? ViscousStep<G, true>{flow, memory.viscosity, memory.tables, scratch, call, part}.run()
                  : ViscousStep<G, false>{flow, memory.viscosity, memory.tables, scratch, call, part}.run();
  });
  if (part.substep == 1) {
    for_viscous_rows(flow, old, part.annuli, [&](Real* row, const Real* kept) {
      for (int j = 0; j < old.cells; j += lanes) store(row + j, real(0.5) * (load(row + j) + load(kept + j)));
    });
  }
}

Stage install_viscosity(State& state, const Model& model) {
  Stage stage{.name = "viscosity"};
  if (!model.viscosity.active()) return stage;
  const auto memory = std::make_shared<const ViscousMemory>(state, model);
  stage.on_block = {
      .run = [memory](const Call& call, const Part& part) { advance_viscously(*memory, call, part); },
      .parts = [memory](Block block) { return memory->packed ? 1 : block.size(); },
      .reach = 1,
      .substeps = memory->viscosity.substeps};
  stage.limit = {"viscous", [memory](const State& now) {
                   const Viscosity& viscosity = memory->viscosity;
                   return viscosity.follows_temperature ? heated_rates(now.flow, viscosity.rates)
                                                        : viscosity.rates;
                 }};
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
