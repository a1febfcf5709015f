#include "rapid/mesh/balance.hpp"

#include "catch.hpp"

using rapid::balanced_edges;

TEST_CASE("Blocks move half way to equal times") {
  // The first block's annuli cost three times as much, so the times are equal with the edge at 60.
  CHECK(balanced_edges({0, 90, 180}, {3, 1}) == std::vector{0, 75, 180});
  CHECK(balanced_edges({10, 20, 30, 40}, {2, 2, 2}) == std::vector{10, 20, 30, 40});
}

TEST_CASE("No block is left empty, and none moves without a measurement") {
  CHECK(balanced_edges({0, 1, 2, 3}, {100, 1, 1}) == std::vector{0, 1, 2, 3});
  CHECK(balanced_edges({0, 1, 2, 3}, {1, 1, 100}) == std::vector{0, 1, 2, 3});
  CHECK(balanced_edges({0, 5, 10}, {1, 0}) == std::vector{0, 5, 10});
}
