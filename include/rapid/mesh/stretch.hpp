// An axis whose cells have any smooth profile of widths.
#pragma once

#include <functional>
#include <vector>

namespace rapid {

// Maps the fraction s of an axis's cells to the coordinate r, such that dr/ds is in proportion to a given
// width.
class Stretch {
 public:
  // Needs 0 < min < max, and a width that is positive from one to the other.
  Stretch(double min, double max, const std::function<double(double r)>& width);

  // Beyond 0 and 1 the width goes on linearly in r, as it does on a uniform or a logarithmic axis.
  [[nodiscard]] double position(double s) const;
  [[nodiscard]] double slope(double r) const;  // dr/ds; that of the nearer end outside the axis

 private:
  struct Node {
    double s;
    double r;
    double slope;
  };
  std::vector<Node> nodes_;
};

}  // namespace rapid
