// The loops that take the gas of one line through the predictor and the corrector of
// scheme/midpoint.simd.hpp. sweep.simd.hpp calls them in order.
#pragma once

#include "rapid/hydro/line.simd.hpp"
#include "rapid/scheme/drag.simd.hpp"
#include "rapid/scheme/midpoint.simd.hpp"
#include "rapid/scheme/positivity.simd.hpp"

namespace rapid::RAPID_VARIANT {

// Where the gas's predictor meets the dust. Before it, the dust has summed its `load`: the mass that drag
// will bring to the gas's velocity in half a step, and that mass's momentum. The predictor leaves what the
// dust needs of its result.
template <Orientation D>
struct Mixture {
  Rows<D> rows{};  // none without dust

  [[nodiscard]] bool holds_dust() const { return rows.origin != nullptr; }
  void set_load(long n, Vec mass, Vec its_momentum) const { rows.set(n, std::array{mass, its_momentum}); }
  void add_load(long n, Vec mass, Vec speed) const {
    set_load(n, rows(0, n) + mass, rows(1, n) + mass * speed);
  }
  [[nodiscard]] Vec density(long n) const { return rows(2, n); }
  [[nodiscard]] Vec velocity(long n) const { return rows(3, n); }
  [[nodiscard]] Vec epstein(long n) const { return rows(4, n); }

  template <class G>
  RAPID_INLINE void drag(G gas, long n, typename G::Cell& q) const {
    const Vec rho = q[Layout::density];
    const Vec factor = epstein_factor(gas, q, 1 / rho);
    rows.after(2).set(n, std::array{rho, drag_in_half_step<D, G>(q, rows(0, n), rows(1, n)), factor});
  }
};

// A sweep's constants, and its rows as workspace.hpp draws them.
template <class G, Orientation D>
struct GasSweep {
  GasSweep(const Flow& flow, G equation_of_state, Rows<D> rows)
      : gas(equation_of_state),
        positivity(flow.gas),
        turns_by_source(flow.scheme.turns_by_source()),
        orbits(flow.orbits()),
        cools(G::adiabatic && flow.cools()),
        scratch(rows) {}

  G gas;
  Positivity positivity;
  bool turns_by_source, orbits, cools;
  Rows<D> scratch;
  Mixture<D> mixture{};

  static constexpr GasRows row{G::fields};
  [[nodiscard]] Rows<D> old_state() const { return scratch; }
  [[nodiscard]] Rows<D> half_state() const { return scratch.lagged(); }
  [[nodiscard]] Rows<D> flux() const { return scratch.lagged().lagged(); }
  [[nodiscard]] Rows<D> saved() const { return flux().after(G::fields); }  // what the corrector overwrote
  [[nodiscard]] Rows<D> source() const { return scratch.after(row.source); }
  [[nodiscard]] Rows<D> indicator() const { return scratch.after(row.indicator); }
  [[nodiscard]] Rows<D> old_coriolis() const { return scratch.after(row.coriolis); }
  [[nodiscard]] Rows<D> half_coriolis() const { return old_coriolis().lagged(); }
  [[nodiscard]] Rows<D> temperature() const { return scratch.after(row.temperature); }
  [[nodiscard]] Rows<D> failed() const { return scratch.after(row.failed); }
  [[nodiscard]] Rows<D> old_density() const { return scratch.after(row.old_density); }
  [[nodiscard]] Rows<D> spare() const { return scratch.after(row.spare); }
};

// Keeps what the fluxes and the sources of the state `q` in cell n are made from.
template <class Scheme, class G, Orientation D>
RAPID_INLINE void prepare_cell(const GasSweep<G, D>& sweep, const Line<D>& line, long n,
                               const typename G::Cell& q, const typename G::Scales& scales, Rows<D> prepared,
                               Rows<D> coriolis) {
  const auto& metric = line.metric(n);
  if constexpr (D != azimuthal) {
    const auto gain = sources<D>(sweep.gas, metric, q, scales[0]);
    for_sources<D, G>(sweep.turns_by_source, [&](int f) { sweep.source().set(f, n, gain[f]); });
    if constexpr (D == radial) coriolis.set(0, n, metric.coriolis * q[momentum + azimuthal]);
  }
  prepared.set(n, Scheme::template prepare<D>(sweep.gas, q, scales, metric.drift));
}

// What acts on cell n, from the fluxes through its faces and from what `prepare_cell` kept last.
template <class Scheme, class G, Orientation D>
RAPID_INLINE Forcing<G> forcing(Scheme scheme, const GasSweep<G, D>& sweep, const Line<D>& line, long n,
                                const typename G::Cell& lower, const typename G::Cell& upper,
                                Rows<D> coriolis) {
  const auto& metric = line.metric(n);
  return {net_inflow<D>(metric, lower, upper), cell_at<G>(sweep.source(), n), sweep.turns_by_source,
          D == radial ? scheme.coriolis_excess(coriolis.around(n), metric.coriolis, line(density, n)) : Vec{},
          Scheme::exact_epicycles};
}

// Prepares the old state, and finds the smoothness indicator of each face.
template <class Scheme, class G, Orientation D>
RAPID_LOOP void prepare_old_state(const GasSweep<G, D> sweep, const Line<D> line) {
  constexpr int reach = Reach(Scheme{}, D).old_state;
  std::array<Previous<D, Probe<G>::size>, 3> previous{};
  const auto scales_of = [&](long n) { return sweep.gas.scales(cell_at<G>(line, n)); };
  for_cells_pipelined<D, G::adiabatic ? 2 : 3>(
      line.first(reach), line.last(reach), scales_of, [&](long n, const auto& scales) {
        const auto q = cell_at<G>(line, n);
        prepare_cell<Scheme>(sweep, line, n, q, scales, sweep.old_state(), sweep.old_coriolis());
        const auto now = join(q, std::array{scales[0], G::adiabatic ? 1 / q.back() : scales[0]});
        const auto upper = previous[2](now);
        const auto lower = previous[1](upper);
        const auto first = previous[0](lower);
        const std::array<Probe<G>, 4> cells{{{first}, {lower}, {upper}, {now}}};
        sweep.indicator().set(0, n - 2, Scheme::template smoothness_indicator<G>(cells));
        if (G::adiabatic && sweep.cools)
          sweep.temperature().set(0, n, sweep.gas.pressure(q, scales[0]) * scales[0]);
      });
}

// Advances half a step, and prepares the result. The `Stiff` terms are cooling and the drag of dust.
template <bool Stiff, class Scheme, class G, Orientation D>
RAPID_LOOP void predict(const Scheme scheme, const GasSweep<G, D> sweep, const Line<D> line) {
  Previous<D, G::fields> lower_flux;
  const auto advance = [&](long n) {
    const auto flux = scheme.template predictor_flux<D>(sweep.gas, sweep.old_state().around(n), line.face(n),
                                                        sweep.indicator()(0, n));
    auto half = predictor<D>(line.metric(n), cell_at<G>(line, n),
                             forcing(scheme, sweep, line, n, lower_flux(flux), flux, sweep.old_coriolis()));
    if constexpr (Stiff && G::adiabatic) {
      if (sweep.cools) cool_in_half_step(sweep.gas, line.metric(n), sweep.temperature()(0, n), half);
    }
    if (Stiff && sweep.mixture.holds_dust()) sweep.mixture.drag(sweep.gas, n, half);
    return join(half, sweep.gas.scales(half));
  };
  const auto prepare = [&](long n, const auto& advanced) {
    const auto half = part_of<0, G::fields>(advanced);
    const auto scales = part_of<G::fields, std::tuple_size_v<typename G::Scales>>(advanced);
    prepare_cell<Scheme>(sweep, line, n, half, scales, sweep.half_state(), sweep.half_coriolis());
    line.prefetch(0, G::fields, n);
  };
  constexpr int reach = Reach(Scheme{}, D).half_step;
  constexpr int ahead = Scheme::predictor_reach > 1 || G::adiabatic ? 1 : 2;  // as far as the registers allow
  for_cells_pipelined<D, ahead>(line.first(reach) - 1, line.last(reach), advance, prepare);
}

template <class Scheme, class G, Orientation D>
RAPID_LOOP void find_corrector_fluxes(const Scheme scheme, const GasSweep<G, D> sweep, const Line<D> line) {
  for_cells<D>(line.first(correction_rounds) - 1, line.last(correction_rounds), [&](long n) {
    const auto indicator = sweep.indicator().around(n);
    const Vec largest = max(max(indicator(0, -1), indicator(0, 1)), indicator(0, 0));
    sweep.flux().set(
        n, scheme.template corrector_flux<D>(sweep.gas, sweep.half_state().around(n), line.face(n), largest));
  });
}

// The full step, from the old state to `line.out`. Returns whether it fails in any cell within `margin` of
// the line. With `mark`, it adds those cells to `sweep.failed()`.
template <class Scheme, class G, Orientation D>
RAPID_LOOP bool correct(const Scheme scheme, const GasSweep<G, D> sweep, const Line<D> line, int margin,
                        bool mark) {
  Vec any_failed{};
  Previous<D, G::fields> lower_flux{
      cell_at<G>(sweep.flux(), first_vector<D>(line.first(margin)) - cells_in_vector<D>)};
  for_cells<D>(line.first(margin), line.last(margin), [&](long n) {
    const auto flux = cell_at<G>(sweep.flux(), n);
    const auto old = cell_at<G>(line, n);
    const auto q = corrector<D>(
        line.metric(n), old, forcing(scheme, sweep, line, n, lower_flux(flux), flux, sweep.half_coriolis()));
    if constexpr (!D.packed) sweep.saved().set(n, old);
    if (n >= 0 && n < line.cells) G::write(line.out.at(0, n), line.out.stride, q);

    Vec failed = sweep.positivity.fails(sweep.gas, old, q);
    if (D.packed && (n < 0 || n + lanes > line.cells)) {  // some lanes lie beyond the margin
      const Vec cell = lane_numbers() + static_cast<Real>(n);
      failed = cell >= real(-margin) ? (cell < real(line.cells + margin) ? failed : Vec{}) : Vec{};
    }
    if (mark) sweep.failed().set(0, n, max(failed, sweep.failed()(0, n)));
    any_failed += failed;
  });
  return any_positive(any_failed);
}

}  // namespace rapid::RAPID_VARIANT
