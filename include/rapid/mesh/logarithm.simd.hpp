// Logarithms and exponentials of vectors, to about 1e-8 where the precision allows.
#pragma once

#include <limits>
#include <numbers>

#include "rapid/mesh/vector.simd.hpp"

namespace rapid::RAPID_VARIANT {

inline constexpr int mantissa_bits = std::numeric_limits<Real>::digits - 1;
// A small whole number that is added to this lands in its last bits.
inline constexpr Real whole_in_last_bits = real(1.5 * static_cast<double>(1L << mantissa_bits));

inline Mask bits_of(Vec a) { return reinterpret_cast<Mask>(a); }

// Of a positive, normal number.
inline Vec logarithm(Vec a) {
  // a = 2^power m, with m between 1 / sqrt(2) and sqrt(2), and ln m = 2 artanh(s).
  const Mask power = (bits_of(a) - bits_of(splat(1 / std::numbers::sqrt2))) >> mantissa_bits;
  const Vec m = reinterpret_cast<Vec>(bits_of(a) - (power << mantissa_bits));
  const Vec s = (m - 1) / (m + 1);
  const Vec x = s * s;
  const Vec whole = reinterpret_cast<Vec>(bits_of(splat(whole_in_last_bits)) + power) - whole_in_last_bits;
  return whole * real(std::numbers::ln2) +
         s * (2 + x * (real(2. / 3) + x * real(2. / 5)) + x * x * x * (real(2. / 7) + x * real(2. / 9)));
}

inline constexpr double widest_exponent = single ? 85 : 700;

// The magnitude of `a` must be at most that, so that the result is a normal number.
inline Vec exponential(Vec a) {
  const Vec shifted = a * real(std::numbers::log2e) + whole_in_last_bits;
  const Vec x = a - (shifted - whole_in_last_bits) * real(std::numbers::ln2);
  const Vec square = x * x;
  const Vec low = 1 + x + square * (real(1. / 2) + x * real(1. / 6));
  const Vec high = real(1. / 24) + x * real(1. / 120) + square * (real(1. / 720) + x * real(1. / 5040));
  const Mask power = bits_of(shifted) - bits_of(splat(whole_in_last_bits));
  return reinterpret_cast<Vec>(bits_of(low + square * square * high) + (power << mantissa_bits));
}

}  // namespace rapid::RAPID_VARIANT
