// Rosseland mean opacities, per gram of gas. Everything here is the natural logarithm of a value in cgs.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace rapid {

// kappa = coefficient rho^density_exponent T^temperature_exponent.
struct OpacityLaw {
  double coefficient = 0;
  double density_exponent = 0;
  double temperature_exponent = 0;
};

// Joins the eight regimes of Bell & Lin (1994), or of Lin & Papaloizou (1985), where their laws are equal.
// `law(n)` is the value of one. Written with min and max, the result is continuous even at the densities at
// which a regime is squeezed out, as Kramers's is under 1e-10 g/cm3.
inline constexpr std::size_t opacity_regimes = 8;
template <class Law>
[[gnu::always_inline]] inline auto join_regimes(Law law) {
  enum : int {
    ice,
    evaporating_ice,
    grains,
    evaporating_grains,
    molecules,
    hydrogen_ions,
    kramers,
    electrons
  };
  const auto least = [](auto a, auto b) { return a < b ? a : b; };
  const auto most = [](auto a, auto b) { return a > b ? a : b; };
  const auto dust = least(least(law(ice), most(law(evaporating_ice), law(grains))), law(evaporating_grains));
  return most(dust, least(most(law(molecules), law(hydrogen_ions)), most(law(kramers), law(electrons))));
}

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

// It has one law, or one for each regime from the coldest up, or a table.
struct Opacity {
  std::vector<OpacityLaw> laws;
  OpacityTable table{};

  [[nodiscard]] bool tabulated() const { return laws.empty(); }
  [[nodiscard]] double at(double density, double temperature) const;
};

Opacity bell_lin_opacity();
Opacity lin_papaloizou_opacity();

}  // namespace rapid
