// Fluxes through the faces, from the right-going part R and the left-going part L in the cells.
// Face n lies between the cells n and n + 1.
#pragma once

#include "rapid/hydro/limiters.simd.hpp"
#include "rapid/hydro/line.simd.hpp"

namespace rapid::RAPID_VARIANT {

template <Direction D, int Count>
struct Waves {
  Rows<D> rows;

  [[nodiscard]] Vec right(int f, long n) const { return rows(f, n); }
  [[nodiscard]] Vec left(int f, long n) const { return rows(Count + f, n); }
  void set(int f, long n, Vec right, Vec left) const {
    rows.set(f, n, right);
    rows.set(Count + f, n, left);
  }

  // The first-order flux. With an offset, that term of a wider stencil, upwind for both parts if negative.
  [[nodiscard]] Vec upwind(int f, long n, int offset = 0) const {
    return right(f, n + offset) - left(f, n + 1 - offset);
  }

  template <Limiter L>
  [[nodiscard]] Vec limited(int f, long n) const {
    const Vec r = right(f, n);
    const Vec l = left(f, n + 1);
    return r - l +
           two_half_slopes<L>(r - right(f, n - 1), right(f, n + 1) - r, l - left(f, n), left(f, n + 2) - l);
  }

  // A linear flux over a stencil centred on the face.
  template <class Weight, std::size_t Points>
  [[nodiscard]] Vec linear(int f, long n, const std::array<Weight, Points>& weights) const {
    constexpr int first = 1 - static_cast<int>(Points) / 2;
    Vec flux = weights[0] * upwind(f, n, first);
    for (int point = 1; point < static_cast<int>(Points); ++point)
      flux += weights[point] * upwind(f, n, first + point);
    return flux;
  }
};

// The high-order scheme is linear and nearly free of dissipation where the flow is smooth, and passes over to
// the TVD scheme where it is rough. docs/method.md gives the reasons for these constants.
namespace high_order {

#ifdef RAPID_TUNE
inline double tune(const char* name, double value) { return getenv(name) ? atof(getenv(name)) : value; }
inline const double smooth_below = tune("S0", 0.05), rough_above = tune("S1", 0.3),
                    least_upwinding = tune("EPS", 0.2), upwind_above = tune("SU", 0.1),
                    widening = tune("B", 0.004);
#define CONST const
inline const int edge = tune("EDGE", 1), mode = tune("MODE", 0);
#else
#define CONST constexpr
inline constexpr int edge = 1, mode = 0;
inline constexpr double smooth_below = 0.05;
inline constexpr double rough_above = 0.3;
inline constexpr double least_upwinding = 0.2;
inline constexpr double upwind_above = 0.1;
inline constexpr double widening = 0.004;
#endif
inline constexpr Limiter limiter = Limiter::van_leer;

inline constexpr int points = 6;
inline CONST std::array<double, points> central{1. / 60 + widening,      -8. / 60 - 3 * widening,
                                                37. / 60 + 2 * widening, 37. / 60 + 2 * widening,
                                                -8. / 60 - 3 * widening, 1. / 60 + widening};
inline constexpr std::array<double, points> upwinding{1. / 60,   -5. / 60, 10. / 60,
                                                      -10. / 60, 5. / 60,  -1. / 60};

// The square of the third difference over face n, relative to the gas there.
template <class G, class Cells>
Vec roughness(const Cells& q, long n) {
  const auto square = [&](int f) {
    const Vec third = q(f, n + 2) - q(f, n - 1) - 3 * (q(f, n + 1) - q(f, n));
    return third * third;
  };
  Vec motion = square(momentum);
  for (int d = 1; d < G::components; ++d) motion += square(momentum + d);
  const Vec volume = 1 / min(q(density, n), q(density, n + 1));
  if constexpr (G::adiabatic) {
    const Vec per_energy = 1 / min(q(G::energy, n), q(G::energy, n + 1));
    return (square(density) * volume + motion * per_energy) * volume +
           square(G::energy) * per_energy * per_energy;
  }
  return (square(density) + motion) * volume * volume;
}

// The share of the TVD scheme in a face's flux.
inline Vec tvd_share(Vec roughness) {
  const double low = smooth_below * smooth_below;
  return clamp((roughness - real(low)) * real(1 / (rough_above * rough_above - low)), 0, 1);
}

// The half step: central, with the diffusion (2/3) c dt/dx that makes the whole step third order in time.
inline std::array<Vec, points> half_step_weights(Vec roughness, Vec courant) {
  const Vec smooth = 1 - tvd_share(roughness);
  const Vec far = smooth * real(central[0]);
  const Vec near = smooth * real(central[1]);
  const Vec downwind = smooth * (real(central[2]) - real(1. / 3) * courant);
  return {far, near, 1 - smooth * real(2 * (central[0] + central[1])) - downwind, downwind, near, far};
}

inline std::array<Vec, points> full_step_weights(Vec roughness) {
  const Vec share =
      min(real(least_upwinding) + roughness * real(1 / (upwind_above * upwind_above)), splat(1));
  std::array<Vec, points> weights;
  for (int point = 0; point < points; ++point)
    weights[point] = real(central[point]) + share * real(upwinding[point]);
  return weights;
}

}  // namespace high_order

// The positivity fallback looks at this many cells beyond each end of a line: one for each of its rounds.
inline constexpr int fallback_rounds = 2;

// How far beyond a line's ends the half step's result is needed, and how far the old state.
constexpr int half_step_reach(bool high) { return fallback_rounds + (high ? high_order::points / 2 : 2); }
constexpr int sweep_reach(bool high) { return half_step_reach(high) + (high ? high_order::points / 2 : 1); }
static_assert(sweep_reach(true) <= max_reach);

inline bool uses_high_order(const Fluid& fluid) {
  return fluid.scheme.reconstruction == Reconstruction::high_order;
}

}  // namespace rapid::RAPID_VARIANT
