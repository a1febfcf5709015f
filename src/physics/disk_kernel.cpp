// For two Gaussian layers a distance d apart, with H^2 = (H1^2 + H2^2) / 2 and X = d^2 / (8 H^2), the
// potential is -e^X K0(X) / (2 sqrt(pi) H) (Rendon Restrepo et al. 2025). Plummer's is -1 / sqrt(d^2 +
// softening^2 H^2).
#include "rapid/physics/disk_kernel.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace rapid {
namespace {

// The table's range of X. Outside it the series are good to 1e-9.
constexpr double least_x = 1e-10;
constexpr double greatest_x = 100;
constexpr double log_step = 0.02;

constexpr double bessel_softening = 0.6;  // the Plummer kernel that is most like Bessel's

// Cubic interpolation, at a place counted in rows.
double interpolate(const std::vector<double>& table, double place) {
  const int n = static_cast<int>(place);
  const double t = place - n;
  return (t + 1) * (t - 2) * (0.5 * (t - 1) * table[n] - 0.5 * t * table[n + 1]) +
         t * (t - 1) * ((t + 1) * table[n + 2] - (t - 2) * table[n - 1]) * (1. / 6);
}

}  // namespace

int wedges_in_turn(const Grid& grid) {
  return static_cast<int>(
      std::clamp(std::round(2 * pi / (grid.axes[azimuthal].max - grid.axes[azimuthal].min)), 1.0, 1e9));
}

std::vector<double> squared_heights(const Axis& r_axis, const InitialState& initial) {
  std::vector<double> squares(r_axis.cells);
  for (int i = 0; i < r_axis.cells; ++i) {
    const double r = r_axis.centre(i);
    squares[i] = std::pow(initial.equilibrium(r, 0).sound_speed / mean_motion(initial.central_mass, r), 2);
  }
  return squares;
}

DiskKernel::DiskKernel(const Grid& grid, const SelfGravitySettings& settings, const InitialState& initial)
    : settings_(settings),
      thickness_(squared_heights(grid.axes[radial], initial)),
      points_(grid.cells(azimuthal) / 2 + 1) {
  const int wedges = wedges_in_turn(grid);
  const double cell_angle = 2 * pi / wedges / grid.cells(azimuthal);
  bool too_long = false;  // for the cell to be taken as a point
  double square_angle = cell_angle;
  for (int i = 0; i < grid.cells(radial); ++i) {
    radii_.push_back(grid.axes[radial].centre(i));
    widths_.push_back(grid.axes[radial].width(i));
    too_long = too_long || radii_[i] * cell_angle > std::max(3 * widths_[i], 2 * blunted_within(i));
    square_angle = std::min(square_angle, widths_[i] / radii_[i]);
  }
  centre_angle_ = too_long ? square_angle : cell_angle;
  for (std::size_t j = 0; j < points_.size(); ++j) {
    for (int wedge = 0; wedge < wedges; ++wedge) {
      const double angle = static_cast<double>(j) * cell_angle + 2 * pi * wedge / wedges;
      add_points(points_[j], std::min(angle, 2 * pi - angle), cell_angle);
    }
  }
  if (settings.kernel != GravityKernel::bessel) return;
  for (int n = -2; n * log_step < std::log(greatest_x / least_x) + 3 * log_step; ++n) {
    const double x = least_x * std::exp(n * log_step);
    bessel_.push_back(std::sqrt(2 * x / pi) * std::exp(x) * std::cyl_bessel_k(0.0, x));
  }
}

// A long cell is integrated along the ring, by Gauss's two-point rule on pieces that grow with the distance.
void DiskKernel::add_points(std::vector<Point>& points, double angle, double cell_angle) const {
  const auto add = [&](double at, double width) {
    points.push_back({std::pow(2 * std::sin(0.5 * at), 2), width / cell_angle});
  };
  const bool own = angle == 0;
  if (own || centre_angle_ == cell_angle) add(angle, centre_angle_);
  if (centre_angle_ == cell_angle) return;
  constexpr double growth = 1.3;
  const double end = angle + 0.5 * cell_angle;
  for (double low = own ? 0.5 * centre_angle_ : angle - 0.5 * cell_angle; low < end;) {
    const double high = std::min(growth * low, end);
    for (const double side : {-1, 1})
      add(0.5 * (low + high + side * (high - low) / std::numbers::sqrt3), (own ? 1 : 0.5) * (high - low));
    low = high;
  }
}

double DiskKernel::blunted_within(int ring) const {
  const double softening = settings_.kernel == GravityKernel::bessel ? bessel_softening : settings_.softening;
  return std::max(softening * std::sqrt(thickness_[ring]), widths_[ring]);
}

// Minus the potential.
double DiskKernel::attraction(double distance_squared, double height_squared) const {
  if (settings_.kernel == GravityKernel::plummer)
    return 1 / std::sqrt(distance_squared + settings_.softening * settings_.softening * height_squared);
  const double x = distance_squared / (8 * height_squared);
  if (x <= least_x) return -(std::log(0.5 * x) + std::numbers::egamma) / std::sqrt(4 * pi * height_squared);
  const double y = 1 / (8 * x);
  const double share = x < greatest_x ? interpolate(bessel_, 2 + std::log(x / least_x) * (1 / log_step))
                                      : 1 - y * (1 - y * (4.5 - 37.5 * y));
  return share / std::sqrt(distance_squared);
}

// Bessel's kernel is infinite at no distance, and is averaged over the cell. Plummer's is taken as it is, up
// to the mean of 1 / d.
double DiskKernel::own_attraction(int ring) const {
  const double a = 0.5 * widths_[ring];
  const double b = 0.5 * radii_[ring] * centre_angle_;
  if (settings_.kernel == GravityKernel::plummer) {
    const double thin = std::asinh(a / b) / a + std::asinh(b / a) / b;
    return 1 / std::max(1 / thin, settings_.softening * std::sqrt(thickness_[ring]));
  }
  constexpr int points = 24;  // on each side of a quarter of the cell, crowded towards the centre
  double mean = 0;
  for (int m = 0; m < points; ++m) {
    for (int n = 0; n < points; ++n) {
      const double u = (m + 0.5) / points;
      const double v = (n + 0.5) / points;
      mean += 4 * u * v * attraction(std::pow(a * u * u, 2) + std::pow(b * v * v, 2), thickness_[ring]);
    }
  }
  return mean / (points * points);
}

std::vector<double> DiskKernel::row(int ring, int other_ring) const {
  const double gap_squared = std::pow(radii_[ring] - radii_[other_ring], 2);
  const double product = radii_[ring] * radii_[other_ring];
  const double height_squared = 0.5 * (thickness_[ring] + thickness_[other_ring]);
  std::vector<double> potentials(points_.size());
  for (std::size_t j = 0; j < potentials.size(); ++j) {
    for (const Point& point : points_[j]) {
      const double distance_squared = gap_squared + product * point.chord_squared;
      potentials[j] -= point.weight * (distance_squared > 0 ? attraction(distance_squared, height_squared)
                                                            : own_attraction(ring));
    }
  }
  return potentials;
}

}  // namespace rapid
