#include "rapid/physics/kepler.hpp"

#include <random>

#include "catch.hpp"
#include "rapid/physics/vectors.hpp"

namespace rapid {

TEST_CASE("A point on an ellipse has that ellipse's elements") {
  std::mt19937 random(6);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the test must repeat
  std::uniform_real_distribution<double> unit;
  for (int trial = 0; trial < 500; ++trial) {
    const Ellipse ellipse{0.5 + unit(random), 0.1 + 5 * unit(random), 0.001 + 0.998 * unit(random),
                          1.5 * unit(random), 6 * unit(random) - 3};
    const double anomaly = 200 * unit(random) - 100;
    const Elements elements = osculating_elements(motion_on(ellipse, anomaly), ellipse.mass);
    REQUIRE_THAT(elements.semi_major_axis, WithinRel(ellipse.semi_major_axis, 1e-11));
    REQUIRE_THAT(elements.eccentricity, WithinAbs(ellipse.eccentricity, 1e-12));
    REQUIRE_THAT(elements.inclination, WithinAbs(ellipse.inclination, 1e-12));
    REQUIRE_THAT(elements.pericentre_longitude, WithinAbs(ellipse.node, 1e-10));
    REQUIRE_THAT(wrapped(elements.mean_longitude - ellipse.node - anomaly), WithinAbs(0, 1e-10));
  }
}

TEST_CASE("An orbit runs from pericentre to apocentre in half a period") {
  const Ellipse ellipse{1, 2, 0.5, 0, pi / 2};
  CHECK(norm(motion_on(ellipse, 0).position - Vector3{0, 1, 0}) < 1e-14);
  CHECK(norm(motion_on(ellipse, 0).velocity - Vector3{-std::sqrt(1.5), 0, 0}) < 1e-14);
  CHECK(norm(motion_on(ellipse, pi).position - Vector3{0, -3, 0}) < 1e-14);
}

TEST_CASE("A circle has a mean longitude, and escape speed unbinds it") {
  CHECK_THAT(osculating_elements({{0, 1, 0}, {-1, 0, 0}}, 1).mean_longitude, WithinAbs(pi / 2, 1e-15));
  CHECK(osculating_elements({{1, 0, 0}, {0, 1.41, 0}}, 1).bound());
  CHECK_FALSE(osculating_elements({{1, 0, 0}, {0, 1.42, 0}}, 1).bound());
}

}  // namespace rapid
