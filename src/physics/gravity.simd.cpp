// The pull of planets and stars on the gas, and of the gas on them.
// It is worked out afresh at each kick: that is no slower than reading a table from memory.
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

double cell_mass(const Fluid& fluid, int i, int k) { return to_amounts(fluid, i, k, Stored{1}).mass; }

// The acceleration of a body by the gas `mass(j)`, in units of one cell of the background.
template <class Mass>
Vector3 pull_of(const Sightline view, int cells, Mass mass) {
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

// The acceleration of a ring's cells, in the grid's Cartesian axes, as the bodies are added one by one.
template <int Components>
struct Acceleration {
  Real* rows;
  int stride;
  std::array<Real, 3> uniform;
  bool empty = true;

  [[nodiscard]] Vec operator()(int axis, int j) const {
    return empty ? splat(uniform[axis]) : load(rows + axis * stride + j);
  }
};

// Adds one body's pull to `g`, and hands each vector of the sum to `use(j, weight, g)`.
// Returns the pull of the ring on the body, in the plane, as `pull_of` does.
template <int Components, class Use>
[[gnu::noinline]] Vector3 attract(const Sightline view, const Real mass, const Real* rho, int cells,
                                  const Acceleration<Components> g, const Use use) {
  Sum x;
  Sum y;
  for_ring(cells, [&](int j, Vec weight) {
    const std::array<Vec, 3> offset{view.x(j), view.y(j), splat(view.z)};
    const Vec strength = view.strength(j);
    const Vec pull = weight * load(rho + j) * strength;
    x.add(pull * offset[0]);
    y.add(pull * offset[1]);
    std::array<Vec, 3> sum{};
    for (int axis = 0; axis < Components; ++axis) sum[axis] = g(axis, j) - mass * strength * offset[axis];
    use(j, weight, sum);
  });
  return {x.total(), y.total(), 0};
}

template <class G>
void kick_ring(Fluid& fluid, const Gravity& gravity, Workspace& work, int i, int k, const GravityField& field,
               double dt, Pull* pulls) {
  const Background& background = fluid.background(i, k);
  Real* const ring = fluid.fields.ring<Real>(i, k);
  const int stride = fluid.fields.stride;
  const int cells = fluid.fields.cells;
  const double unit = gravity.halves * cell_mass(fluid, i, k);
  const auto add = [unit](Vector3& sum, const Vector3& pull) {
    for (int axis = 0; axis < 3; ++axis) sum[axis] += unit * pull[axis];
  };

  // 1. What the gas does to the bodies that it moves.
  const std::size_t planets = field.planets.size();
  for (std::size_t n = 0; gravity.pulls_planets && n < planets; ++n) {
    const Sightline view(fluid, gravity, i, k, field.planets[n]);
    add(pulls[n].acceleration,
        migration_pull(view, ring, cells, gravity.migration, field.planets[n].hill_radius));
  }
  if (gravity.pulls_origin) {
    add(pulls[planets].acceleration,
        pull_of(Sightline(fluid, gravity, i, k, {}), cells, [&](int j) { return load(ring + j); }));
  }

  // 2. The kick itself. The background already feels the central mass, so stars away from it must cancel
  // that.
  const Real scale = real(dt / background.speed);
  const double distance = std::hypot(background.radius, gravity.heights[k]);
  const double central = field.stars.empty() ? 0 : gravity.central_mass / (distance * distance * distance);
  const Real* cosine = gravity.directions.ring<Real>(0, 0);
  const Real* sine = cosine + gravity.directions.stride;
  CellSum<G> gained;
  const auto apply = [=, &gained, outward = real(central * background.radius),
                      upward = real(central * gravity.heights[k])](int j, Vec weight,
                                                                   const std::array<Vec, 3>& g) {
    const Vec c = load(cosine + j);
    const Vec s = load(sine + j);
    const std::array<Vec, 3> local{c * g[1] - s * g[0], c * g[0] + s * g[1] + outward, g[2] + upward};
    const Vec rho = load(ring + j);
    Vec work_done{};
    for (int d = 0; d < G::components; ++d) {
      Real* m = ring + (momentum + d) * stride + j;
      const Vec push = scale * rho * local[d];
      work_done += scale * local[d] * (load(m) + real(0.5) * push);
      store(m, load(m) + push);
      if (d == along) gained.rotation.add(weight * push);
    }
    if constexpr (G::adiabatic) {
      store(ring + G::energy * stride + j, load(ring + G::energy * stride + j) + work_done);
      gained.energy.add(weight * work_done);
    }
  };

  // 3. The bodies in turn: the last one's loop kicks the gas.
  Acceleration<G::components> g{reinterpret_cast<Real*>(work.copies[0].data()),
                                work.stride,
                                {real(field.uniform[0]), real(field.uniform[1]), real(field.uniform[2])}};
  const auto keep = [rows = g.rows, row = g.stride](int j, Vec /*weight*/, const std::array<Vec, 3>& sum) {
    for (int axis = 0; axis < G::components; ++axis) store(rows + axis * row + j, sum[axis]);
  };
  const std::size_t bodies = planets + field.stars.size();
  std::size_t last = bodies;
  const auto body_of = [&](std::size_t n) -> const PointMass& {
    return n < planets ? field.planets[n] : field.stars[n - planets];
  };
  for (std::size_t n = 0; n < bodies; ++n) last = body_of(n).mass > 0 ? n : last;
  for (std::size_t n = 0; n < bodies; ++n) {
    const PointMass& body = body_of(n);
    if (body.mass == 0) continue;
    const Sightline view(fluid, gravity, i, k, body);
    const Vector3 pull = n == last ? attract(view, real(body.mass), ring, cells, g, apply)
                                   : attract(view, real(body.mass), ring, cells, g, keep);
    if (n < planets) pulls[n].torque += unit * torque_about_origin(body, pull);
    g.empty = false;
  }
  if (last == bodies && field.uniform != Vector3{})
    attract(Sightline(fluid, gravity, i, k, {}), 0, ring, cells, g, apply);
  fluid.ledgers[i].gravity.add(gained.amounts(fluid, i, k), -1);
}

}  // namespace

void kick(Fluid& fluid, const Gravity& gravity, Workspace& work, int i, int k, const GravityField& field,
          double dt, Pull* pulls) {
  if (field.planets.empty() && field.stars.empty() && !gravity.pulls_origin) return;
  with_gas(fluid, [&]<class G>(G /*gas*/) { kick_ring<G>(fluid, gravity, work, i, k, field, dt, pulls); });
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
