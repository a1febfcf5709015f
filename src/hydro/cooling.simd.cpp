// The temperature relaxes to `flow.cooling_targets`, integrated exactly. stiff.hpp says how the sweeps allow
// for it.
#include "rapid/hydro/gas.simd.hpp"
#include "rapid/hydro/operators.simd.hpp"

namespace rapid::RAPID_VARIANT {

RAPID_LOOP void cool_cells(Flow& flow, Real* ring, long stride, int i, int k, double span) {
  if (flow.cooling_rates.empty()) return;
  const Real share = real(-std::expm1(-flow.cooling_rates[i] * span) / (flow.gas.gamma - 1));
  const Real target = real(flow.cooling_targets[i]);
  const Vec least = splat(2 * flow.gas.pressure_floor);  // so that gas which cools to zero is never floored
  with_gas(flow, [&]<class G>(G gas) {
    if constexpr (G::adiabatic) {
      CellSum<G> lost;
      for_ring(flow.fields.cells, [&](int j, Vec weight) {
        const auto q = G::read(ring + j, stride);
        // In stored units, gas at the background's temperature has p = rho.
        const Vec heat =
            share * (gas.pressure(q, 1 / q[density]) - (target > 0 ? target * q[density] : least));
        store(ring + G::energy * stride + j, q[G::energy] - heat);
        lost.energy.add(weight > 0 ? heat : Vec{});
      });
      flow.ledger.book(flow.books.cooling, 0, i, lost.amounts(flow, i, k));
    }
  });
}

void cool(Flow& flow, int i, int k, double span) {
  cool_cells(flow, flow.fields.ring<Real>(i, k), flow.fields.stride, i, k, span);
}

}  // namespace rapid::RAPID_VARIANT
