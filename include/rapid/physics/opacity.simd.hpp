// The opacity of the cells of a ring, a vector at a time. Opacity::at is the same for one cell.
#pragma once

#include "rapid/mesh/logarithm.simd.hpp"
#include "rapid/physics/radiation.hpp"
#include "rapid/state/fluids.simd.hpp"

namespace rapid::RAPID_VARIANT {

RAPID_INLINE Vec opacity_by_laws(const std::vector<OpacityLaw>& laws, Vec log_density, Vec log_temperature) {
  const auto value = [&](int n) {
    return real(laws[n].coefficient) + real(laws[n].density_exponent) * log_density +
           real(laws[n].temperature_exponent) * log_temperature;
  };
  return laws.size() == opacity_regimes ? join_regimes(value) : value(0);
}

// Neighbours mostly lie in one patch of the table, so few are looked up. `outside` is set to 1 beyond its
// edges.
inline Vec opacity_by_table(const OpacityTable& table, Vec log_density, Vec log_temperature, Vec& outside) {
  const Vec rho = clamp(log_density, table.density_range()[0], table.density_range()[1]);
  const Vec temperature = clamp(log_temperature, table.temperature_range()[0], table.temperature_range()[1]);
  outside = abs(rho - log_density) + abs(temperature - log_temperature) > 0 ? splat(1) : outside;
  Vec found{};
  Vec waiting = splat(1);
  for (int lane = 0; any_positive(waiting); ++lane) {
    if (waiting[lane] == 0) continue;
    const OpacityTable::Patch patch = table.patch(rho[lane], temperature[lane]);
    const Vec hotter = temperature - real(patch.temperature[0]);
    const Vec denser = rho - real(patch.density[0]);
    const Vec margin =
        min(min(hotter, real(patch.temperature[1]) - temperature), min(denser, real(patch.density[1]) - rho));
    Vec served = margin > 0 ? waiting : Vec{};
    served[lane] = 1;
    found = served > 0 ? real(patch.c[0]) + real(patch.c[1]) * hotter +
                             (real(patch.c[2]) + real(patch.c[3]) * hotter) * denser
                       : found;
    waiting -= served;
  }
  return found;
}

// Takes and gives the stored units of one ring, in which `temperature` is p / rho.
class RingOpacity {
 public:
  RingOpacity(const RadiationSettings& radiation, const Background& background, double central_mass)
      : opacity_(&radiation.opacity) {
    const MidplaneGas gas = midplane_gas(radiation, background.density, background.speed * background.speed,
                                         mean_motion(central_mass, background.radius));
    log_density_ = real(gas.log_density);
    log_temperature_ = real(gas.log_temperature);
    log_depth_ = real(std::log(0.5 * radiation.opacity_unit * background.density));
  }

  // Kept above zero, so that a cell which is about to be floored breaks nothing.
  static Vec temperature(Gas<2, true> gas, const Gas<2, true>::Cell& q, Vec inverse_density) {
    return max(gas.pressure(q, inverse_density) * inverse_density, splat(1e-8));
  }

  // From the midplane to the surface, kappa Sigma / 2.
  RAPID_INLINE Vec optical_depth(Vec rho, Vec temperature, Vec& outside) const {
    constexpr double widest = single ? 25 : 150;  // so that its square is in range
    const Vec log_stored = logarithm(temperature);
    const Vec log_density = logarithm(rho) + (log_density_ - real(0.5) * log_stored);
    const Vec log_temperature = log_stored + log_temperature_;
    const Vec log_opacity = opacity_->tabulated()
                                ? opacity_by_table(opacity_->table, log_density, log_temperature, outside)
                                : opacity_by_laws(opacity_->laws, log_density, log_temperature);
    return rho * exponential(clamp(log_opacity + log_depth_, -widest, widest));
  }

 private:
  const Opacity* opacity_;
  Real log_density_, log_temperature_, log_depth_;  // of the background's gas; the last at unit opacity
};

}  // namespace rapid::RAPID_VARIANT
