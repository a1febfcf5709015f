#include "rapid/step/diagnostics.hpp"

#include <algorithm>
#include <cmath>

#include "rapid/mesh/annulus_table.hpp"

namespace rapid {

Measurements measure(const Simulation& simulation) {
  const Flow& flow = simulation.flow;
  const Kernels& kernels = simulation.driver->kernels();
  const Gravity gravity(flow, simulation.planets.settings);
  const GravityField field = gravity_now(simulation.planets);
  const int annuli = flow.grid.cells(across);
  const std::size_t planets = field.planets.size();
  const std::size_t fluids = flow.fluids.size();
  const std::size_t columns = flow.ledger.names().size();

  std::vector<Totals> totals(annuli * fluids);
  std::vector<RingTorque> torques(annuli * fluids * planets);
  std::vector<double> ledger(annuli * columns);
  const auto measure_ring = [&](const Fluid& fluid, int i, int k) {
    const std::size_t place = i * fluids + fluid.number;
    const Conserved sums = kernels.ring_sums(flow, fluid, i, k);
    const Background& background = flow.background(i, k);
    totals[place].held.add(to_amounts(flow, i, k, sums));
    for (int d = 0; d < fluid.layout.components; ++d)
      totals[place].momentum[d] += background.cell_mass() * background.speed * sums[Layout::momentum + d];
    for (std::size_t n = 0; n < planets; ++n) {
      const RingTorque torque = kernels.ring_torque(flow, fluid, gravity, i, k, field.planets[n]);
      torques[place * planets + n].total += torque.total;
      torques[place * planets + n].outside_hill += torque.outside_hill;
    }
  };
  simulation.driver->on_every_thread([&](Block block, int /*thread*/) {
    for (int i = block.first; i < block.last; ++i) {
      std::ranges::copy(flow.ledger.row(i), &ledger[i * columns]);
      for (int k = 0; k < flow.fields.layers; ++k) {
        for (const Fluid& fluid : flow.fluids) measure_ring(fluid, i, k);
      }
    }
  });
  share_tables(simulation.ranks, annuli, totals, torques, ledger);

  Measurements result{
      std::vector<Totals>(fluids), {planets, std::vector<Torque>(fluids)}, std::vector<double>(columns)};
  for (std::size_t entry = 0; entry < ledger.size(); ++entry) result.ledger[entry % columns] += ledger[entry];
  for (const Fluid& fluid : flow.fluids) {
    Totals& sum = result.totals[fluid.number];
    for (int i = 0; i < annuli; ++i) {
      sum.held.add(totals[i * fluids + fluid.number].held);
      for (int d = 0; d < 3; ++d) sum.momentum[d] += totals[i * fluids + fluid.number].momentum[d];
    }
    for (std::size_t n = 0; n < planets; ++n) {
      const double orbit = std::hypot(field.planets[n].position[0], field.planets[n].position[1]);
      Torque& torque = result.torques[n][fluid.number];
      torque.impulse = result.ledger[flow.ledger.column(impulse_name(fluid, n))];
      for (int i = 0; i < annuli; ++i) {
        const RingTorque& ring = torques[(i * fluids + fluid.number) * planets + n];
        const bool inside = flow.grid.axes[across].centre(i) < orbit;
        (inside ? torque.inner : torque.outer) += ring.total;
        (inside ? torque.inner_outside_hill : torque.outer_outside_hill) += ring.outside_hill;
      }
    }
  }
  return result;
}

}  // namespace rapid
