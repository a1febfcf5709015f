// A wave trapped on a disk's edge has its corotation within a scale height, and grows by feeding on the shear
// there, the faster the coarser the grid. So in the last few rings the pressure and the velocity relax to
// their means. That conserves everything, leaves an axisymmetric flow alone, and vanishes with the cells'
// width.
//
// The part with m = 1 relaxes more slowly, because an eccentric disk has one too. It must do so in all fields
// alike: momentum that is evened out without its mass is a kick, in proportion to the speed of the whole
// ring.
#include "rapid/physics/operator.hpp"
#include "rapid/state/fluids.simd.hpp"

namespace rapid::RAPID_VARIANT {
namespace {

// One ring is not enough at 16 cells a scale height.
constexpr int calmed_rings = 3;
constexpr double edge_damping = 0.4;  // over Omega
// The share of that rate for m = 1. With h = 0.1 and 3 cells a scale height, a trapped wave still grows at
// a share of 0.1.
constexpr double lopsided_share = 0.2;

// Beyond this ratio of a ring's greatest density to its least, and fully beyond the next, the cells simply
// mix. Otherwise a nearly empty one would be given momentum and heat without the mass to carry them.
constexpr double mixing_contrast = 2;
// So they do from where this share of a cell's energy is kinetic, and fully where it is hypersonic. Its heat
// would otherwise be lost to the momentum that it is given.
constexpr double mixing_kinetic_share = 0.5;

// The largest share of a cell's energy that is kinetic.
double kinetic_share(const Flow& flow, const Real* ring) {
  Vec most{};
  with_gas(flow, [&]<class G>(G /*gas*/) {
    for (int j = 0; G::adiabatic && j < flow.fields.cells; j += lanes) {
      const auto q = G::read(ring + j, flow.fields.stride);
      most = max(most, G::half_square(q) / (q[density] * q.back()));
    }
  });
  return largest(most);
}

// The cells are about to give up the mass `excess(j)`, or to take it if that is negative. A tracer goes with
// it, and so does a field of dust.
template <class Excess>
void move_tracer(const Real* rho, Real* tracer, RingCells cells, Excess excess) {
  Sum mass;
  Sum carried;
  for_ring(cells, [&](int j, Vec weight) {
    mass.add(weight * max(excess(j), Vec{}));
    carried.add(weight * max(excess(j), Vec{}) * load(tracer + j) / load(rho + j));
  });
  for (int j = 0; j < cells.count; j += lanes) {
    const Vec own = load(tracer + j) / load(rho + j);
    const Vec arriving = mass.total() > 0 ? splat(carried.total() / mass.total()) : own;
    store(tracer + j, load(tracer + j) - excess(j) * (excess(j) > 0 ? own : arriving));
  }
}

void calm_edge(Flow& flow, int i, int k, double span) {
  const Fields& fields = flow.fields;
  const Layout& layout = flow.layout;
  const Background& background = flow.background(i, k);
  const auto traps = [&](Side side, int last) {
    return std::abs(i - last) < calmed_rings && flow.boundaries[radial][side] != Boundary::absorbing;
  };
  if (!traps(inner, 0) && !traps(outer, flow.grid.cells(radial) - 1)) return;
  const Real share =
      real(-std::expm1(-edge_damping * span * background.equilibrium_rotation / background.radius));
  Real* rho = fields.ring<Real>(i, k);

  // The mass follows the pressure as in a sound wave, so that the entropy stays. No cell gives more than it
  // has.
  const Real* energy = layout.adiabatic ? rho + layout.energy() * fields.stride : rho;
  Vec hottest{};
  Vec densest{};
  Vec thinnest = load(rho);
  for (int j = 0; j < fields.cells; j += lanes) {
    hottest = max(hottest, load(energy + j) / load(rho + j));
    densest = max(densest, load(rho + j));
    thinnest = min(thinnest, load(rho + j));
  }
  const double contrast = largest(densest) / -largest(-thinnest);
  const double fast =
      (kinetic_share(flow, rho) - mixing_kinetic_share) / (hypersonic_share - mixing_kinetic_share);
  const Real violent = real(std::clamp(std::max(contrast - mixing_contrast, fast), 0.0, 1.0));
  // The part with m = 1 of so uneven a ring could be negative where the ring is thin.
  const Real spared = real((1 - lopsided_share) * 2 / fields.cells) * (1 - violent);
  const Real kept = flow.grid.is_wedge() || fields.cells < 3 ? 0 : spared;
  // Less their means, so that they carry nothing.
  const auto wave = [&](RingTable::Row row, double mean) {
    return [values = ring_row(flow, row), mean = real(mean)](int j) { return load(values + j) - mean; };
  };
  const auto cosine = wave(RingTable::cosine, flow.along_ring.mean_cosine);
  const auto sine = wave(RingTable::sine, flow.along_ring.mean_sine);
  const auto departure_of = [&](const Real* row) {
    const Real mean = real(row_mean(row, ring_cells(flow)));
    const auto part = [&](auto shape) {
      return kept == 0 ? 0 : kept * real(sum_over_ring(ring_cells(flow), [&](int j) {
                               return (load(row + j) - mean) * shape(j);
                             }));
    };
    return [=, x = part(cosine), y = part(sine)](int j) {
      return load(row + j) - mean - (x * cosine(j) + y * sine(j));
    };
  };
  const Real mixed = layout.adiabatic ? share * violent : 0;
  const Real per_energy = (share - mixed) / real(flow.gas.gamma * largest(hottest));
  const auto excess = [&, of_energy = departure_of(energy), of_density = departure_of(rho)](int j) {
    return per_energy * of_energy(j) + mixed * of_density(j);
  };
  for (int f = layout.first_tracer(); f < flow.fluid_rows(); ++f)
    move_tracer(rho, rho + f * fields.stride, ring_cells(flow), excess);
  for (int j = 0; j < fields.cells; j += lanes) store(rho + j, load(rho + j) - excess(j));
  for (int f = momentum; f < layout.first_tracer(); ++f) {
    Real* row = rho + f * fields.stride;
    const auto departure = departure_of(row);
    for (int j = 0; j < fields.cells; j += lanes) store(row + j, load(row + j) - share * departure(j));
  }
}

Installer read_calm_edges(const Values& values, Model& model) {
  if (model.bodies.star.mass == 0)
    values.forbid("boundaries.calm_edges", "it is for gas in orbit, and there is no star");
  const bool on =
      model.bodies.star.mass > 0 && values.flag("boundaries.calm_edges") && model.grid.cells(azimuthal) > 1;
  return [on](State& /*state*/, const Model& /*model*/) {
    Stage stage{.name = "calming the edges"};
    if (on)
      stage.on_ring = [](const Call& call, int i, int k) { calm_edge(call.state.flow, i, k, call.span); };
    return stage;
  };
}

}  // namespace

Operator calm_edges() {
  return {.keys = {{"boundaries.calm_edges", Kind::flag, "true", any(),
                    "Damps the waves in the [last three rings](method.md#boundaries) at each radial edge, "
                    "which would otherwise grow on a coarse grid.",
                    Restart::physics}},
          .read = read_calm_edges};
}

}  // namespace rapid::RAPID_VARIANT
