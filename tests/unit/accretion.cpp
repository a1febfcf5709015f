#include "rapid/physics/accretion.hpp"

#include "catch.hpp"
#include "rapid/physics/vectors.hpp"

namespace rapid {
namespace {

const Primitive some_gas{2, {0.9, 0.1, 0.05}, 0.01};

// An adiabatic gas of uniform density, velocity and concentration, over a background that is none of these.
Flow uniform_gas(Precision precision, bool three_dimensional) {
  const Axis z = three_dimensional ? Axis{true, -0.1, 0.1, 20} : Axis{};
  const Grid grid{Geometry::cylindrical, {Axis{true, -pi, pi, 127}, Axis{true, 0.8, 1.2, 60}, z}};
  InitialState initial;
  initial.equilibrium = [](double r, double /*z*/) {
    return Equilibrium{1 / r, 0.05 / r, mean_motion(1, r)};
  };
  const GasSettings gas{EquationOfState::adiabatic, 1.4, 0, 0, {"dye"}};
  Flow flow = make_flow({fluids_of(grid, gas, initial), {}, {}, {}}, grid, {0, 60}, gas,
                        {.precision = precision}, {}, initial, 0);
  flow.ledger.open_account({"accretion"});
  const RingValues ring{std::vector<Primitive>(127, some_gas), {std::vector<double>(127, 0.3)}};
  for (int i = 0; i < 60; ++i) {
    for (int k = 0; k < z.cells; ++k) write_ring(flow, flow.fluids[0], i, k, ring);
  }
  return flow;
}

Accreted take(Flow& flow, double azimuth, double span) {
  Accreted sum;
  for (int i = 0; i < flow.grid.cells(radial); ++i) {
    const Accreted gas = accrete(flow, flow.fluids[0], flow.ledger.accounts().back(), i,
                                 {3e-3, turned({1, 0, 0}, azimuth)}, 2, 0.997, span);
    sum = {sum.mass + gas.mass, sum.momentum + gas.momentum};
  }
  return sum;
}

// Mass and Cartesian momentum, from the gas in code units.
Accreted held_by(const Flow& flow) {
  Accreted sum;
  RingValues ring;
  for (int i = 0; i < flow.grid.cells(radial); ++i) {
    for (int k = 0; k < flow.grid.cells(vertical); ++k) {
      read_ring(flow, flow.fluids[0], i, k, ring);
      for (int j = 0; j < flow.grid.cells(azimuthal); ++j) {
        const Vector3& u = ring.cells[j].velocity;
        const double mass = ring.cells[j].density * flow.background(i, k).volume();
        sum.mass += mass;
        sum.momentum +=
            mass * turned({u[radial], u[azimuthal], u[vertical]}, flow.grid.axes[azimuthal].centre(j));
      }
    }
  }
  return sum;
}

}  // namespace

TEST_CASE("Accretion returns and books what the gas loses") {
  Flow flow =
      uniform_gas(GENERATE(Precision::double_precision, Precision::single_precision), GENERATE(false, true));
  const Accreted before = held_by(flow);
  const Accreted taken = take(flow, 3.1, 0.5);
  const Accreted after = held_by(flow);
  double booked = 0;
  flow.ledger.fold({0, 60});
  for (int i = 0; i < 60; ++i) booked += lost_to(flow.ledger.accounts().back(), 0, flow.ledger.row(i)).mass;
  CHECK_THAT(taken.mass, WithinRel(before.mass - after.mass, 1e-9));
  CHECK_THAT(taken.mass, WithinRel(booked, 1e-13));
  CHECK(norm(before.momentum - after.momentum - taken.momentum) < 1e-9 * taken.mass);

  RingValues ring;
  read_ring(flow, flow.fluids[0], 30, flow.grid.cells(vertical) / 2, ring);
  const Primitive& cell = ring.cells[126];
  CHECK(cell.density < 0.6 * some_gas.density);
  CHECK_THAT(cell.velocity[azimuthal], WithinRel(some_gas.velocity[azimuthal], 1e-6));
  CHECK_THAT(cell.pressure / cell.density, WithinRel(some_gas.pressure / some_gas.density, 1e-5));
  CHECK_THAT(ring.tracers[0][126], WithinRel(0.3, 1e-6));
}

TEST_CASE("The rate of accretion is that of the sink's two zones, wherever the planet is") {
  const bool sphere = GENERATE(false, true);
  Flow flow = uniform_gas(Precision::double_precision, sphere);
  const auto size = [&](double radius) { return pi * radius * radius * (sphere ? 4 * radius / 3 : 1); };
  const double expected = some_gas.density * 2 * 1e-4 * (size(0.075) / 3 + 2 * size(0.045) / 3);
  const double elsewhere = take(flow, 0.7, 1e-4).mass;
  CHECK_THAT(elsewhere, WithinRel(expected, 0.02));
  CHECK_THAT(take(flow, GENERATE(pi, -3.13, 0.0), 1e-4).mass, WithinRel(elsewhere, 1e-4));
}

TEST_CASE("A free planet takes up the mass and momentum that it accretes") {
  BodySettings settings;
  settings.star.mass = 1;
  settings.planets = {{.mass = 1e-3, .migrates = true}};
  PlanetSystem system = make_planet_system(settings);
  system.frame_angle = pi / 2;
  const Planet before = system.planets[0];
  add_accreted(system, 0, {1e-4, {9e-5, -1e-5, 0}});
  const Planet& after = system.planets[0];
  CHECK_THAT(after.mass, WithinRel(1.1e-3, 1e-15));
  CHECK(norm(after.mass * after.velocity - before.mass * before.velocity - Vector3{1e-5, 9e-5, 0}) < 1e-18);
  CHECK_THAT(system.orbits[0].torque.growth, WithinRel(9e-5, 1e-14));
}

}  // namespace rapid
