// A stack of rings, through which the lines of a sweep across the rings, or of a vertical one, run.
#pragma once

#include <algorithm>
#include <optional>
#include <span>

#include "rapid/hydro/dust.simd.hpp"
#include "rapid/hydro/ghosts.simd.hpp"
#include "rapid/hydro/operators.simd.hpp"
#include "rapid/hydro/stiff.hpp"

namespace rapid::RAPID_VARIANT {

inline int part_count(Block block, int cells_in_a_vector) {
  const int vectors = (block.size() + cells_in_a_vector - 1) / cells_in_a_vector;
  return std::max((vectors + longest_line - 1) / longest_line, vectors / best_line);
}

// One part of a block of `slices`: a stack of rings. `other` is their k across the rings, or their i
// vertically.
template <Course D>
struct Stack {
  Stack(const Slices& all, const Halo& copies, int part_number, int other_index, Block its_columns)
      : slices(all),
        halo(copies),
        number(part_number),
        part(all.block.share(number, part_count(all.block, cells_in_vector<D>))),
        other(other_index),
        columns(its_columns) {}

  Slices slices;
  const Halo& halo;
  int number;
  Block part;
  int other;
  Block columns;  // the cells of each ring that this thread sweeps, in whole vectors

  [[nodiscard]] int i(int n) const { return D == across ? part.first + n : other; }
  [[nodiscard]] int k(int n) const { return D == across ? other : part.first + n; }
  [[nodiscard]] Real* ring_in(std::byte* slice, const Fields& fields) const {
    return reinterpret_cast<Real*>(slice + (D == across ? other * fields.ring_bytes() : 0));
  }

  // Where the old state of the part's ring n is. The rings behind the part have been swept already.
  [[nodiscard]] Real* ring(int n, const Fields& fields) const {
    const int beyond = part.first + n - slices.block.last;
    return ring_in(n < 0         ? halo.before(n, number)
                   : beyond >= 0 ? halo.after(beyond)
                                 : slices.at(part.first + n),
                   fields);
  }

  // Keeps the old state of the last rings for the next part.
  void leave_edge(int reach, const Fields& fields) const {
    for (int n = -reach; n < 0 && part.last < slices.block.last; ++n) {
      Real* kept = ring_in(halo.before(n, number + 1), fields);
      for (long f = 0; f < fields.count; ++f) {
        const long first = f * fields.stride + columns.first;
        std::copy_n(ring(part.size() + n, fields) + first, columns.size(), kept + first);
      }
    }
  }

  // The boundaries within `reach` of the part.
  [[nodiscard]] std::array<LineEnd, 2> ends(const Flow& flow, int reach) const {
    std::array<LineEnd, 2> found{};
    if (part.first < reach) found[inner] = {flow.boundaries[D][inner], -1 - part.first};
    if (slices.total - part.last < reach)
      found[outer] = {flow.boundaries[D][outer], slices.total - 1 - part.first};
    return found;
  }
};

inline int place_in_tally(const Solver& solver, Direction direction, int i, int k) {
  return direction == across ? solver.ring_index(i, k) : k;
}

// The boundaries and seams of a stack, whose fluxes go into the tally.
template <Course D>
class Crossings {
 public:
  Crossings(const Fields& fields, const Tally& tally, const Seams& seams, const Stack<D>& stack,
            const Line<D>& line)
      : stride_(fields.stride) {
    const int layer = D == across ? stack.other : 0;
    for (const Side side : {inner, outer}) {
      if (line.borders(side))
        faces_[count_++] = {side == inner ? 0 : line.cells - 1, side, tally.gains<Real>(side, layer)};
      const Seam* seam = seams.ends[side];
      if (seam != nullptr && stack.part.holds(seam->annulus))
        faces_[count_++] = {seam->annulus - stack.part.first, inner,
                            tally.gains<Real>(Tally::first_seam + side, layer)};
    }
  }

  // The fluxes are those of a fluid of the kind F, whose fields begin at `first`.
  template <class F>
  void note(const Line<D>& line, Rows<D> flux, int first) const {
    for (const Face& face : std::span(faces_.data(), count_)) {
      F::write(face.gains + first * stride_ + line.column, stride_,
               gain_through<F>(flux, line, face.side, face.ring));
    }
  }
  // A tracer is booked only at a seam, which is an inner face.
  void note_tracer(const Line<D>& line, Rows<D> flux, int field) const {
    for (const Face& face : std::span(faces_.data(), count_)) {
      const Vec gain = line.face(inner, density, face.ring) * flux(0, face.ring - 1);
      store(face.gains + field * stride_ + line.column, D.packed ? splat(gain[0]) : gain);
    }
  }

 private:
  struct Face {
    int ring;
    Side side;
    Real* gains;
  };
  long stride_;
  std::array<Face, 4> faces_{};
  std::size_t count_ = 0;
};

// The sweep of all the fluids in the lines of one stack.
template <class G, Course D>
struct StackSweep {
  StackSweep(const Flow& its_flow, G equation_of_state, const Workspace& work)
      : flow(its_flow), gas(flow, equation_of_state, Rows<D>::in(work.stages)) {
    if (flow.species() > 0) gas.mixture = dust.emplace(flow, equation_of_state, work.dust_stages).mixture();
  }

  const Flow& flow;
  Sweep<G, D> gas;
  std::optional<DustSweep<G, D>> dust;
  bool low_dust = false;  // some may have fallen below its floor

  // Returns whether any cell took the fallback; `gas.failed()` then marks them.
  bool advance(Line<D>& line, const Crossings<D>& crossings) {
    if (dust) predict(*dust, line);
    const bool fell = sweep_line(gas, line);
    if (flow.layout.tracers > 0) {
      for_cells<D>(-tracer_reach, line.cells + tracer_reach, [&](long n) {
        if (D.packed || n < 0 || n >= line.cells) gas.saved().set(density, n, line(density, n));
      });
    }
    for (int f = G::fields; f < flow.layout.count(); ++f) {
      carry_tracers(line, {f, f + 1}, gas.high, real(0.5), gas.flux(), gas.saved(), gas.spare());
      crossings.note_tracer(line, gas.spare().after(1), f);
    }
    crossings.template note<G>(line, gas.flux(), 0);
    if (!dust) return fell;
    for (int s = 0; s < dust->count(); ++s) {
      set_kinds(flow, 1 + s, line);
      low_dust = move(*dust, line, s, gas.flux()) || low_dust;
      crossings.template note<Gas<G::components, false>>(line, dust->flux(), dust->fluids[s].first);
    }
    set_kinds(flow, 0, line);
    drag(*dust, line);
    return fell;
  }

  // Marks ring (i, k) in the tally if it may need the floors.
  void report(const Solver& solver, Tally& tally, int i, int k, int fallen) const {
    if (fallen == 0 && !low_dust) return;
    const int ring = place_in_tally(solver, D, i, k);
#pragma omp atomic
    tally.fallen[ring] += fallen;
#pragma omp atomic
    tally.low_dust[ring] += low_dust ? 1 : 0;
  }
};

// Of the half step's heating in annulus i, which may be a ghost.
inline Real heat_kept_in(const Flow& flow, int i, double dt) {
  return real(share_kept(flow.cooling_rates[std::clamp(i, 0, flow.grid.cells(across) - 1)] * dt));
}

}  // namespace rapid::RAPID_VARIANT
