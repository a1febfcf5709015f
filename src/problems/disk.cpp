// A power-law disk, to which a cavity, a taper, a tabulated profile and noise can be added.
#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "rapid/problems/rotating_gas.hpp"

namespace rapid {
namespace {

// Power laws join the rows, and the first and the last go on beyond the table.
double interpolate(const Table& table, double r) {
  const auto upper =
      std::partition_point(table.begin() + 1, table.end() - 1, [r](const auto& row) { return row[0] < r; });
  const auto [r0, sigma0] = *(upper - 1);
  const auto [r1, sigma1] = *upper;
  return sigma0 * std::pow(sigma1 / sigma0, std::log(r / r0) / std::log(r1 / r0));
}

// The scheme measures the gas against the power law, so by default that is the one through the table's ends.
Table read_table(const Values& values, const Axis& radial) {
  Table table = values.table("disk.table");
  constexpr double rounding = 1e-6;
  if (table.front()[0] > radial.centre(0) * (1 + rounding) ||
      table.back()[0] < radial.centre(radial.cells - 1) * (1 - rounding)) {
    throw values.refusal("disk.table", "covers r from " + std::to_string(table.front()[0]) + " to " +
                                           std::to_string(table.back()[0]) + ", which is not the whole grid");
  }
  const double inner = interpolate(table, radial.min);
  values.suggest("disk.density_slope",
                 std::log(inner / interpolate(table, radial.max)) / std::log(radial.max / radial.min));
  values.suggest("disk.surface_density", inner * std::pow(radial.min, values.number("disk.density_slope")));
  return table;
}

// The product of the cavity's and the taper's factors, above a floor.
Shape read_edges(const Values& values, double density_slope) {
  const bool cavity = values.given("disk.cavity");
  const bool taper = values.given("disk.taper");
  if (!cavity && !taper) return {};
  values.suggest("disk.taper.exponent", std::max(2 - density_slope, 0.5));
  const double inner = cavity ? values.number("disk.cavity.radius") : 0;
  const double inner_power = cavity ? values.number("disk.cavity.exponent") : 1;
  const double outer = taper ? values.number("disk.taper.radius") : Allowed::infinity;
  const double outer_power = taper ? values.number("disk.taper.exponent") : 1;
  const double floor = values.number("disk.floor");
  return [=](double r) {
    return floor +
           (1 - floor) * std::exp(-std::pow(inner / r, inner_power) - std::pow(r / outer, outer_power));
  };
}

// Uniform in [-1, 1), from SplitMix64's mixing function. It depends on nothing but the seed and the place,
// which is rounded to single precision so that its last bits do not matter.
double noise_at(std::uint64_t seed, const Vector3& position) {
  std::uint64_t bits = seed * 0x9e3779b97f4a7c15;
  for (const double coordinate : position) {
    bits += 0x9e3779b97f4a7c15 + std::bit_cast<std::uint32_t>(static_cast<float>(coordinate));
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    bits ^= bits >> 31;
  }
  return static_cast<double>(bits >> 11) * 0x1p-52 - 1;
}

void add_noise(const Values& values, InitialState& state) {
  const double amplitude = values.number("disk.noise.amplitude");
  const auto seed = static_cast<std::uint64_t>(values.number("disk.noise.seed"));
  state.undisturbed = state.gas;
  state.gas = [=, smooth = state.undisturbed](const Vector3& position) {
    Primitive gas = smooth(position);
    const double factor = 1 + amplitude * noise_at(seed, position);
    gas.density *= factor;
    gas.pressure *= factor;
    return gas;
  };
}

InitialState start(const Values& values, const Setup& setup) {
  const Grid& grid = setup.grid;
  if (!grid.has_axis())
    throw values.refusal("grid.geometry", "the problem disk needs cylindrical or spherical");
  const Table table = values.given("disk.table") ? read_table(values, grid.axes[across]) : Table{};
  const bool stratified = grid.axes[vertical].present;
  const PowerLawDisk disk{.central_mass = setup.central_mass,
                          .surface_density = values.number("disk.surface_density"),
                          .density_slope = values.number("disk.density_slope"),
                          .aspect_ratio = values.number("disk.aspect_ratio"),
                          .flaring_index = values.number("disk.flaring_index"),
                          .stratified = stratified,
                          .atmosphere = stratified ? values.number("disk.atmosphere") : 0,
                          .on_spheres = stratified && values.word("disk.temperature_on") == "spheres"};
  if (!stratified) values.forbid("disk.temperature_on", "a flat disk has no height for it to vary with");
  require_balance(values, "disk.aspect_ratio", rotating_gas(disk, {}, grid), grid);

  Shape shape = read_edges(values, disk.density_slope);
  if (!table.empty()) {
    shape = [=, edges = shape](double r) {
      return interpolate(table, r) / disk.column(r) * (edges ? edges(r) : 1);
    };
  }
  InitialState state = rotating_gas(disk, shape, grid);
  if (shape) require_balance(values, table.empty() ? "disk.taper" : "disk.table", state, grid);
  if (values.given("disk.noise")) add_noise(values, state);
  return state;
}

Shape surface_density(const Values& values) {
  if (values.given("disk.table")) return std::bind_front(interpolate, values.table("disk.table"));
  return std::bind_front(&PowerLawDisk::column,
                         PowerLawDisk{.surface_density = values.number("disk.surface_density"),
                                      .density_slope = values.number("disk.density_slope")});
}

}  // namespace

Problem disk() {
  return {
      .name = "disk",
      .bodies = Bodies::star_and_planets,
      .keys =
          {{"disk.surface_density", Kind::surface_density, "1", above(0),
            "Σ at r = 1; in 3D, the column through both halves. Only a scale while no planet feels the gas."},
           {"disk.density_slope", Kind::number, "0", any(), "Σ = surface_density r^-density_slope."},
           {"disk.aspect_ratio", Kind::number, "0.05", above(0, 1),
            "H/r at r = 1. At the start p/ρ = (H Ω_Kepler)², for either equation of state."},
           {"disk.flaring_index", Kind::number, "0", any(), "H/r = aspect_ratio r^flaring_index."},
           {"disk.atmosphere", Kind::number, "1e-6", at_least(1e-100, 1),
            "In 3D, the density stops falling with height at this fraction of the midplane's."},
           {"disk.temperature_on", Kind::choice, "cylinders", one_of({"cylinders", "spheres"}),
            "In 3D, the surfaces on which the first temperature is uniform. FARGO3D's `p3diso` has spheres."},
           {"disk.cavity.radius", Kind::length, "", above(0),
            "Σ is multiplied by exp(-(radius/r)^exponent)."},
           {"disk.cavity.exponent", Kind::number, "4", above(0), "Steepness of the cavity's edge."},
           {"disk.taper.radius", Kind::length, "", above(0), "Σ is multiplied by exp(-(r/radius)^exponent)."},
           {"disk.taper.exponent", Kind::number, "", above(0),
            "Steepness of the taper. By default 2 - density_slope, and at least 0.5."},
           {"disk.floor", Kind::number, "1e-4", above(0, 1),
            "The fraction of Σ that a cavity or a taper leaves."},
           {"disk.table", Kind::table, "", any(),
            "Σ(r) in place of the power law: a CSV file, or a list of `[r, Σ]`. The power law remains the "
            "scheme's background, and by default meets the table at both edges of the grid."},
           {"disk.noise.amplitude", Kind::number, "", fraction(),
            "Each cell's density is multiplied by a random number within this distance of 1."},
           {"disk.noise.seed", Kind::integer, "1", at_least(0, 1e15), "The same seed gives the same noise."}},
      .defaults = {{"grid.geometry", "cylindrical"},
                   {"grid.r.min", "0.4"},
                   {"grid.r.max", "2.5"},
                   {"gas.eos", "locally_isothermal"},
                   {"gas.gamma", "1.4"},
                   {"scheme.reconstruction", "high_order"},
                   {"output.log_every", "0.05 orbits"}},
      .start = start,
      .surface_density = surface_density};
}

}  // namespace rapid
