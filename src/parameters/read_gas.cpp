// The sections `gas` and `scheme`.
#include <algorithm>
#include <cmath>

#include "rapid/parameters/sections.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::input {
namespace {

constexpr int most_tracers = 16;

struct Tracer {
  Vector3 min{-Allowed::infinity, -Allowed::infinity, -Allowed::infinity};
  Vector3 max{Allowed::infinity, Allowed::infinity, Allowed::infinity};
  Vector3 periods{};  // of the axes along which the region may straddle the grid's seam
  double inside = 0;
  double outside = 0;

  [[nodiscard]] double at(Vector3 position) const {
    for (const Direction d : {azimuthal, radial, vertical}) {
      if (periods[d] > 0) position[d] -= periods[d] * std::floor((position[d] - min[d]) / periods[d]);
      if (position[d] < min[d] || position[d] >= max[d]) return outside;
    }
    return inside;
  }
};

// It becomes the name of a dataset beside the gas's own and the coordinates.
std::string read_tracer_name(Reader& in, const std::string& key, const Grid& grid,
                             const std::vector<std::string>& earlier) {
  std::string name = in.text(key);
  const auto allowed = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_';
  };
  if (!std::ranges::all_of(name, allowed) || is_digits(name.substr(0, 1)) || name.size() > 64) {
    throw in.refusal(key, "must be up to 64 letters, digits and underscores, not beginning with a digit");
  }
  auto taken = expand_braces("{density,pressure,r,phi,x,y,z}");
  taken.emplace_back(grid.name(vertical));
  if (std::ranges::count(taken, name) + std::ranges::count(earlier, name) > 0 ||
      name.starts_with("velocity_") || name.ends_with("_edges")) {
    throw in.refusal(key, excerpt(name) + " is the name of another field");
  }
  return name;
}

Tracer read_region(Reader& in, const std::string& key, const Grid& grid) {
  Tracer tracer;
  for (const Direction d : {azimuthal, radial, vertical}) {
    if (!grid.axes[d].present) continue;
    const std::string axis = dotted(key, grid.name(d));
    if (in.given(axis + ".min")) tracer.min[d] = in.number(axis + ".min");
    if (in.given(axis + ".max")) tracer.max[d] = in.number(axis + ".max");
    if (tracer.max[d] <= tracer.min[d]) throw in.refusal(axis + ".max", "must be greater than min");
    const double width = tracer.max[d] - tracer.min[d];
    if (const double length = period(in.values(), grid, d); width < length) {
      tracer.periods[d] = length;
    } else if (grid.has_axis() && d == azimuthal && std::isfinite(width)) {
      tracer.periods[d] = 2 * pi;
    }
  }
  tracer.inside = in.number(key + ".inside");
  tracer.outside = in.number(key + ".outside");
  return tracer;
}

}  // namespace

void read_gas(Reader& in, Parameters& parameters) {
  GasSettings& gas = parameters.gas;
  gas.eos = in.choice<EquationOfState>("gas.eos");
  gas.density_floor = in.number("gas.floors.density");
  if (gas.adiabatic()) {
    in.forbid("gas.sound_speed", "that of an adiabatic gas follows from its pressure");
    gas.gamma = in.number("gas.gamma");
    gas.pressure_floor = in.number("gas.floors.pressure");
  } else {
    for (const char* key : {"gas.gamma", "gas.floors.pressure"}) {
      in.forbid(key, "it needs gas.eos: adiabatic, and this gas is locally_isothermal");
    }
  }
}

void read_tracers(Reader& in, Parameters& parameters) {
  const int count = in.count("gas.tracers");
  if (count > most_tracers)
    throw in.refusal("gas.tracers", "can have at most " + std::to_string(most_tracers));
  std::vector<Tracer> tracers;
  for (int n = 0; n < count; ++n) {
    const std::string key = "gas.tracers." + std::to_string(n);
    parameters.gas.tracers.push_back(
        read_tracer_name(in, key + ".name", parameters.grid, parameters.gas.tracers));
    tracers.push_back(read_region(in, key, parameters.grid));
  }
  parameters.initial.concentration = [tracers](int n, const Vector3& position) {
    return tracers[n].at(position);
  };
}

SchemeSettings read_scheme(Reader& in, const Problem& problem, const Grid& grid) {
  SchemeSettings scheme;
  if (in.given("scheme.limiter")) in.suggest("scheme.reconstruction", "tvd");
  scheme.reconstruction = in.choice<Reconstruction>("scheme.reconstruction");
  if (scheme.reconstruction == Reconstruction::tvd) {
    scheme.limiter = in.choice<Limiter>("scheme.limiter");
  } else {
    in.forbid("scheme.limiter", "only scheme.reconstruction: tvd has a limiter, and this is high_order");
  }
  scheme.freezing_speed = in.choice<FreezingSpeed>("scheme.freezing_speed");
  if (grid.has_axis()) scheme.angular_variable = in.choice<AngularVariable>("scheme.angular_variable");
  scheme.cfl = in.number("scheme.cfl");
  const bool orbits = problem.bodies != Bodies::none;
  in.suggest("scheme.orbital_advection", orbits && grid.axes[azimuthal].present ? "true" : "false");
  scheme.orbital_advection = in.flag("scheme.orbital_advection");
  if (scheme.orbital_advection && !(orbits && grid.axes[azimuthal].present)) {
    throw in.refusal("scheme.orbital_advection",
                     "needs gas in orbit about a star, on a grid with a phi axis");
  }
  const bool has_bands = orbits && grid.axes[radial].present;
  // The paper's variables hold a quiet disk only to truncation error, which a seam would turn into a ring.
  const bool balanced = scheme.angular_variable == AngularVariable::residual;
  in.suggest("scheme.local_time_steps", has_bands && balanced ? "true" : "false");
  scheme.local_time_steps = in.flag("scheme.local_time_steps");
  if (scheme.local_time_steps && !has_bands)
    throw in.refusal("scheme.local_time_steps", "needs gas in orbit about a star, on a grid with an r axis");
  scheme.precision = in.choice<Precision>("scheme.precision");
  return scheme;
}

}  // namespace rapid::input
