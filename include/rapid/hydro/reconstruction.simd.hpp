// Fluxes through the faces, from the right-going part R and the left-going part L in the cells.
// Face n lies between the cells n and n + 1.
#pragma once

#include "rapid/hydro/limiters.simd.hpp"
#include "rapid/hydro/line.simd.hpp"

namespace rapid::RAPID_VARIANT {

// The pairs of cells around a face from which `high_order` takes its dissipation. A wake is wound up in r,
// where the wider stencil spares it.
constexpr int dissipation_pairs(Direction direction) { return direction == across ? 4 : 3; }

// How far beyond a line's ends the half step's result is needed, and how far the old state.
constexpr int half_step_reach(bool high, Direction direction) {
  return fallback_rounds + (high ? dissipation_pairs(direction) : 2);
}
constexpr int sweep_reach(bool high, Direction direction) {
  return half_step_reach(high, direction) + (high ? 3 : 1);
}
static_assert(sweep_reach(true, across) <= max_reach);

inline bool uses_high_order(const Flow& flow) {
  return flow.scheme.reconstruction == Reconstruction::high_order;
}

// R and L for each of `Count` fields.
template <Course D, int Count>
struct Waves {
  Rows<D> rows;

  [[nodiscard]] Vec right(int f, long n) const { return rows(f, n); }
  [[nodiscard]] Vec left(int f, long n) const { return rows(Count + f, n); }
  void set(int f, long n, Vec right, Vec left) const {
    rows.set(f, n, right);
    rows.set(Count + f, n, left);
  }

  [[nodiscard]] Vec first_order_flux(int f, long n) const { return right(f, n) - left(f, n + 1); }
};

// The TVD flux of a face, from the R just before it and the L just after it, each with its difference from
// the cell before and to the cell after.
template <Limiter L>
Vec limited_flux(Vec right, Vec right_before, Vec right_after, Vec left, Vec left_before, Vec left_after) {
  return right - left + two_half_slopes<L>(right_before, right_after, left_before, left_after);
}

// Superbee steepens: it diffuses backward, here at the freezing speed even where the gas is at rest.
// Unchecked, it spins slow eddies up without bound, and hollows out the light side of a strong contact. So it
// is blended with MC, with a share that falls with |u| / c to that of the mixed limiter, and to 0 where c rho
// doubles around the face. Beyond that the share is negative, and is van Leer's.
template <Course D, int Count>
void find_superbee_shares(const Waves<D, Count>& waves, int cells, const Rows<D> shares) {
  for_cells<D>(-fallback_rounds - 1, cells + fallback_rounds, [&](long n) {
    const auto at = [&](int offset) {
      return waves.right(density, n + offset) + waves.left(density, n + offset);
    };
    const auto flow = [&](int offset) {
      return abs(waves.right(density, n + offset) - waves.left(density, n + offset));
    };
    const Vec moving = real(superbee_in_mixed) + 2 * (flow(0) + flow(1)) / (at(0) + at(1));
    const Vec ratio = max(max(at(-1), at(0)), max(at(1), at(2))) / min(min(at(-1), at(0)), min(at(1), at(2)));
    shares.set(0, n, clamp(min(moving, 2 - ratio), -1, 1));
  });
}

template <Limiter L, Course D, int Count>
RAPID_LOOP void tvd_fluxes(const Waves<D, Count> waves, int cells, const Rows<D> flux, const Rows<D> shares) {
  if constexpr (L == Limiter::superbee) find_superbee_shares(waves, cells, shares);
  for (int f = 0; f < Count; ++f) {
    // Each wave and its difference pass from one face to the next, so the loop starts two faces early.
    std::array<Previous<D>, 4> previous{};
    for_cells<D>(-fallback_rounds - 3, cells + fallback_rounds, [&](long n) {
      const Vec next_right = waves.right(f, n + 1);
      const Vec next_left = waves.left(f, n + 2);
      // In a packed line, loading these again is quicker than shifting lanes.
      const Vec right = D.packed ? waves.right(f, n) : previous[0](next_right);
      const Vec left = D.packed ? waves.left(f, n + 1) : previous[1](next_left);
      const Vec right_after = next_right - right;
      const Vec left_after = next_left - left;
      const Vec right_before = previous[2](right_after);
      const Vec left_before = previous[3](left_after);
      const auto with = [&]<Limiter Chosen>() {
        return limited_flux<Chosen>(right, right_before, right_after, left, left_before, left_after);
      };
      Vec value = with.template operator()<L>();
      if constexpr (L == Limiter::superbee) {
        const Vec share = shares(0, n);
        value = abs(share) * (share < 0 ? with.template operator()<Limiter::van_leer>() : value) +
                (1 - abs(share)) * with.template operator()<Limiter::mc>();
      }
      flux.set(f, n, value);
    });
  }
}

}  // namespace rapid::RAPID_VARIANT
