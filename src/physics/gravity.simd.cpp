// The pull of planets and stars on the gas, and of the gas on them.
// It is worked out afresh for each ring: that is no slower than reading a table from memory.
#include <algorithm>

#include "rapid/hydro/gas.simd.hpp"
#include "rapid/physics/operators.simd.hpp"

namespace rapid::RAPID_VARIANT {
namespace {

// The place of the cells of a ring, as seen from a point mass.
struct Sightline {
  Sightline(const Fluid& fluid, const Gravity& gravity, int i, int k, const PointMass& body)
      : cosine(gravity.directions.ring<Real>(0, 0)),
        sine(cosine + gravity.directions.stride),
        radius(real(fluid.background(i, k).radius)),
        body_x(real(body.position[0])),
        body_y(real(body.position[1])),
        z(real(gravity.heights[k] - body.position[2])),
        depth(z * z + real(body.softening * body.softening)) {}

  const Real* cosine;
  const Real* sine;
  Real radius, body_x, body_y, z, depth;

  [[nodiscard]] Vec x(int j) const { return radius * load(cosine + j) - body_x; }
  [[nodiscard]] Vec y(int j) const { return radius * load(sine + j) - body_y; }
  [[nodiscard]] Vec distance_squared(int j) const { return x(j) * x(j) + y(j) * y(j) + z * z; }
  [[nodiscard]] Vec strength(int j) const {
    return inverse_three_halves(x(j) * x(j) + (y(j) * y(j) + depth));
  }
};

double cell_mass(const Fluid& fluid, int i, int k) { return fluid.background(i, k).cell_mass(); }

// The acceleration of a body by the gas `mass(j)`, in units of one cell of the background.
template <class Mass>
RAPID_LOOP Vector3 pull_of(const Sightline view, int cells, Mass mass) {
  Sum x;
  Sum y;
  Sum all;
  for_ring(cells, [&](int j, Vec weight) {
    const Vec pull = weight * mass(j) * view.strength(j);
    x.add(pull * view.x(j));
    y.add(pull * view.y(j));
    all.add(pull);
  });
  return {x.total(), y.total(), all.total() * view.z};
}

double torque_about_origin(const PointMass& body, const Vector3& pull) {
  return body.position[0] * pull[1] - body.position[1] * pull[0];
}

// Whether any cell of the ring can lie within `distance` of the body.
bool comes_near(const Sightline& view, double distance) {
  return std::hypot(view.radius - std::hypot(view.body_x, view.body_y), view.z) < 1.001 * distance;
}

// The pull of the gas that counts for migration. The Hill sphere's edge is a smooth step over 0.2 of its
// radius.
Vector3 migration_pull(const Sightline& view, const Real* rho, int cells, const MigrationSettings& settings,
                       double hill_radius) {
  Real mean = 0;
  if (settings.subtract_axisymmetric) mean = real(row_sum(rho, cells) / cells);
  const double excluded = settings.hill_exclusion * hill_radius;
  if (excluded == 0 || !comes_near(view, 1.1 * excluded)) {
    return pull_of(view, cells, [&](int j) { return load(rho + j) - mean; });
  }
  return pull_of(view, cells, [&](int j) {
    const Vec out = clamp(sqrt(view.distance_squared(j)) * real(5 / excluded) - real(4.5), 0, 1);
    return (load(rho + j) - mean) * out * out * (3 - 2 * out);
  });
}

// Scratch rows that hold the pull on a ring's cells, by Direction. Each body's share along the ring has a row
// of its own too, from which its torque follows.
struct Pulled {
  Real* rows;
  long stride;

  [[nodiscard]] Real* total(int d) const { return rows + d * stride; }
  [[nodiscard]] Real* share(std::size_t planet) const { return rows + (3 + planet) * stride; }
};

// Adds the pull of one body to the rows. The `First` one replaces them, and brings the `uniform` field with
// it.
template <int Components, bool First>
RAPID_LOOP void add_body(const Sightline view, const Real mass, int cells, const Pulled g, Real* share,
                         const std::array<Real, 5> uniform) {
  for (int j = 0; j < cells; j += lanes) {
    const Vec c = load(view.cosine + j);
    const Vec s = load(view.sine + j);
    const Vec sideways = view.body_y * c - view.body_x * s;
    const Vec outward = view.body_x * c + (view.body_y * s - view.radius);
    const Vec strength = mass * inverse_three_halves(outward * outward + (sideways * sideways + view.depth));
    const std::array<Vec, 3> before{
        First ? uniform[1] * c - uniform[0] * s : load(g.total(along) + j),
        First ? uniform[0] * c + (uniform[1] * s + uniform[3]) : load(g.total(across) + j),
        First             ? splat(uniform[2] + uniform[4])
        : Components == 3 ? load(g.total(vertical) + j)
                          : Vec{}};
    store(share + j, strength * sideways);
    store(g.total(along) + j, before[along] + strength * sideways);
    store(g.total(across) + j, before[across] + strength * outward);
    if constexpr (Components == 3) store(g.total(vertical) + j, before[vertical] - strength * view.z);
  }
}

// Returns whether anything pulls.
template <int Components>
bool find_pull(const Fluid& fluid, const Gravity& gravity, int i, int k, const GravityField& field,
               const Pulled g) {
  // The background already feels the central mass, so stars away from the origin must cancel that.
  const double radius = fluid.background(i, k).radius;
  const double square = radius * radius + gravity.heights[k] * gravity.heights[k];
  const double central = field.stars.empty() ? 0 : gravity.central_mass / (square * std::sqrt(square));
  const std::array<Real, 5> uniform{real(field.uniform[0]), real(field.uniform[1]), real(field.uniform[2]),
                                    real(central * radius), real(central * gravity.heights[k])};
  bool first = true;
  const auto add = [&](const PointMass& body, std::size_t row) {
    (first ? add_body<Components, true> : add_body<Components, false>)(Sightline(fluid, gravity, i, k, body),
                                                                       real(body.mass), fluid.fields.cells, g,
                                                                       g.share(row), uniform);
    first = false;
  };
  const std::size_t planets = field.planets.size();
  for (std::size_t n = 0; n < planets; ++n) {
    if (field.planets[n].mass > 0) add(field.planets[n], n);
  }
  for (const PointMass& star : field.stars) add(star, planets);
  if (first && field.uniform != Vector3{}) add({}, planets);
  return !first;
}

// Kicks a ring, leaving its heat as it is. `scale` is dt over the unit of speed. Returns what it gains.
// `first` receives the sum of the density times the first planet's share, which comes almost free here.
template <class G>
RAPID_LOOP CellSum<G> accelerate(Real* ring, long stride, int cells, const Pulled g, Real scale,
                                 double& first) {
  Sum share;
  Sum rotation;
  Sum energy;
  for_ring(cells, [&](int j, Vec weight) {
    const Vec impulse = scale * load(ring + j);
    share.add(weight * load(ring + j) * load(g.share(0) + j));
    Vec work{};
    for (int d = 0; d < G::components; ++d) {
      Real* m = ring + (momentum + d) * stride + j;
      const Vec pull = load(g.total(d) + j);
      work += scale * pull * (load(m) + real(0.5) * impulse * pull);
      store(m, load(m) + impulse * pull);
      if (d == along) rotation.add(weight * impulse * pull);
    }
    if constexpr (G::adiabatic) {
      store(ring + G::energy * stride + j, load(ring + G::energy * stride + j) + work);
      energy.add(weight * work);
    }
  });
  first = share.total();
  return {{}, rotation, energy};
}

RAPID_LOOP double dot(const Real* a, const Real* b, int cells) {
  Sum sum;
  for_ring(cells, [&](int j, Vec weight) { sum.add(weight * load(a + j) * load(b + j)); });
  return sum.total();
}

// What the ring does to the bodies that the gas moves.
void pull_bodies(const Fluid& fluid, const Gravity& gravity, int i, int k, const GravityField& field,
                 Pull* pulls) {
  const Real* rho = fluid.fields.ring<Real>(i, k);
  const int cells = fluid.fields.cells;
  const auto add = [&](Pull& sum, const Vector3& pull) {
    for (int axis = 0; axis < 3; ++axis)
      sum.acceleration[axis] += gravity.halves * cell_mass(fluid, i, k) * pull[axis];
  };
  const std::size_t planets = field.planets.size();
  for (std::size_t n = 0; gravity.pulls_planets && n < planets; ++n) {
    const Sightline view(fluid, gravity, i, k, field.planets[n]);
    add(pulls[n], migration_pull(view, rho, cells, gravity.migration, field.planets[n].hill_radius));
  }
  if (gravity.pulls_origin) {
    const Sightline view(fluid, gravity, i, k, {});
    const double square = double{view.radius} * view.radius + view.depth;
    const double strength = 1 / (square * std::sqrt(square));
    add(pulls[planets], {strength * view.radius * dot(rho, view.cosine, cells),
                         strength * view.radius * dot(rho, view.sine, cells),
                         view.z == 0 ? 0 : strength * view.z * row_sum(rho, cells)});
  }
}

}  // namespace

void kick(Fluid& fluid, const Gravity& gravity, KickSpace& space, int i, int k, const GravityField& field,
          bool as_before, double dt, Pull* pulls) {
  if (field.planets.empty() && field.stars.empty() && !gravity.pulls_origin) return;
  pull_bodies(fluid, gravity, i, k, field, pulls);
  const Fields& fields = fluid.fields;
  const Background& background = fluid.background(i, k);
  Real* ring = fields.ring<Real>(i, k);
  const Pulled g{reinterpret_cast<Real*>(space.rows.data()), fields.stride};
  double first = 0;
  with_gas(fluid, [&]<class G>(G /*gas*/) {
    if (!as_before) space.pulls = find_pull<G::components>(fluid, gravity, i, k, field, g);
    if (!space.pulls) return;
    const CellSum<G> gained =
        accelerate<G>(ring, fields.stride, fields.cells, g, real(dt / background.speed), first);
    fluid.ledgers[i].gravity.add(gained.amounts(fluid, i, k), -1);
  });
  // The torque on a planet is the opposite of its torque on the gas.
  for (std::size_t n = 0; n < field.planets.size(); ++n) {
    if (field.planets[n].mass == 0) continue;
    pulls[n].torque -= gravity.halves * cell_mass(fluid, i, k) * background.radius *
                       (n == 0 ? first : dot(ring, g.share(n), fields.cells));
  }
}

RingTorque ring_torque(const Fluid& fluid, const Gravity& gravity, int i, int k, const PointMass& planet) {
  const Sightline view(fluid, gravity, i, k, planet);
  const Real* rho = fluid.fields.ring<Real>(i, k);
  const double unit = planet.mass * gravity.halves * cell_mass(fluid, i, k);
  const auto torque = [&](auto mass) {
    return unit * torque_about_origin(planet, pull_of(view, fluid.fields.cells, mass));
  };
  const double total = torque([&](int j) { return load(rho + j); });
  if (!comes_near(view, planet.hill_radius)) return {total, total};
  const Real inside = real(planet.hill_radius * planet.hill_radius);
  return {total, torque([&](int j) { return view.distance_squared(j) < inside ? Vec{} : load(rho + j); })};
}

}  // namespace rapid::RAPID_VARIANT
