// The potential that a unit of mass in one cell of a flat disk gives another cell.
#pragma once

#include <vector>

#include "rapid/physics/model.hpp"

namespace rapid {

// The number of wedges in a full turn, to the nearest whole one.
int wedges_in_turn(const Grid& grid);

// The square of the background's scale height in each annulus.
std::vector<double> squared_heights(const Axis& r_axis, const InitialState& initial);

class DiskKernel {
 public:
  DiskKernel(const Grid& grid, const SelfGravitySettings& settings, const InitialState& initial);

  [[nodiscard]] const std::vector<double>& thickness() const { return thickness_; }  // H^2 of each ring
  // The distance within which the pull of the ring's gas is blunted, by its thickness or by the grid.
  [[nodiscard]] double blunted_within(int ring) const;

  // Between cells of two rings that are 0, 1, ... cells / 2 apart along them.
  [[nodiscard]] std::vector<double> row(int ring, int other_ring) const;

 private:
  struct Point {
    double chord_squared;  // on the unit circle
    double weight;
  };
  void add_points(std::vector<Point>& points, double angle, double cell_angle) const;
  [[nodiscard]] double attraction(double distance_squared, double height_squared) const;
  [[nodiscard]] double own_attraction(int ring) const;

  SelfGravitySettings settings_;
  std::vector<double> radii_, widths_, thickness_;
  double centre_angle_ = 0;  // the width of the point at a cell's own centre
  // By the number of cells apart, the points that stand for a cell and for its copies in other wedges.
  std::vector<std::vector<Point>> points_;
  std::vector<double> bessel_;  // a table of sqrt(2 X / pi) e^X K0(X) against ln X
};

}  // namespace rapid
