#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "rapid/parameters/sections.hpp"

namespace rapid::input {
namespace {

constexpr double full_turn = 2 * pi;
constexpr double most_cells = 1e13;

void read_extent(Reader& in, const std::string& key, Axis& axis) {
  axis.min = in.number(key + ".min");
  axis.max = in.number(key + ".max");
  if (axis.max <= axis.min) {
    throw in.refusal(key + ".max", fmt::format("must be greater than {}.min, which is {}", key, axis.min));
  }
}

// Someone who types 6.2832 means a full turn, and not a wedge or an overlap.
void close_circle(Reader& in, Axis& phi) {
  const double excess = phi.max - phi.min - full_turn;
  constexpr double rounding = 4e-3;
  if (excess > rounding) {
    throw in.refusal("grid.phi.max",
                     "phi spans more than a full turn; it is in radians, unless 'deg' is added");
  }
  if (excess > -rounding && std::abs(excess) > 1e-12) phi.max = phi.min + full_turn;
}

// Someone who types 1.57 means the midplane.
void find_midplane(Axis& theta, double midplane) {
  const double rounding = std::min(1e-3, 0.02 * (theta.max - theta.min));
  for (double* edge : {&theta.min, &theta.max}) {
    if (std::abs(*edge - midplane) < rounding) *edge = midplane;
  }
}

// The ghost cells too need room to turn about the axis.
void avoid_poles(const Reader& in, const Axis& theta) {
  const double margin = 0.5 * theta.width(0) * (1 + 1e-9);
  if (theta.min > margin && theta.max < pi - margin) return;
  throw in.refusal(
      theta.min > margin ? "grid.theta.max" : "grid.theta.min",
      "must stay over half a cell from the poles at 0 and pi, where the cells have no width in phi and the "
      "time step vanishes. theta is the colatitude, pi/2 at the midplane, and is in radians unless 'deg' is "
      "added");
}

// Where the grid is measured in scale heights.
struct Yardstick {
  double r;
  double scale_height;
};

Yardstick read_yardstick(Reader& in, const Grid& grid) {
  const double orbit = in.count("planets") > 0 ? in.formula("planets.0.radius", {"t"}).checked(0.0) : 1;
  const double r = reference_radius(grid.axes[radial], orbit);
  const Formula aspect = in.formula("disk.aspect_ratio", {"r"});
  if (aspect.varies()) return {r, r * aspect.checked(r)};
  return {r, aspect.number() * std::pow(r, 1 + in.number("disk.flaring_index"))};
}

// An edge that is given stays, so one at the midplane makes the grid a half.
void suggest_extent(Reader& in, const Grid& grid, const std::string& key) {
  const std::string heights_key = key + ".scale_heights";
  if (in.given(key + ".min") && in.given(key + ".max")) in.forbid(heights_key, "min and max are both given");
  const auto [r, height] = read_yardstick(in, grid);
  const double reach = in.number(heights_key) * height / (grid.is_angle(vertical) ? r : 1);
  if (grid.is_angle(vertical) && reach >= grid.midplane())
    throw in.refusal(heights_key,
                     "reaches the poles, where the cells have no width in phi and the time step vanishes");
  in.suggest_number(key + ".min", grid.midplane() - reach);
  in.suggest_number(key + ".max", grid.midplane() + reach);
  in.forget(heights_key);
}

void suggest_cells(Reader& in, const Grid& grid, Direction direction, const std::string& key) {
  const std::string density_key = key + ".cells_per_scale_height";
  in.forbid(key + ".cells", density_key + " takes its place");
  const auto [r, height] = read_yardstick(in, grid);
  // The axis is still a single cell.
  const double scale_heights = cell_sides(grid, r)[direction] / height;
  in.suggest_number(key + ".cells", std::ceil(in.number(density_key) * scale_heights * (1 - 1e-12)));
  in.forget(density_key);
}

void read_spacing(Reader& in, Axis& r_axis) {
  const std::string key = "grid.r.cell_width";
  if (!in.given(key)) {
    r_axis.spacing = in.choice<Spacing>("grid.r.spacing");
    return;
  }
  in.forbid("grid.r.spacing", key + " takes its place");
  const Formula width = in.formula(key, {"r"});
  if (!width.varies())
    throw in.refusal(key, "must be a formula in r; grid.r.cells sets the size of the cells");
  r_axis.spacing = Spacing::stretched;
  r_axis.stretch =
      std::make_shared<Stretch>(r_axis.min, r_axis.max, [&](double r) { return width.checked(r); });
}

// The sweep takes the cells' widths to be smooth, the ghost cells' too.
void require_gradual(const Reader& in, const Axis& r_axis) {
  for (int i = 0; i <= r_axis.cells; ++i) {
    const double ratio = r_axis.width(i) / r_axis.width(i - 1);
    if (ratio > 0.5 && ratio < 2) continue;
    throw in.refusal(
        "grid.r.cell_width",
        fmt::format("changes by a factor of 2 or more from one cell to the next, at r = {:.4g}; make it "
                    "smoother, or give the grid more cells",
                    r_axis.edge(i)));
  }
}

void read_axis(Reader& in, const Problem& problem, Direction direction, Grid& grid) {
  const std::string key = std::string("grid.") + grid.name(direction);
  Axis& axis = grid.axes[direction];
  axis.present = true;
  const bool in_disk = problem.bodies == Bodies::star_and_planets && grid.has_axis();
  if (in_disk && direction == vertical && in.given(key + ".scale_heights")) suggest_extent(in, grid, key);
  read_extent(in, key, axis);
  if (key == "grid.theta") find_midplane(axis, grid.midplane());
  if (key == "grid.phi") close_circle(in, axis);
  if (key == "grid.r") {
    if (axis.min <= 0) {
      throw in.refusal("grid.r.min",
                       "must be greater than 0: the grid cannot reach r = 0, where its cells have no width");
    }
    read_spacing(in, axis);
  }
  if (in_disk && in.given(key + ".cells_per_scale_height")) suggest_cells(in, grid, direction, key);
  axis.cells = in.integer(key + ".cells");
  if (axis.stretch) require_gradual(in, axis);
  if (key == "grid.theta") avoid_poles(in, axis);
  const double width = axis.width(0);
  if (!std::isnormal(width) || width < 1e-12 * std::abs(axis.min)) {
    throw in.refusal(key, "has cells too narrow or too wide for double precision");
  }
}

void forbid_other_axes(Reader& in, const Grid& grid) {
  const GeometryRules rules = grid.rules();
  const auto& names = rules.axis_names;
  const std::string reason = fmt::format("a {} grid has the axes {}, {} and {}", rules.name,
                                         names[rules.has_axis ? radial : azimuthal],
                                         names[rules.has_axis ? azimuthal : radial], names[vertical]);
  for (const std::string name : {"x", "y", "z", "r", "phi", "theta"}) {
    if (std::ranges::count(names, name) == 0) in.forbid("grid." + name, reason);
  }
}

}  // namespace

Grid read_grid(Reader& in, const Problem& problem) {
  Grid grid;
  grid.geometry = in.choice<Geometry>("grid.geometry");
  forbid_other_axes(in, grid);
  if (grid.is_angle(vertical) && !in.given("grid.theta"))
    throw in.refusal("grid.geometry", "a spherical grid needs grid.theta; a flat disk is cylindrical");
  if (grid.has_axis()) {
    grid.axes[azimuthal] = {.min = -pi, .max = pi};
  } else {
    in.suggest("grid.{x,y,z}.min", "0");
    in.suggest("grid.{x,y,z}.max", "1");
  }
  double cells = 1;
  for (const Direction direction : {radial, azimuthal, vertical}) {
    if (in.given(std::string("grid.") + grid.name(direction)) || (grid.has_axis() && direction == radial)) {
      read_axis(in, problem, direction, grid);
    }
    cells *= grid.cells(direction);
  }
  if (std::ranges::none_of(grid.axes, &Axis::present))
    throw in.refusal("grid", "needs an axis, such as x: {cells: 100}");
  if (cells > most_cells)
    throw in.refusal("grid", fmt::format("{:.3g} cells are too many for any machine's memory", cells));
  return grid;
}

double reference_radius(const Axis& r_axis, double planet_radius) {
  return std::clamp(planet_radius, r_axis.min, r_axis.max);
}

Vector3 cell_sides(const Grid& grid, double r) {
  const Axis& r_axis = grid.axes[radial];
  double width =
      r_axis.spacing == Spacing::log ? r * std::log(r_axis.max / r_axis.min) / r_axis.cells : r_axis.width(0);
  if (r_axis.stretch) width = r_axis.stretch->slope(r) / r_axis.cells;
  return {r * grid.axes[azimuthal].width(0), width,
          (grid.is_angle(vertical) ? r : 1) * grid.axes[vertical].width(0)};
}

}  // namespace rapid::input
