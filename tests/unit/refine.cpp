#include "rapid/mesh/refine.hpp"

#include <algorithm>
#include <random>

#include "catch.hpp"

using namespace rapid;

namespace {

std::vector<double> random_values(std::size_t count, std::mt19937_64& random) {
  std::vector<double> values(count);
  for (double& value : values) value = std::uniform_real_distribution(0.0, 1.0)(random);
  return values;
}

Edges random_edges(std::size_t cells, std::mt19937_64& random) {
  Edges edges = random_values(cells - 1, random);
  edges.insert(edges.end(), {0.0, 1.0});
  std::ranges::sort(edges);
  return edges;
}

double integral(const std::vector<double>& means, const Edges& edges) {
  double sum = 0;
  for (std::size_t n = 0; n < means.size(); ++n) sum += means[n] * (edges[n + 1] - edges[n]);
  return sum;
}

}  // namespace

TEST_CASE("refining conserves the integral and makes no new extremum, on any two grids") {
  std::mt19937_64 random(3);
  for (int trial = 0; trial < 300; ++trial) {
    const Edges from = random_edges(1 + random() % 20, random);
    const Edges to = random_edges(1 + random() % 60, random);
    const std::vector<double> coarse = random_values(from.size() - 1, random);
    const std::vector<double> fine = refine(coarse, from, to, 1);
    REQUIRE_THAT(integral(fine, to), WithinRel(integral(coarse, from), 1e-14));
    REQUIRE(std::ranges::min(fine) >= std::ranges::min(coarse) - 1e-15);
    REQUIRE(std::ranges::max(fine) <= std::ranges::max(coarse) + 1e-15);
  }
}

TEST_CASE("refining is exact for straight lines away from the ends, and keeps lines apart") {
  const std::vector<double> interleaved{0.5, -1, 1.5, -3, 2.5, -5};  // x and -2 x
  CHECK(refine(interleaved, {0, 1, 2, 3}, {1, 1.5, 2}, 2) == std::vector{1.25, -2.5, 1.75, -3.5});
  const std::vector<double> stacked{0.5, 1.5, 2.5, -1, -3, -5};
  CHECK(refine(stacked, {0, 1, 2, 3}, {1, 1.5, 2}, 1) == std::vector{1.25, 1.75, -2.5, -3.5});
}
