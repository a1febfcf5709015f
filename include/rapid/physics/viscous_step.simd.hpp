// One explicit step of viscosity, as fluxes through the faces, so that it conserves angular momentum and
// energy. Walls are free to slip, but carry the stress of the background's shear.
#pragma once

#include <algorithm>

#include "rapid/hydro/edge_rules.simd.hpp"
#include "rapid/physics/operator.hpp"
#include "rapid/physics/viscous_geometry.simd.hpp"

namespace rapid::RAPID_VARIANT {

template <class G>
struct ViscousStep {
  static constexpr int components = G::components;
  Flow& flow;
  const Solver& solver;
  const Viscosity& viscosity;
  const Workspace& work;
  const ViscousWindow& window;
  Block block;
  double dt;
  double share;  // of what it books: Heun's method keeps half of each of its two steps
  Seams seams;

  [[nodiscard]] long layer() const { return long{work.stride} * (components + 1); }
  [[nodiscard]] Real* rows(const Buffer& buffer, int ring = 0) const {
    return reinterpret_cast<Real*>(buffer.data()) + ring * layer() + ring_margin;
  }
  [[nodiscard]] Real* motion(int i, int k) const { return rows(window.motion[(i + 3) % 3], k + 1); }
  [[nodiscard]] bool beyond(Direction d, int n) const {
    return flow.boundaries[d][inner] != Boundary::periodic && (n < 0 || n >= flow.grid.cells(d));
  }
  [[nodiscard]] bool beyond(Direction d, int n, Boundary kind) const {
    return beyond(d, n) && flow.boundaries[d][n < 0 ? inner : outer] == kind;
  }
  [[nodiscard]] bool held(Direction d, int n) const {
    return beyond(d, n) && holds_gas(flow.boundaries[d][n < 0 ? inner : outer]);
  }
  // The real cell that stands in for index n.
  [[nodiscard]] int inside(Direction d, int n) const {
    const int cells = flow.grid.cells(d);
    return beyond(d, n) ? std::clamp(n, 0, cells - 1) : (n + cells) % cells;
  }

  // Across a periodic boundary the annuli keep their numbers, since the halo has them.
  [[nodiscard]] int annulus(int i) const { return beyond(across, i) ? inside(across, i) : i; }

  // The old state of ring (i, k), or of the one that a ghost ring copies.
  [[nodiscard]] const Real* stored(int i, int k) const {
    const int z = inside(vertical, k);
    if (const Side side = i < 0 ? inner : outer;
        beyond(across, i) && flow.boundaries.has_rules(across, side, 0))
      return work.ghosts.ring<Real>(side, z);
    if (held(across, i)) return solver.held[across].ring<Real>(i < 0 ? inner : outer, z);
    const int r = annulus(i);
    if (held(vertical, k)) return solver.held[vertical].ring<Real>(r, k < 0 ? inner : outer);
    if (block.holds(r)) return flow.fields.ring<Real>(r, z);
    return reinterpret_cast<const Real*>((r < block.first ? work.annuli.before(-1) : work.annuli.after(0)) +
                                         z * flow.fields.ring_bytes());
  }

  // Calls set(row, j, vector) with the motion of ring (i, k), as a Neighbourhood has it.
  template <class Set>
  RAPID_INLINE std::array<Real, 3> find_motion(int i, int k, int cells, Set set) const {
    const int stride = flow.fields.stride;
    const Background& background = flow.background(inside(across, i), inside(vertical, k));
    const std::array<Real, 3> unit{
        real(background.speed / background.radius),
        real(beyond(across, i, Boundary::reflecting) ? -background.speed : background.speed),
        real(beyond(vertical, k, Boundary::reflecting) ? -background.speed : background.speed)};
    const Real* ring = stored(i, k);
    const bool by_pressure = G::adiabatic && viscosity.follows_temperature;
    const G gas{real(flow.gas.gamma), 0};
    for (int j = 0; j < cells; j += lanes) {
      const auto q = G::read(ring + j, stride);
      const Vec inverse_density = 1 / q[density];
      for (int c = 0; c < components; ++c) set(c, j, unit[c] * q[momentum + c] * inverse_density);
      set(components, j, by_pressure ? 1 / gas.pressure(q, inverse_density) : inverse_density);
    }
    return unit;
  }

  // Fills the window with that, ghost cells included.
  void load_motion(int i, int k) const {
    const int cells = flow.fields.cells;
    const long row = work.stride;
    Real* u = motion(i, k);
    const auto unit =
        find_motion(i, k, cells, [=](int c, int j, Vec value) { store(u + c * row + j, value); });
    for (const int j : {-1, cells}) {
      for (int c = 0; c <= components; ++c) u[c * row + j] = u[c * row + inside(along, j)];
      if (beyond(along, j, Boundary::reflecting)) u[j] = -u[j];
      if (held(along, j)) {
        const Fields& sides = solver.held[along];
        const Real* ghost = sides.ring<Real>(annulus(i), inside(vertical, k)) + (j < 0 ? inner : outer);
        u[components * row + j] = 1 / ghost[density];
        for (int c = 0; c < components; ++c)
          u[c * row + j] = unit[c] * ghost[(momentum + c) * sides.stride] / ghost[density];
      }
    }
  }

  void load_annulus(int i) const {
    const int ghosts = components == 3 ? 1 : 0;
    for (int k = -ghosts; k < flow.fields.layers + ghosts; ++k) load_motion(i, k);
  }

  // Finds the stress on the upper faces of ring (i, k).
  template <Direction D>
  void find_stress(int i, int k, Real* stress) const {
    const auto face_at = [face = upper_face(flow, D, i, k)](int /*j*/) -> const Face<Real>& { return face; };
    const Neighbourhood<false> u{{motion(i - 1, k), motion(i, k), motion(i + 1, k)}, work.stride, layer()};
    const auto loop = face_at(0).bend != 0 ? face_stress<G, D, components == 3, false, decltype(face_at)>
                                           : face_stress<G, D, false, false, decltype(face_at)>;
    loop(u, face_at, D == along ? -lanes : 0, flow.fields.cells, stress);
  }

  // Books what the stress on one face of ring (i, k), whose rows lie `stride` apart, takes through a boundary
  // or a seam.
  void book_face(Direction d, Side side, int i, int k, const Real* stress, long stride) const {
    const int n = std::array{side == inner ? 0 : flow.fields.cells - 1, i, k}[d];
    const bool seam = d == across && side == inner && seams.at(i) != nullptr;
    if (!seam && !beyond(d, side == inner ? n - 1 : n + 1)) return;
    const auto gains = stress_gains<components>(flow, viscosity, d, side, i, k);
    Conserved gained{};
    for (int c = 0; c < G::fields - 1; ++c) {
      const Real* values = stress + c * stride;
      gained[momentum + c] =
          real(dt) * (gains[c] * (d == along ? values[n] : row_sum(values, flow.fields.cells)));
      if (seam) seams.cross(i, k, momentum + c, share * gained[momentum + c]);
    }
    if (!seam) book_edge(flow, d, side, 0, i, to_amounts(flow, i, k, gained), -share);
  }

  // Adds dt change(j, c) to each field momentum + c of ring (i, k).
  template <class Change>
  RAPID_INLINE void apply(int i, int k, int cells, Change change) const {
    Real* ring = flow.fields.ring<Real>(i, k);
    const long stride = flow.fields.stride;
    const bool radiates = G::adiabatic && !viscosity.heats;
    const bool orbits = flow.central_mass > 0;
    const Real span = real(dt);
    CellSum<G> radiated;
    for_ring(cells, [&](int j, Vec weight) {
      auto q = G::read(ring + j, stride);
      const auto old = q;
#pragma GCC unroll 4
      for (int c = 0; c < G::fields - 1; ++c) q[momentum + c] += span * change(j, c);
      if constexpr (G::adiabatic) {
        const Vec hypersonic = G::hypersonic(q);
        if (radiates || (orbits && any_positive(hypersonic))) {
          const Vec unheated = old[G::energy] + (G::half_square(q) - G::half_square(old)) / q[density];
          if (radiates) radiated.energy.add(weight * (q[G::energy] - unheated));
          // Friction cannot cool, whatever the error of the kinetic energy (see hypersonic.simd.hpp).
          q[G::energy] = radiates ? unheated : hypersonic > 0 ? max(q[G::energy], unheated) : q[G::energy];
        }
      }
      for (int f = momentum; f < G::fields; ++f) store(ring + f * stride + j, q[f]);
    });
    if (radiates) flow.ledger.book(flow.books.cooling, 0, i, radiated.amounts(flow, i, k), share);
  }

  template <bool Bent>
  RAPID_LOOP void update(int i, int k, const Faces stress) const {
    const auto weights = stress_weights<components>(flow, viscosity, i, k);
    const long row = work.stride;
    apply(i, k, flow.fields.cells,
          [&](int j, int c) { return viscous_change<Bent>(weights, stress, row, j, c); });
    repeat_last_cell(flow.fields.ring<Real>(i, k), flow.fields);
  }

  // Rolls through the block. The window holds the old motion, so each annulus is updated in place.
  void run(const Finished& finished) const {
    const int layers = flow.fields.layers;
    const auto across_faces = [&](int i, int k) { return rows(window.stress_across[(i + 2) % 2], k); };
    const auto vertical_faces = [&](int k) { return rows(window.stress_vertical[(k + 2) % 2]); };
    Real* along_faces = rows(window.stress_along);
    load_annulus(block.first - 1);
    for (int i = block.first - 1; i < block.last; ++i) {
      load_annulus(i + 1);
      for (int k = 0; k < layers; ++k) find_stress<across>(i, k, across_faces(i, k));
      if (i < block.first) continue;
      if constexpr (components == 3) find_stress<vertical>(i, -1, vertical_faces(-1));
      for (int k = 0; k < layers; ++k) {
        if constexpr (components == 3) find_stress<vertical>(i, k, vertical_faces(k));
        find_stress<along>(i, k, along_faces);
        const Faces stress{{{along_faces - 1, along_faces},
                            {across_faces(i - 1, k), across_faces(i, k)},
                            {vertical_faces(k - 1), vertical_faces(k)}}};
        for (int d = 0; d < components; ++d) {
          for (const Side side : {inner, outer})
            book_face(Direction(d), side, i, k, stress[d][side], work.stride);
        }
        const bool curved = components == 3 && flow.background(i, k).bend != 0;
        curved ? update<true>(i, k, stress) : update<false>(i, k, stress);
      }
      finished({i, i + 1});
    }
  }
};

}  // namespace rapid::RAPID_VARIANT
