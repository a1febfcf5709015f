#include "rapid/run/schedule.hpp"

#include <cmath>
#include <random>
#include <string>

#include "catch.hpp"
#include "rapid/mesh/error.hpp"
#include "rapid/mesh/grid.hpp"
#include "rapid/run/command_line.hpp"

using namespace rapid;

TEST_CASE("snapshots fall on each multiple of the cadence as it would be typed, and on the end") {
  const double unit = GENERATE(1.0, 2 * pi);
  const double end = 100.05 * unit;
  double time = 0;
  for (int tenths = 1; tenths <= 1000; ++tenths) {
    time = next_snapshot_time(time, time, 0.1 * unit, end);
    REQUIRE(time == tenths / 10.0 * unit);
  }
  CHECK(next_snapshot_time(time, time, 0.1 * unit, end) == end);
  CHECK(next_snapshot_time(0, 0, 0, end) == end);
}

TEST_CASE("a cadence that divides the run gives no sliver of a last step") {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const double end = std::exp(std::uniform_real_distribution(-8.0, 12.0)(random));
    const int intervals = std::uniform_int_distribution(1, 60)(random);
    int snapshots = 0;
    for (double time = 0; time < end; ++snapshots)
      time = next_snapshot_time(time, time, end / intervals, end);
    REQUIRE(snapshots == intervals);
  }
}

TEST_CASE("the next snapshot does not depend on where a job stopped, and follows a new cadence") {
  CHECK(next_snapshot_time(0.2, std::nextafter(0.3, 0), 0.1, 9) == 0.3);
  CHECK(next_snapshot_time(4, 4.7, 0.25, 9) == 4.75);
  CHECK(next_snapshot_time(4, 4.75, 0.25, 9) == 5);
  CHECK(next_snapshot_time(4, 4.7, 3, 9) == 6);
}

TEST_CASE("a log row is due once for each multiple that is reached") {
  CHECK_FALSE(log_due(0.21, 0.29, 0.1));
  CHECK(log_due(0.21, 0.3, 0.1));
  CHECK_FALSE(log_due(0.3, 0.31, 0.1));
  CHECK(log_due(0.3, 0.31, 0));
}

TEST_CASE("wall times are read as batch queues write them") {
  CHECK(parse_wall_time("23:50:00") == 85800);
  CHECK(parse_wall_time("100:00:00") == 360000);
  CHECK(parse_wall_time("10:30") == 630);
  CHECK(parse_wall_time("2-12") == 216000);
  CHECK(parse_wall_time("1-00:30") == 88200);
  CHECK(parse_wall_time("1-00:00:09") == 86409);
  CHECK(parse_wall_time("1.5h") == 5400);
  CHECK(parse_wall_time("45") == 45);
  for (const char* text :
       {"", "0", "00:00:00", "-5", "1:2:3:4", "1,5h", "nan", "1e3", "#", "#:1", "1:", "soon"}) {
    CHECK_THROWS_AS(parse_wall_time(text), Error);
  }
}

TEST_CASE("any text is either a positive wall time or refused") {
  const std::string alphabet = "0123456789:-.#smhd e\xff";
  std::mt19937_64 random(2);
  for (int trial = 0; trial < 5000; ++trial) {
    std::string text(random() % 9, '0');
    for (char& c : text) c = alphabet[random() % alphabet.size()];
    try {
      const double seconds = parse_wall_time(text);
      REQUIRE(seconds > 0);
    } catch (const Error& error) {
      REQUIRE(error.status == ExitStatus::bad_input);
    }
  }
}
