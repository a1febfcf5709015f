#include "rapid/mesh/stretch.hpp"

#include <algorithm>
#include <cmath>

namespace rapid {

Stretch::Stretch(double min, double max, const std::function<double(double r)>& width) {
  constexpr int intervals = 8192;  // equal in ln r
  nodes_.push_back({0, min, width(min)});
  for (int n = 1; n <= intervals; ++n) {
    const Node last = nodes_.back();
    const double r = n == intervals ? max : min * std::pow(max / min, static_cast<double>(n) / intervals);
    const double here = width(r);
    // Simpson's rule for the integral of dr / width.
    const double cells = (r - last.r) / 6 * (1 / last.slope + 4 / width(0.5 * (last.r + r)) + 1 / here);
    nodes_.push_back({last.s + cells, r, here});
  }
  const double total = nodes_.back().s;
  for (Node& node : nodes_) {
    node.s /= total;
    node.slope *= total;
  }
}

double Stretch::position(double s) const {
  if (s <= 0 || s >= 1) {
    const Node& end = s <= 0 ? nodes_.front() : nodes_.back();
    const Node& next = s <= 0 ? nodes_[1] : nodes_[nodes_.size() - 2];
    const double growth = (s - end.s) * (next.slope - end.slope) / (next.r - end.r);
    return end.r + end.slope * (s - end.s) * (growth == 0 ? 1 : std::expm1(growth) / growth);
  }
  // Hermite's cubic through the two nodes around s.
  const auto upper = std::ranges::upper_bound(nodes_, s, {}, &Node::s);
  const Node& lower = *(upper - 1);
  const double span = upper->s - lower.s;
  const double t = (s - lower.s) / span;
  return lower.r + (upper->r - lower.r) * t * t * (3 - 2 * t) +
         span * t * (1 - t) * (lower.slope * (1 - t) - upper->slope * t);
}

double Stretch::slope(double r) const {
  return std::ranges::lower_bound(nodes_.begin(), nodes_.end() - 1, r, {}, &Node::r)->slope;
}

}  // namespace rapid
