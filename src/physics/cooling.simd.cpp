// Beta cooling: the temperature relaxes to the background's at the rate Omega / beta, integrated exactly.
#include "rapid/hydro/gas.simd.hpp"
#include "rapid/physics/operators.simd.hpp"

namespace rapid::RAPID_VARIANT {

RAPID_LOOP void cool(Fluid& fluid, const Cooling& cooling, int i, int k, double dt) {
  if (cooling.rates.empty()) return;
  const Real share = real(-std::expm1(-cooling.rates[i] * dt) / (fluid.gas.gamma - 1));
  Real* ring = fluid.fields.ring<Real>(i, k);
  with_gas(fluid, [&]<class G>(G gas) {
    if constexpr (G::adiabatic) {
      CellSum<G> lost;
      for_ring(fluid.fields.cells, [&, stride = fluid.fields.stride](int j, Vec weight) {
        const auto q = G::read(ring + j, stride);
        // In stored units, gas at the background's temperature has p = rho.
        const Vec heat = share * (gas.pressure(q, 1 / q[density]) - q[density]);
        store(ring + G::energy * stride + j, q[G::energy] - heat);
        lost.energy.add(weight * heat);
      });
      fluid.ledgers[i].cooling.add(lost.amounts(fluid, i, k));
    }
  });
}

}  // namespace rapid::RAPID_VARIANT
