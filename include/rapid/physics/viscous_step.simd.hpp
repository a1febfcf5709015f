// One explicit step of viscosity, as fluxes through the faces, so that it conserves angular momentum and
// energy. Walls are free to slip, but carry the stress of the background's shear.
#pragma once

#include <algorithm>

#include "rapid/hydro/edge_rules.simd.hpp"
#include "rapid/hydro/metric.hpp"
#include "rapid/physics/operator.hpp"
#include "rapid/physics/stress.simd.hpp"
#include "rapid/physics/viscosity.hpp"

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

  // Fills the window with the motion of ring (i, k), ghost cells included.
  void load_motion(int i, int k) const {
    const int cells = flow.fields.cells;
    const int stride = flow.fields.stride;
    const long row = work.stride;
    const Background& background = flow.background(inside(across, i), inside(vertical, k));
    const std::array<Real, 3> unit{
        real(background.speed / background.radius),
        real(beyond(across, i, Boundary::reflecting) ? -background.speed : background.speed),
        real(beyond(vertical, k, Boundary::reflecting) ? -background.speed : background.speed)};
    const Real* q = stored(i, k);
    Real* u = motion(i, k);
    for (int j = 0; j < cells; j += lanes) {
      const Vec inverse_density = 1 / load(q + j);
      for (int c = 0; c < components; ++c)
        store(u + c * row + j, unit[c] * load(q + (momentum + c) * stride + j) * inverse_density);
      store(u + components * row + j, inverse_density);
    }
    const bool by_pressure = G::adiabatic && viscosity.follows_temperature;
    const G gas{real(flow.gas.gamma), 0};
    for (int j = 0; by_pressure && j < cells; j += lanes) {
      Real* inverse = u + components * row + j;
      store(inverse, 1 / gas.pressure(G::read(q + j, stride), load(inverse)));
    }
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
    const Background& lower = flow.background(i, k);
    const Background& upper = flow.background(D == across ? i + 1 : i, D == vertical ? k + 1 : k);
    const double radius =
        i < 0 || k < 0 ? upper.radius * upper.lever[D][inner] : lower.radius * lower.lever[D][outer];
    Face face{.per_length = {},
              .shear = {},
              .radius = real(radius),
              .curvature = {},
              .bend = real(0.5 * (lower.bend + upper.bend))};
    for (const Direction d : {across, vertical}) {
      face.per_length[d] = real(2 / (lower.length[d] + upper.length[d]));
      face.curvature[d] = real(0.5 * (lower.outward[d] + upper.outward[d]) / radius);
    }
    face.per_length[along] = real(lower.radius / (radius * lower.length[along]));
    if constexpr (D == along) {
      for (const Direction d : {across, vertical}) face.shear[d] = real(background_shear(flow, d, i, k));
    } else {
      face.shear[D] =
          real(radius * (upper.rotation / upper.radius - lower.rotation / lower.radius) * face.per_length[D]);
    }
    const Neighbourhood u{{motion(i - 1, k), motion(i, k), motion(i + 1, k)}, work.stride, layer()};
    const auto loop = face.bend != 0 ? face_stress<G, D, components == 3> : face_stress<G, D, false>;
    loop(u, face, D == along ? -lanes : 0, flow.fields.cells, stress);
  }

  // What a unit of stress on one face adds to each momentum and to the energy of ring (i, k).
  using Gains = std::array<Real, components + 1>;
  [[nodiscard]] Gains gains(Direction d, Side side, int i, int k) const {
    const Background& cell = flow.background(i, k);
    const int step = side == outer ? 1 : -1;
    const Background& next = flow.background(d == across ? i + step : i, d == vertical ? k + step : k);
    const double area = cell.area[d][side];
    const double nu = viscosity.at(d, side, i, k);
    const double gain =
        step * dt * nu * area * face_density(cell, next) / (cell.density * cell.speed * cell.length[d]);
    Gains gains;
    gains.fill(real(gain));
    gains[along] = real(gain * cell.lever[d][side]);
    if (components == 3 && d == across) gains[vertical] = real(gain * cell.vertical_lever(side));
    gains[components] = real(gain / cell.speed);
    return gains;
  }

  // The stress on the lower and upper faces of a ring's cells, by Direction and Side.
  using Faces = std::array<std::array<const Real*, 2>, 3>;

  void book_boundary(Direction d, Side side, int i, int k, const Real* stress) const {
    const int n = std::array{side == inner ? 0 : flow.fields.cells - 1, i, k}[d];
    if (!beyond(d, side == inner ? n - 1 : n + 1)) return;
    const Gains gain = gains(d, side, i, k);
    const auto total = [&](int row) {
      const Real* values = stress + row * work.stride;
      return gain[row] * (d == along ? values[n] : row_sum(values, flow.fields.cells));
    };
    Conserved gained{0, total(along)};
    if constexpr (G::adiabatic) gained[G::energy] = total(components);
    book_edge(flow, d, side, 0, i, to_amounts(flow, i, k, gained), -share);
  }

  template <bool Bent>
  RAPID_LOOP void update(int i, int k, const Faces stress) const {
    const Background& cell = flow.background(i, k);
    std::array<std::array<Gains, 2>, components> gain;
    std::array<Real, 3> heating{};  // the stress at each face works on the background's shear
    const double per_stress = 0.5 * dt * viscosity.at(along, inner, i, k) / cell.speed;
    for (int d = 0; d < components; ++d) {
      for (const Side side : {inner, outer}) {
        gain[d][side] = gains(Direction(d), side, i, k);
        book_boundary(Direction(d), side, i, k, stress[d][side]);
      }
      if (G::adiabatic && d != along)
        heating[d] = real(per_stress * background_shear(flow, Direction(d), i, k) / cell.speed);
    }
    for (int c = 0; seams.at(i) != nullptr && c < G::fields - 1; ++c) {
      const double total = row_sum(stress[across][inner] + c * work.stride, flow.fields.cells);
      seams.cross(i, k, momentum + c, share * gain[across][inner][c] * total);
    }
    // The normal stress along a curved grid line pulls towards its centre.
    const auto hoop = [&](Direction d) { return real(per_stress * cell.outward[d] / cell.radius); };
    const std::array<Real, 3> hoops{0, hoop(across), hoop(vertical)};
    const Real arch = real(per_stress * cell.bend);

    Real* ring = flow.fields.ring<Real>(i, k);
    const long row = work.stride;
    const long stride = flow.fields.stride;
    const bool radiates = G::adiabatic && !viscosity.heats;
    CellSum<G> radiated;
    for_ring(flow.fields.cells, [&](int j, Vec weight) {
      auto q = G::read(ring + j, stride);
      const auto old = q;
      const auto both_faces = [&](int d, int c = along) {
        return load(stress[d][inner] + c * row + j) + load(stress[d][outer] + c * row + j);
      };
#pragma GCC unroll 4
      for (int c = 0; c < G::fields - 1; ++c) {
        Vec change = c == across || (Bent && c == vertical) ? -hoops[c] * both_faces(along) : Vec{};
        if (Bent && c == across) change -= arch * both_faces(vertical, vertical);
        for (int d = 0; d < components; ++d) {
          if (c == components && d != along) change += heating[d] * both_faces(d);
          for (const Side side : {inner, outer})
            change += gain[d][side][c] * load(stress[d][side] + c * row + j);
        }
        q[momentum + c] += change;
      }
      if constexpr (G::adiabatic) {
        if (radiates) {
          const Vec unheated = old[G::energy] + (G::half_square(q) - G::half_square(old)) / q[density];
          radiated.energy.add(weight * (q[G::energy] - unheated));
          q[G::energy] = unheated;
        }
      }
      for (int f = momentum; f < G::fields; ++f) store(ring + f * stride + j, q[f]);
    });
    if (radiates) flow.ledger.book(flow.books.cooling, 0, i, radiated.amounts(flow, i, k), share);
    repeat_last_cell(ring, flow.fields);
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
        const bool curved = components == 3 && flow.background(i, k).bend != 0;
        curved ? update<true>(i, k, stress) : update<false>(i, k, stress);
      }
      finished(i);
    }
  }
};

}  // namespace rapid::RAPID_VARIANT
