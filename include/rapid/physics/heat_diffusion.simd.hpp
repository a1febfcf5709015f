// Flux-limited diffusion of heat in the plane of a flat disk, with Kley's (1989) limiter lambda:
//
//   Sigma c_v dT/dt = div(sqrt(2 pi) H K grad T),   K = 16 sigma lambda T^3 / (rho kappa).
//
// It takes one backward Euler step along the rings and one across them, so no step is too long for it. The
// unknowns are the heats that cross the faces, which keeps the energy however stiff the step is.
#pragma once

#include "rapid/mesh/columns.simd.hpp"
#include "rapid/physics/opacity.simd.hpp"
#include "rapid/physics/operator.hpp"

namespace rapid::RAPID_VARIANT {

// In code units.
struct HeatCell {
  Vec temperature;
  Vec extinction;  // rho kappa in the midplane
  Vec per_heat;    // the rise of the temperature
};

struct HeatFace {
  Vec per_distance;  // from centre to centre
  Vec resistivity;   // Omega distance / (16 sigma sqrt(2 pi) length dt)
};

// The difference of temperature that drives a unit of heat through a face.
RAPID_INLINE Vec heat_resistance(const HeatCell& a, const HeatCell& b, const HeatFace& face) {
  const Vec y = inverse_sqrt(real(0.5) * (a.temperature + b.temperature));
  const Vec extinction = real(0.5) * (a.extinction + b.extinction);
  // The limiter's R is this over the extinction.
  const Vec steepness = 4 * abs(a.temperature - b.temperature) * y * y * face.per_distance;
  const Mask thick = steepness <= 2 * extinction;
  const Vec root = sqrt(thick ? real(2.25) * extinction * extinction + real(2.5) * steepness * steepness
                              : extinction * (real(1.8) * steepness + real(0.81) * extinction));
  const Vec over_limiter = root + (thick ? real(1.5) * extinction : steepness + real(0.9) * extinction);
  const Vec cube = y * y * y;
  // The least keeps a closed ring's equations apart, and is too small to matter.
  return max(face.resistivity * over_limiter * cube * cube * y,
             real(single ? 1e-5 : 1e-12) * (a.per_heat + b.per_heat));
}

// The heat through a face is `heat`, plus `of_next` of that through the next face, plus `of_seam` of that
// which enters the line's first cell from its last.
struct Crossing {
  Vec heat, of_next, of_wrap;
};

// Solves a line in each lane. Then crossings[n].heat has gone from cell n to the next, or from the last to
// the first.
template <bool Periodic, class Faces>
RAPID_LOOP void conduct_heat(const HeatCell* cells, int count, Faces face, Crossing* crossings) {
  const int last = count - 1;
  Crossing now{Vec{}, Vec{}, splat(1)};
  Vec rest = splat(1);  // 1 - of_next, without the cancellation
  for (int n = 0; n < last; ++n) {
    const HeatCell& a = cells[n];
    const HeatCell& b = cells[n + 1];
    const Vec behind = heat_resistance(a, b, face(n)) + a.per_heat * rest;
    const Vec scale = 1 / (behind + b.per_heat);
    rest = min(behind * scale, splat(1));
    now.heat = (a.temperature - b.temperature + a.per_heat * now.heat) * scale;
    now.of_next = b.per_heat * scale;
    if constexpr (Periodic) now.of_wrap *= a.per_heat * scale;
    crossings[n] = now;
  }
  now = crossings[last] = {Vec{}, Vec{}, splat(1)};
  for (int n = last - 1; n >= 0; --n) {
    now.heat = crossings[n].heat += crossings[n].of_next * now.heat;
    if constexpr (Periodic) now.of_wrap = crossings[n].of_wrap += crossings[n].of_next * now.of_wrap;
  }
  if constexpr (Periodic) {
    const HeatCell& a = cells[last];
    const HeatCell& b = cells[0];
    const Crossing& before = crossings[last - 1];
    const Vec wrap = (a.temperature - b.temperature + a.per_heat * before.heat + b.per_heat * now.heat) /
                     (heat_resistance(a, b, face(last)) + a.per_heat * (1 - before.of_wrap) +
                      b.per_heat * (1 - now.of_wrap));
    for (int n = 0; n < count; ++n) crossings[n].heat += wrap * crossings[n].of_wrap;
  }
}

class HeatDiffusion {
 public:
  HeatDiffusion(const State& state, const RadiationSettings& radiation)
      : threads_(state.threads),
        cells_(state.flow.fields.cells),
        annuli_(state.flow.grid.cells(radial)),
        columns_(state.ranks, annuli_, vectors_for(cells_), sizeof(HeatCell) / sizeof(Vec), 0),
        spaces_(threads_, {std::vector<HeatCell>(cells_ + lanes),
                           std::vector<Crossing>(std::max(cells_, annuli_) + lanes)}) {
    const Flow& flow = state.flow;
    const auto face = [&](double radius, double distance, double length) {
      const double omega = mean_motion(flow.central_mass, radius);
      return Shape{1 / distance, omega * distance / (16 * radiation.stefan * std::sqrt(2 * pi) * length)};
    };
    for (int i = 0; i < annuli_; ++i) {
      const Background& ring = flow.background(i, 0);
      const double omega = mean_motion(flow.central_mass, ring.radius);
      rings_.push_back(
          {RingOpacity(radiation, ring, flow.central_mass), 2 * omega / (std::sqrt(2 * pi) * ring.speed),
           face(ring.radius, ring.length[azimuthal], ring.length[radial]),
           face(ring.radius * ring.lever[radial][outer], flow.background(i + 1, 0).radius - ring.radius,
                ring.length[azimuthal] * ring.area[radial][outer])});
    }
  }

  // Collective.
  void advance(Flow& flow, double span) {
    share_groups_among(threads_, flow.fields.owned, [&](Block group, int thread) {
      for (int i = group.first; i < group.last; ++i) describe(flow, i);
      if (cells_ > 1) conduct_azimuthally(flow, group, span, spaces_[thread]);
    });
    columns_.to_columns();
    share_among(threads_, columns_.own_chunks(),
                [&](int chunk, int thread) { conduct_radially(chunk, span, spaces_[thread]); });
    columns_.to_rings();
    share_among(threads_, flow.fields.owned, [&](int i, int /*thread*/) {
      const Heater heater(flow, i);
      for (int chunk = 0; chunk < columns_.chunks(); ++chunk) heater.add(chunk, columns_.at(chunk, i)[0]);
      repeat_last_cell(flow.fields.ring<Real>(i, 0), flow.fields);
    });
  }

 private:
  using G = Gas<2, true>;
  struct Shape {  // of a HeatFace, for a unit of time
    double per_distance, resistivity;
  };
  struct RingTerms {
    RingOpacity opacity;
    double extinction;  // for a unit of optical depth, at the background's temperature
    Shape azimuthal_face, outer_face;
  };
  struct Space {
    std::vector<HeatCell> line;
    std::vector<Crossing> crossings;
  };
  struct Heater {
    Heater() = default;
    Heater(const Flow& flow, int i)
        : energy(flow.fields.ring<Real>(i, 0) + G::energy * flow.fields.stride),
          unit(real(1 / (flow.background(i, 0).cell_mass() * std::pow(flow.background(i, 0).speed, 2)))) {}
    void add(int chunk, Vec heat) const {
      store(energy + chunk * lanes, load(energy + chunk * lanes) + unit * heat);
    }

    Real* energy = nullptr;
    Real unit = 0;
  };

  [[nodiscard]] HeatCell* cells_at(int chunk, int i) const {
    return reinterpret_cast<HeatCell*>(columns_.at(chunk, i));
  }

  RAPID_LOOP void describe(const Flow& flow, int i) const {
    const Background& background = flow.background(i, 0);
    const RingTerms terms = rings_[i];
    const G gas{real(flow.gas.gamma), 0};
    const Real temperature = real(background.speed * background.speed);
    const Real per_heat = real((flow.gas.gamma - 1) / background.cell_mass());
    const Real* ring = flow.fields.ring<Real>(i, 0);
    for (int chunk = 0; chunk < columns_.chunks(); ++chunk) {
      const auto q = G::read(ring + chunk * lanes, flow.fields.stride);
      const Vec inverse_density = 1 / q[density];
      const Vec stored = RingOpacity::temperature(gas, q, inverse_density);
      Vec outside{};
      const Vec depth = terms.opacity.optical_depth(q[density], stored, outside);
      *cells_at(chunk, i) = {temperature * stored, real(terms.extinction) * depth * inverse_sqrt(stored),
                             per_heat * inverse_density};
    }
  }

  RAPID_LOOP void conduct_azimuthally(const Flow& flow, Block group, double span, Space& space) const {
    const auto ring = [&](int lane) { return std::min(lane, group.size() - 1); };
    HeatFace face{};
    std::array<Heater, lanes> heaters;
    for (int lane = 0; lane < lanes; ++lane) {
      const int i = group.first + ring(lane);
      face.per_distance[lane] = real(rings_[i].azimuthal_face.per_distance);
      face.resistivity[lane] = real(rings_[i].azimuthal_face.resistivity / span);
      heaters[lane] = Heater(flow, i);
    }
    for (int chunk = 0; chunk < columns_.chunks(); ++chunk) {
      const HeatCell* cells = cells_at(chunk, group.first);
      HeatCell* line = &space.line[chunk * lanes];
      for (const auto part : {&HeatCell::temperature, &HeatCell::extinction, &HeatCell::per_heat})
        transpose([&](int lane) { return cells[ring(lane)].*part; },
                  [&](int j, Vec values) { line[j].*part = values; });
    }
    const Crossing* crossings = space.crossings.data();
    conduct_heat<true>(
        space.line.data(), cells_, [face](int /*j*/) { return face; }, space.crossings.data());
    const auto gain = [&](int j) { return crossings[j == 0 ? cells_ - 1 : j - 1].heat - crossings[j].heat; };
    for (int chunk = 0; chunk < columns_.chunks(); ++chunk) {
      HeatCell* cells = cells_at(chunk, group.first);
      transpose([&](int j) { return gain(std::min(chunk * lanes + j, cells_ - 1)); },
                [&](int lane, Vec heat) {
                  if (lane >= group.size()) return;
                  heaters[lane].add(chunk, heat);
                  cells[lane].temperature += heat * cells[lane].per_heat;
                });
    }
  }

  // No heat crosses the grid's edges. Leaves what each cell gains in the place of its temperature.
  void conduct_radially(int chunk, double span, Space& space) const {
    auto* cells = reinterpret_cast<HeatCell*>(columns_.column(chunk));
    const auto face = [rings = rings_.data(), rate = 1 / span](int i) {
      return HeatFace{splat(rings[i].outer_face.per_distance), splat(rings[i].outer_face.resistivity * rate)};
    };
    conduct_heat<false>(cells, annuli_, face, space.crossings.data());
    Vec entering{};
    for (int i = 0; i < annuli_; ++i) {
      cells[i].temperature = entering - space.crossings[i].heat;
      entering = space.crossings[i].heat;
    }
  }

  int threads_, cells_, annuli_;
  Columns columns_;
  std::vector<Space> spaces_;  // by thread
  std::vector<RingTerms> rings_;
};

}  // namespace rapid::RAPID_VARIANT
