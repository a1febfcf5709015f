#include "rapid/physics/opacity.hpp"

#include <algorithm>
#include <cmath>

namespace rapid {
namespace {

// Each row is a coefficient, and the exponents of density and of temperature.
Opacity joined(std::initializer_list<std::array<double, 3>> rows) {
  Opacity opacity;
  for (const auto& [coefficient, of_density, of_temperature] : rows)
    opacity.laws.push_back({std::log(coefficient), of_density, of_temperature});
  return opacity;
}

// The row at which the interval that holds the value begins.
std::size_t interval_of(const std::vector<double>& rows, double value) {
  return std::upper_bound(rows.begin() + 1, rows.end() - 1, value) - rows.begin() - 1;
}

}  // namespace

// Bell & Lin (1994): ice, its evaporation, grains, their evaporation, molecules, H-, Kramers's law,
// electrons.
Opacity bell_lin_opacity() {
  return joined({{2e-4, 0, 2},
                 {2e16, 0, -7},
                 {0.1, 0, 0.5},
                 {2e81, 1, -24},
                 {1e-8, 2. / 3, 3},
                 {1e-36, 1. / 3, 10},
                 {1.5e20, 1, -2.5},
                 {0.348, 0, 0}});
}

// Lin & Papaloizou (1985), in the same regimes.
Opacity lin_papaloizou_opacity() {
  return joined({{2e-4, 0, 2},
                 {2e16, 0, -7},
                 {5e-3, 0, 1},
                 {2e34, 2. / 3, -9},
                 {2e-8, 2. / 3, 3},
                 {1e-36, 1. / 3, 10},
                 {1.5e20, 1, -2.5},
                 {0.348, 0, 0}});
}

std::array<double, 2> OpacityTable::temperature_range() const {
  return {temperatures.front(), temperatures.back()};
}

std::array<double, 2> OpacityTable::density_range() const {
  constexpr double unbounded = 1000;
  return densities.empty() ? std::array{-unbounded, unbounded}
                           : std::array{densities.front(), densities.back()};
}

bool OpacityTable::covers(double density, double temperature) const {
  const auto holds = [](std::array<double, 2> range, double value) {
    return range[0] <= value && value <= range[1];
  };
  return holds(temperature_range(), temperature) && holds(density_range(), density);
}

OpacityTable::Patch OpacityTable::patch(double density, double temperature) const {
  const std::size_t column = interval_of(temperatures, temperature);
  const std::size_t row = densities.empty() ? 0 : interval_of(densities, density);
  const double* thin = &values[row * temperatures.size() + column];
  const double* dense = densities.empty() ? thin : thin + temperatures.size();
  const std::array across_temperature{temperatures[column], temperatures[column + 1]};
  const std::array across_density =
      densities.empty() ? density_range() : std::array{densities[row], densities[row + 1]};
  const double per_temperature = 1 / (across_temperature[1] - across_temperature[0]);
  const double per_density = 1 / (across_density[1] - across_density[0]);
  return {across_temperature,
          across_density,
          {thin[0], (thin[1] - thin[0]) * per_temperature, (dense[0] - thin[0]) * per_density,
           ((dense[1] - dense[0]) - (thin[1] - thin[0])) * per_temperature * per_density}};
}

double Opacity::at(double density, double temperature) const {
  if (tabulated()) {
    const OpacityTable::Patch patch = table.patch(density, temperature);
    const double hotter =
        std::clamp(temperature, patch.temperature[0], patch.temperature[1]) - patch.temperature[0];
    const double denser = std::clamp(density, patch.density[0], patch.density[1]) - patch.density[0];
    return patch.c[0] + patch.c[1] * hotter + (patch.c[2] + patch.c[3] * hotter) * denser;
  }
  const auto value = [&](int n) {
    return laws[n].coefficient + laws[n].density_exponent * density +
           laws[n].temperature_exponent * temperature;
  };
  return laws.size() == opacity_regimes ? join_regimes(value) : value(0);
}

}  // namespace rapid
