// Slope limiters. Each takes the differences to a cell's two neighbours, and gives half the limited slope.
#pragma once

#include "rapid/mesh/vector.simd.hpp"
#include "rapid/scheme/settings.hpp"

namespace rapid::RAPID_VARIANT {

inline constexpr double superbee_in_mixed = 0.2;  // the rest is MC

// The one nearer to zero, or zero where the signs differ.
inline Vec minmod(Vec a, Vec b) { return max(min(a, b), min(max(a, b), Vec{})); }
inline Vec minmod(Vec a, Vec b, Vec c) { return max(min(min(a, b), c), min(max(max(a, b), c), Vec{})); }

// Van Leer's ab / (a + b), not yet divided.
struct Fraction {
  Vec above, below;
};
inline Fraction van_leer(Vec a, Vec b) { return {max(a * b, Vec{}), away_from_zero(a + b)}; }

template <Limiter L>
Vec half_slope(Vec a, Vec b) {
  if constexpr (L == Limiter::minmod) {
    return real(0.5) * minmod(a, b);
  } else if constexpr (L == Limiter::van_leer) {
    const Fraction slope = van_leer(a, b);
    return slope.above / slope.below;
  } else if constexpr (L == Limiter::mc) {
    return minmod(a, b, real(0.25) * (a + b));
  } else if constexpr (L == Limiter::superbee) {
    return minmod(minmod(a, b), real(0.5) * (abs(a) > abs(b) ? a : b));
  } else {
    return real(1 - superbee_in_mixed) * half_slope<Limiter::mc>(a, b) +
           real(superbee_in_mixed) * half_slope<Limiter::superbee>(a, b);
  }
}

// half_slope(a, b) + half_slope(c, d). Division is the slowest instruction, so van Leer's two share one. Both
// products are rounded alike, so that a mirrored flow gives the mirrored bits.
template <Limiter L>
Vec two_half_slopes(Vec a, Vec b, Vec c, Vec d) {
  if constexpr (L == Limiter::van_leer) {
    const Fraction x = van_leer(a, b);
    const Fraction y = van_leer(c, d);
    return (rounded(x.above * y.below) + rounded(y.above * x.below)) / (x.below * y.below);
  } else {
    return half_slope<L>(a, b) + half_slope<L>(c, d);
  }
}

// Calls body.operator()<L>() with the limiter as a compile-time constant.
template <class Body>
RAPID_INLINE void with_limiter(Limiter limiter, Body body) {
  switch (limiter) {
    case Limiter::minmod:
      return body.template operator()<Limiter::minmod>();
    case Limiter::van_leer:
      return body.template operator()<Limiter::van_leer>();
    case Limiter::mc:
      return body.template operator()<Limiter::mc>();
    case Limiter::superbee:
      return body.template operator()<Limiter::superbee>();
    case Limiter::mixed:
      return body.template operator()<Limiter::mixed>();
  }
}

}  // namespace rapid::RAPID_VARIANT
