// Sums whose bits do not depend on the order of their terms, so that ranks need exchange only their own
// totals (Demmel & Nguyen 2013). Each term is cut into digits of 30 bits, which add up without rounding.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "rapid/mesh/ranks.hpp"

namespace rapid {

// It is exact for up to 2^22 terms of at most 2^60. What is below 2^-180 is dropped.
class ExactSums {
 public:
  explicit ExactSums(std::size_t count) : digits_(count * units.size()) {}

  void add(std::size_t sum, double term) {
    for (std::size_t n = 0; n < units.size() && term != 0; ++n) {
      const double digit = std::trunc(term / units[n]) * units[n];
      digits_[sum * units.size() + n] += digit;
      term -= digit;
    }
  }

  // Collective.
  [[nodiscard]] std::vector<double> over_ranks(const Ranks& ranks) const {
    std::vector<double> digits = digits_;
    sum_over_ranks(ranks, digits);
    std::vector<double> totals(digits.size() / units.size());
    for (std::size_t n = 0; n < digits.size(); ++n) totals[n / units.size()] += digits[n];
    return totals;
  }

 private:
  static constexpr std::array units{0x1p30, 0x1p0, 0x1p-30, 0x1p-60, 0x1p-90, 0x1p-120, 0x1p-150, 0x1p-180};
  std::vector<double> digits_;
};

}  // namespace rapid
