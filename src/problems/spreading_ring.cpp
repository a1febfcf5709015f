// A ring of cold gas that spreads under a constant viscosity (Lynden-Bell & Pringle 1974).
#include <cmath>

#include "rapid/problems/rotating_gas.hpp"

namespace rapid {
namespace {

// exp(-z) I_1/4(z). The function itself overflows, so large arguments take its asymptotic series.
double scaled_bessel(double z) {
  if (z < 500) return std::exp(-z) * std::cyl_bessel_i(0.25, z);
  return (1 + 3 / (32 * z) + 105 / (2048 * z * z)) / std::sqrt(2 * pi * z);
}

// Sigma in units of mass / (pi radius^2), at x = r / radius.
double ring_profile(double x, double tau) {
  return std::exp(-(1 - x) * (1 - x) / tau) * scaled_bessel(2 * x / tau) / (tau * std::pow(x, 0.25));
}

InitialState start(const Values& values, const Setup& setup) {
  require_geometry(values, setup, Geometry::cylindrical);
  if (setup.grid.axes[vertical].present) throw values.refusal("grid.z", "the spreading ring is a flat disk");
  const double radius = values.number("spreading_ring.radius");
  const double tau = values.number("spreading_ring.tau");
  const double floor = values.number("spreading_ring.floor");
  const double peak = ring_profile(1, tau);
  const PowerLawDisk disk{
      .central_mass = setup.central_mass,
      .surface_density = peak * values.number("spreading_ring.mass") / (pi * radius * radius),
      .aspect_ratio = values.number("spreading_ring.aspect_ratio")};
  const Shape shape = [=](double r) { return ring_profile(r / radius, tau) / peak + floor; };
  InitialState state = rotating_gas(disk, shape, setup.grid);
  require_balance(values, "spreading_ring.aspect_ratio", state, setup.grid);

  // u_r = -3 nu / (Sigma sqrt(r)) d(Sigma sqrt(r))/dr, without which the ring would ring with epicycles.
  state.gas = [shape, still = state.gas, nu = setup.viscosity.nu,
               r_axis = setup.grid.axes[radial]](const Vector3& position) {
    Primitive gas = still(position);
    const double r = position[radial];
    if (r > 0) gas.velocity[radial] = -3 * nu / r * (0.5 + logarithmic_slope(shape, r_axis, r));
    return gas;
  };
  return state;
}

}  // namespace

Problem spreading_ring() {
  return {
      .name = "spreading_ring",
      .bodies = Bodies::star,
      .keys = {{"spreading_ring.mass", Kind::mass, "1", above(0), "Mass of the ring; only a scale."},
               {"spreading_ring.radius", Kind::length, "1", above(0), "Where the ring was infinitely thin."},
               {"spreading_ring.tau", Kind::number, "0.016", at_least(1e-6, 100),
                "Its age at the start, as 12 ν t / radius²."},
               {"spreading_ring.aspect_ratio", Kind::number, "0.005", above(0, 1),
                "H/r. The exact solution has no pressure, so keep it small."},
               {"spreading_ring.floor", Kind::number, "1e-6", above(0, 1),
                "A uniform Σ added to the ring's, as a fraction of the ring's at `radius`."}},
      .defaults = {{"grid.geometry", "cylindrical"},
                   {"gas.eos", "locally_isothermal"},
                   {"gas.viscosity.nu", "1e-5"},
                   {"scheme.reconstruction", "high_order"},
                   {"boundaries.r.{inner,outer}", "outflow"}},
      .start = start};
}

}  // namespace rapid
