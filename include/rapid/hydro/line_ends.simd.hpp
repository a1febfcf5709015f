// Where a line meets a boundary or a level interface: its ghost cells, and the fluxes through those faces.
#pragma once

#include <span>
#include <type_traits>

#include "rapid/hydro/flux_register.hpp"
#include "rapid/hydro/line.simd.hpp"
#include "rapid/state/ghosts.simd.hpp"

namespace rapid::RAPID_VARIANT {

// Fills those of the `reach` cells beyond each end that lie beyond a boundary.
template <Orientation D>
void fill_ghost_cells(const Flow& flow, Line<D>& line, EdgePlace place, int reach) {
  using T = std::conditional_t<D.packed, Real, Vec>;
  for (const Side side : {inner, outer}) {
    LineEnd& end = line.ends[side];
    if (end.kind == Boundary::periodic) continue;
    place.side = side;
    const int depth = reach - (side == inner ? -1 - end.face : end.face + 1 - line.cells);
    end.held = splat(fill_ghosts<T>(flow, place, depth, [&](int f, int beyond) -> T& {
      return *reinterpret_cast<T*>(line.old(f, end.ghost(side, beyond)));
    }));
  }
}

// Gives the line's ends the kinds that they have for one fluid.
template <Orientation D>
void set_kinds(const Flow& flow, int fluid, Line<D>& line) {
  for (const Side side : {inner, outer}) {
    if (line.ends[side].kind != Boundary::periodic)
      line.ends[side].kind = flow.boundaries.kind(D, side, fluid);
  }
}

// Nothing but pressure crosses a wall, and nothing enters through an outflow boundary.
template <class G, Orientation D>
void seal_boundaries(const Line<D>& line, const Rows<D> flux, bool has_pressure = true) {
  for (const Side side : {inner, outer}) {
    const LineEnd& end = line.ends[side];
    if (end.kind != Boundary::reflecting && end.kind != Boundary::outflow) continue;
    const Vec outward = flux(density, end.face) * real(side == outer ? 1 : -1);
    Vec open = end.kind == Boundary::outflow ? (outward < 0 ? end.held : splat(1)) : Vec{};
    if constexpr (D.packed) open = lane_numbers() > 0 ? splat(1) : open;
    for (int f = 0; f < G::fields; ++f) {
      if (f != momentum + D || !has_pressure) flux.set(f, end.face, open * flux(f, end.face));
    }
  }
}

// The faces of a line whose fluxes go into a FluxRegister. Of a packed line, only the first lane counts
// there.
template <Orientation D>
class RegisteredFaces {
 public:
  // The line's boundaries, if it has any.
  RegisteredFaces(const Fields& fields, const FluxRegister& fluxes, int layer, const Line<D>& line)
      : stride_(fields.stride) {
    for (const Side side : {inner, outer}) {
      if (line.borders(side)) add(side == inner ? 0 : line.cells - 1, side, fluxes.gains<Real>(side, layer));
    }
  }
  void add(int cell, Side side, Real* gains) { faces_[count_++] = {cell, side, gains}; }

  // The doubled fluxes are those of a fluid of the kind F, whose fields begin at `first`.
  template <class F>
  void note(const Line<D>& line, Rows<D> flux, int first) const {
    for (const Face& face : std::span(faces_.data(), count_)) {
      const typename F::Cell none{};
      auto gain = face.side == inner
                      ? net_inflow<D>(line.metric(face.cell), cell_at<F>(flux, face.cell - 1), none)
                      : net_inflow<D>(line.metric(face.cell), none, cell_at<F>(flux, face.cell));
      for (Vec& value : gain) value *= real(0.5);
      F::write(face.gains + first * stride_ + line.column, stride_, gain);
    }
  }
  // A tracer is read back only at a level interface, which is an inner face.
  void note_tracer(const Line<D>& line, Rows<D> flux, int row) const {
    for (const Face& face : std::span(faces_.data(), count_))
      store(face.gains + row * stride_ + line.column,
            line.metric(face.cell).face[inner][density] * flux(0, face.cell - 1));
  }

 private:
  struct Face {
    int cell;
    Side side;
    Real* gains;
  };
  long stride_;
  std::array<Face, 4> faces_{};
  std::size_t count_ = 0;
};

}  // namespace rapid::RAPID_VARIANT
