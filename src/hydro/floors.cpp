#include "rapid/hydro/floors.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace rapid {
namespace {

// Returns whether the cell was below a floor.
template <class Real>
bool raise_cell(const Fluid& fluid, Stored& q) {
  const Layout& layout = fluid.layout;
  const bool empty = q[Layout::density] < static_cast<Real>(fluid.gas.density_floor);
  if (empty) q = Stored{fluid.gas.density_floor};  // at rest in the background
  if (!layout.adiabatic) return empty;
  const double kinetic = kinetic_energy(layout, q);
  // A pressure smaller than the rounding error of the kinetic energy would be lost again at once.
  const double least = std::max(fluid.gas.pressure_floor / (fluid.gas.gamma - 1),
                                8 * std::numeric_limits<Real>::epsilon() * kinetic);
  const bool cold = q[layout.energy()] - kinetic < 0.5 * least;
  if (cold) q[layout.energy()] = kinetic + least;
  return empty || cold;
}

template <class Real>
void raise_ring(Fluid& fluid, int i, int k) {
  const Fields& fields = fluid.fields;
  Real* ring = fields.ring<Real>(i, k);
  Ledger& ledger = fluid.ledgers[i];
  const int gas_fields = fluid.layout.first_tracer();
  for (int j = 0; j < fields.cells; ++j) {
    Stored q{};
    for (int f = 0; f < gas_fields; ++f) q[f] = ring[f * fields.stride + j];
    Stored lost = q;
    const double old_density = q[Layout::density];
    if (!raise_cell<Real>(fluid, q)) continue;
    const int copies = j == fields.cells - 1 ? fields.stride - j : 1;  // the padding repeats the last cell
    for (int f = 0; f < fields.count; ++f) {
      Real* value = ring + f * fields.stride + j;
      const double tracer = old_density != 0 ? *value / old_density * q[Layout::density] : 0;
      std::fill_n(value, copies, static_cast<Real>(f < gas_fields ? q[f] : tracer));
      if (f < gas_fields) lost[f] -= *value;
    }
    ledger.floors.add(to_amounts(fluid, i, k, lost));
    ledger.floored_cells += 1;
  }
}

}  // namespace

void apply_floors(Fluid& fluid, int i, int k) {
  fluid.fields.precision == Precision::single_precision ? raise_ring<float>(fluid, i, k)
                                                        : raise_ring<double>(fluid, i, k);
}

}  // namespace rapid
