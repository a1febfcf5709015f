// Sources of mass, momentum and heat, by the midpoint rule. A term that is proportional to its own field is
// integrated exactly.
#include <memory>

#include "rapid/physics/sources.hpp"
#include "rapid/state/fluids.simd.hpp"

namespace rapid::RAPID_VARIANT {
namespace {

// The padding after the last cell repeats it.
Vec source_values(const std::vector<double>& row, int j) {
  if (row.size() == 1) return splat(row[0]);
  Vec values{};
  for (int lane = 0; lane < lanes; ++lane)
    values[lane] = real(row[std::min<std::size_t>(j + lane, row.size() - 1)]);
  return values;
}

// The density, velocities and pressure of some cells after the changes. New mass has the temperature of its
// cell, and a sink stops at the floors.
template <class G>
typename G::Cell after_sources(const Flow& flow, const Fluid& fluid, const SourceSpace& space,
                               const typename G::Cell& old, int j) {
  const auto changed = [&](int f, Vec value) {
    const SourceChange& change = space.changes[f];
    return change.add.empty() ? value : value * source_values(change.scale, j) + source_values(change.add, j);
  };
  const auto above_floor = [](Vec value, Vec before, double floor) {
    const Vec least = min(before, splat(floor));
    return value < least ? least : value;
  };
  typename G::Cell w = old;
  w[density] =
      above_floor(changed(density, old[density]), old[density], flow.gas.density_floor * fluid.scale);
  for (int f = momentum; f < momentum + G::components; ++f) w[f] = changed(f, old[f]);
  if constexpr (G::adiabatic) {
    const Vec half = sqrt(w[density] / old[density]);
    w[G::energy] = above_floor(half * changed(G::energy, half * old[G::energy]), old[G::energy],
                               flow.gas.pressure_floor);
  }
  return w;
}

// Fills the rows that formulas read: with the ring as it is, or as the changes would leave it.
template <class G>
void show_state(const Flow& flow, G gas, const Fluid& fluid, int i, int k, bool changed, SourceSpace& space) {
  const Background& ring = flow.background(i, k);
  const Fields& fields = flow.fields;
  for (std::vector<double>& row : space.state) row.resize(fields.stride);
  for (int j = 0; j < fields.cells; j += lanes) {
    const auto q = G::read(flow.ring<Real>(fluid, i, k) + j, fields.stride);
    auto w = gas.primitive(q, 1 / q[density]);
    if (changed) w = after_sources<G>(flow, fluid, space, w, j);
    const auto show = [&](int row, Vec value, double unit, double offset) {
      for (int lane = 0; lane < lanes; ++lane) space.state[row][j + lane] = offset + unit * value[lane];
    };
    show(density, w[density], ring.density, 0);
    for (int d = 0; d < G::components; ++d)
      show(momentum + d, w[momentum + d], ring.speed, d == azimuthal ? ring.rotation : 0);
    if (fluid.number > 0) {
      show(state_variables - 1, load(fields.ring<Real>(i, k) + j), ring.density, 0);
    } else {
      show(state_variables - 1, G::adiabatic ? w.back() : w[density], ring.density * ring.speed * ring.speed,
           0);
    }
  }
}

template <class G>
RAPID_LOOP void apply_sources(Flow& flow, G gas, const Fluid& fluid, const Account& account,
                              const SourceSpace& space, int i, int k) {
  Real* ring = flow.ring<Real>(fluid, i, k);
  CellSum<G> lost;
  for_ring(flow.fields.cells,
           [&, stride = flow.fields.stride, count = fluid.layout.count()](int j, Vec weight) {
             auto old = G::read(ring + j, stride);
             const auto q =
                 gas.conserved(after_sources<G>(flow, fluid, space, gas.primitive(old, 1 / old[density]), j));
             G::write(ring + j, stride, q);
             for (int f = G::fields; f < count; ++f)  // a tracer keeps its concentration
               store(ring + f * stride + j, load(ring + f * stride + j) / old[density] * q[density]);
             for (int f = 0; f < G::fields; ++f) old[f] -= q[f];
             lost.add(old, weight);
           });
  flow.ledger.book(account, fluid.number, i, k, lost.amounts(flow, i, k));
}

Stage install_sources(const std::vector<SourceTerms>& terms, State& state) {
  Stage stage{.name = "sources"};
  if (terms.empty()) return stage;
  const auto sources = std::make_shared<const Sources>(terms, state.flow);
  const auto spaces = std::make_shared<std::vector<SourceSpace>>(state.threads);
  stage.on_ring = [=](const Call& call, int i, int k) {
    Flow& flow = call.state.flow;
    SourceSpace& space = (*spaces)[call.thread];
    const double half = 0.5 * call.span;
    for_fluids(flow, [&](auto gas, const Fluid& fluid) {
      if (std::ranges::any_of(sources->terms[fluid.number], &SourceTerm::needs_state)) {
        show_state(flow, gas, fluid, i, k, false, space);
        if (find_changes(*sources, flow, fluid, i, k, call.plan.time, half, space))
          show_state(flow, gas, fluid, i, k, true, space);
      }
      if (find_changes(*sources, flow, fluid, i, k, call.plan.time + half, call.span, space))
        apply_sources(flow, gas, fluid, sources->account, space, i, k);
    });
  };
  return stage;
}

}  // namespace

Operator sources() {
  return {.keys = source_keys(), .read = [](const Values& values, Model& model) -> Installer {
            return [terms = read_source_terms(values, model)](State& state, const Model& /*model*/) {
              return install_sources(terms, state);
            };
          }};
}

}  // namespace rapid::RAPID_VARIANT
