// Radial and vertical sweeps. A thread's rings are cut into *segments* of a few dozen, and a segment is swept
// one line at a time.
#pragma once

#include <algorithm>

#include "rapid/hydro/sweep.simd.hpp"
#include "rapid/hydro/sweeps.simd.hpp"

namespace rapid::RAPID_VARIANT {

// One of the segments of a block of `slices`. Its rings lie in one layer if it is radial, and otherwise in
// one annulus; `other` is the number of that.
template <Orientation D>
struct Segment {
  Segment(const Fields& its_fields, const Slices& all, const Halo& copies, int its_number)
      : fields(its_fields),
        slices(all),
        halo(copies),
        number(its_number),
        part(all.block.share(number, segment_count(fields.cells, all.block))) {}

  const Fields& fields;
  Slices slices;
  const Halo& halo;
  int number;
  Block part;
  int other = 0;

  [[nodiscard]] int i(int n) const { return D == radial ? part.first + n : other; }
  [[nodiscard]] int k(int n) const { return D == radial ? other : part.first + n; }
  [[nodiscard]] Real* ring_in(std::byte* slice) const {
    return reinterpret_cast<Real*>(slice + (D == radial ? other * fields.ring_bytes() : 0));
  }

  // Where the old state of its ring n is. The rings behind the segment have been swept already.
  [[nodiscard]] Real* ring(int n) const {
    const int beyond = part.first + n - slices.block.last;
    return ring_in(n < 0         ? halo.before(n, number)
                   : beyond >= 0 ? halo.after(beyond)
                                 : slices.at(part.first + n));
  }

  // Keeps the old state of some columns of its last rings, for the next segment.
  void leave_edge(int reach, int rows, Block columns) const {
    for (int n = -reach; n < 0 && part.last < slices.block.last; ++n) {
      Real* kept = ring_in(halo.before(n, number + 1));
      for (long f = 0; f < rows; ++f) {
        const long first = f * fields.stride + columns.first;
        std::copy_n(ring(part.size() + n) + first, columns.size(), kept + first);
      }
    }
  }

  // The boundaries within `reach` of it.
  [[nodiscard]] std::array<LineEnd, 2> ends(const Flow& flow, int reach) const {
    std::array<LineEnd, 2> found{};
    if (part.first < reach) found[inner] = {flow.boundaries[D][inner], -1 - part.first};
    if (slices.total - part.last < reach)
      found[outer] = {flow.boundaries[D][outer], slices.total - 1 - part.first};
    return found;
  }
};

// From row to row, in a ring of one cell.
inline constexpr long lone_stride = cache_line / sizeof(Real);

// Copies the old state of such rings side by side, with `reach` more beyond each end.
template <Orientation D>
RAPID_LOOP void gather(const Segment<D> segment, int rows, int reach, const Rows<D> copy) {
  const long next_layer = segment.fields.count * lone_stride;
  for (int n = -reach; n < segment.part.size() + reach; ++n) {
    const Real* ring = segment.ring(n);
    for (long f = 0; f < rows; ++f) {
      copy.origin[f * Rows<D>::stride + n] = ring[f * lone_stride];
      if (D == radial) __builtin_prefetch(ring + next_layer + f * lone_stride, 1, 2);
    }
  }
}

// And the result back. Each cell fills its ring's padding too.
template <Orientation D>
RAPID_LOOP void scatter(const Segment<D> segment, int rows, const Rows<D> result) {
  Real* ring = segment.ring(0);
  for (int n = 0; n < segment.part.size(); ++n, ring += segment.slices.bytes / sizeof(Real)) {
    for (long f = 0; f < rows; ++f)
      store(ring + f * lone_stride, splat(result.origin[f * Rows<D>::stride + n]));
  }
}

// The lines of one segment, and the memory that they point to.
template <class G, Orientation D>
class SegmentSweep {
 public:
  SegmentSweep(const SweepTask& task, G gas, const Segment<D>& segment)
      : task_(task),
        flow_(task.flow),
        segment_(segment),
        reach_(reach_of(flow_, D).old_state),
        sweep_(flow_, gas, task.work) {
    const int cells = segment.part.size();
    line_ = {.cells = cells,
             .ends = segment.ends(flow_, reach_),
             .dt = real(task.dt),
             .heat_kept_row = heat_kept_};
    // Ghosts need no check, unless the dust needs their half step anyway.
    if (!segment.slices.periodic && reach_of(flow_, D).half_step - correction_rounds >= passive_reach) {
      line_.checked = {std::min(segment.part.first - task.swept.first, correction_rounds),
                       std::min(task.swept.last - segment.part.last, correction_rounds)};
    }
    for (int n = -reach_; sweep_.gas.cools && n < cells + reach_; ++n) {
      heat_kept_[n] = D == radial || n == -reach_
                          ? real(heat_kept(flow_.cooling_rate(segment.i(n)) * task.dt))
                          : heat_kept_[n - 1];
    }
  }

  // Sweeps those `columns` of the rings in one layer or annulus.
  void advance(int other, Block columns) {
    segment_.other = other;
    segment_.leave_edge(reach_, flow_.fluid_rows(), columns);
    point_line();
    RegisteredFaces<D> faces(flow_.fields, task_.fluxes, D == radial ? other : 0, line_);
    for (const Side side : {inner, outer}) {
      if (const LevelInterface* end = task_.interfaces.ends[side];
          end != nullptr && segment_.part.holds(end->annulus))
        faces.add(end->annulus - segment_.part.first, inner,
                  task_.fluxes.gains<Real>(FluxRegister::first_interface + side, other));
    }
    sweep_.low_dust = false;
    for (int j = columns.first; j < columns.last; j += lanes) {
      line_.column = j;
      if constexpr (!D.packed) line_.out.origin = line_.rings[0] + j;
      fill_ghost_cells(flow_, line_, {D, {}, segment_.i(0), j, segment_.k(0), task_.time}, reach_);
      if (sweep_.advance(line_, faces)) count_corrected_cells();
    }
    if constexpr (D.packed) scatter(segment_, flow_.fluid_rows(), Rows<D>{line_.out.origin});
    for (int n = 0; sweep_.low_dust && n < line_.cells; ++n) mark(task_.fluxes.low_dust, n, 1);
  }

 private:
  // Gives the line its old state, its metrics and the dust's rates.
  void point_line() {
    const int cells = line_.cells;
    for (int n = -reach_; sweep_.dust && n < cells + reach_; ++n)
      sweep_.dust->couple(n, flow_.grain_rates(segment_.i(n), segment_.k(n)), task_.dt);
    if constexpr (D.packed) {
      const Rows<D> copy = Rows<D>::in(task_.work.copies[0]);
      gather(segment_, flow_.fluid_rows(), reach_, copy);
      line_.copy = copy.origin;
      line_.out = {Rows<D>::in(task_.work.copies[1]).origin, Rows<D>::stride, 1};
      line_.metric_rows = task_.metrics->rows(segment_.other, segment_.part.first);
    } else {
      for (int n = -reach_; n < cells + reach_ + row_lag;
           ++n) {  // the loops look a few rings past those that count
        const int known = std::min(n, cells + reach_ - 1);
        metrics_[max_reach + n] =
            task_.metrics->at(segment_.other, segment_.part.first + known).template times<Real>(task_.dt);
        metrics_[max_reach + n].heat_kept = heat_kept_[known];
        rings_[max_reach + n] = segment_.ring(known);
      }
      line_.rings = &rings_[max_reach];
      line_.out = {nullptr, flow_.fields.stride, static_cast<long>(segment_.slices.bytes / sizeof(Real))};
      line_.metrics = &metrics_[max_reach];
    }
  }

  void count_corrected_cells() const {
    const Mask counts = lane_numbers() < real(flow_.fields.cells - line_.column);
    for (int n = 0; n < line_.cells; ++n)
      mark(task_.fluxes.corrected, n, static_cast<int>(sum_of(counts ? sweep_.gas.failed()(0, n) : Vec{})));
  }

  // Other threads may have other columns of ring n.
  void mark(std::vector<int>& counts, int n, int count) const {
    if (count == 0) return;
    int& sum = counts[D == radial ? flow_.ring_index(segment_.i(n), segment_.k(n)) : segment_.k(n)];
#pragma omp atomic
    sum += count;
  }

  const SweepTask& task_;
  const Flow& flow_;
  Segment<D> segment_;
  int reach_;
  Sweep<G, D> sweep_;
  Line<D> line_;
  Real* heat_kept_ = Rows<D>::in(task_.work.copies[0]).after(flow_.fluid_rows()).origin;
  std::array<Metric<Real>, D.packed ? 0 : row_vectors> metrics_;
  std::array<Real*, D.packed ? 0 : row_vectors> rings_{};
};

// Sweeps a segment in the `vectors` of its rings. Those are counted through all the layers, or all the
// annuli.
template <Direction Way, class G>
void sweep_segment(const SweepTask& task, G gas, const Slices& slices, const Halo& halo, int number,
                   Block vectors) {
  const auto sweep_as = [&]<Orientation D>() {
    const int in_ring = vectors_for(task.flow.fields.cells);
    Segment<D> segment(task.flow.fields, slices, halo, number);
    segment.other = vectors.first / in_ring;
    SegmentSweep<G, D> sweep(task, gas, segment);
    for (int other = segment.other; other * in_ring < vectors.last; ++other) {
      const Block mine =
          overlap({vectors.first - other * in_ring, vectors.last - other * in_ring}, {0, in_ring});
      sweep.advance(other, {mine.first * lanes, mine.last * lanes});
    }
  };
  if (vectors.size() == 0) return;
  task.flow.fields.cells == 1 ? sweep_as.template operator()<Orientation(Way, true)>()
                              : sweep_as.template operator()<Orientation(Way)>();
}

}  // namespace rapid::RAPID_VARIANT
