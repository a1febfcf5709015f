// Rosseland mean opacities, per gram of gas. Everything here is the natural logarithm of a value in cgs.
#pragma once

#include <array>
#include <vector>

namespace rapid {

// kappa = coefficient rho^density_exponent T^temperature_exponent.
struct OpacityLaw {
  double coefficient = 0;
  double density_exponent = 0;
  double temperature_exponent = 0;
  // It takes over from the law before it where the two are equal, at ln T = start + start_slope ln rho.
  double start = 0;
  double start_slope = 0;
};

// Bilinear between its rows, and level beyond its edges.
struct OpacityTable {
  std::vector<double> temperatures, densities;  // both rise; there are no densities if they do not matter
  std::vector<double> values;                   // [density][temperature]

  // One cell of the table, in which the value is c0 + c1 dT + (c2 + c3 dT) drho, from the lower corner.
  struct Patch {
    std::array<double, 2> temperature, density;
    std::array<double, 4> c;
  };
  [[nodiscard]] Patch patch(double density, double temperature) const;
  [[nodiscard]] std::array<double, 2> temperature_range() const;
  [[nodiscard]] std::array<double, 2> density_range() const;
  [[nodiscard]] bool covers(double density, double temperature) const;
};

// It has either laws, from the coldest up, or a table.
struct Opacity {
  std::vector<OpacityLaw> laws;
  OpacityTable table{};

  [[nodiscard]] bool tabulated() const { return laws.empty(); }
  [[nodiscard]] double at(double density, double temperature) const;
};

Opacity bell_lin_opacity();
Opacity lin_papaloizou_opacity();

}  // namespace rapid
