// One sweep of one line, in any direction: its gas, tracers and dust, in order.
#pragma once

#include <optional>

#include "rapid/hydro/corrections.simd.hpp"
#include "rapid/hydro/dust.simd.hpp"
#include "rapid/hydro/tracers.simd.hpp"

namespace rapid::RAPID_VARIANT {

// Returns whether any cell took the first-order flux correction; `sweep.failed()` then marks them.
template <class Scheme, class G, Orientation D>
bool sweep_gas(Scheme scheme, const GasSweep<G, D>& sweep, const Line<D>& line) {
  prepare_old_state<Scheme>(sweep, line);
  if (sweep.cools || sweep.mixture.holds_dust()) {
    predict<true>(scheme, sweep, line);
  } else {
    predict<false>(scheme, sweep, line);
  }
  find_corrector_fluxes(scheme, sweep, line);
  seal_boundaries<G>(line, sweep.flux());
  const bool fails = correct(scheme, sweep, line, correction_rounds, false);
  if (fails) correct_to_first_order(scheme, sweep, line);
  if (sweep.orbits) keep_heat(sweep, line);
  return fails;
}

template <class G, Orientation D>
struct Sweep {
  Sweep(const Flow& its_flow, G equation_of_state, const Workspace& work)
      : flow(its_flow), gas(flow, equation_of_state, Rows<D>::in(work.gas)) {
    if (flow.species() > 0) gas.mixture = dust.emplace(flow, equation_of_state, work.dust).mixture();
  }

  const Flow& flow;
  GasSweep<G, D> gas;
  std::optional<DustSweep<G, D>> dust;
  bool low_dust = false;  // some may have fallen below its floor

  // The line's ghost cells must be filled. Returns what `sweep_gas` does.
  bool advance(Line<D>& line, const RegisteredFaces<D>& faces) {
    const auto move_with_tracers = [&]<class F>(F /*kind*/, const Fluid& fluid, Rows<D> flux, auto move) {
      keep_density(line, fluid, gas.old_density());
      const bool flagged = move();
      faces.template note<F>(line, flux, fluid.first);
      for (int f = F::fields; f < fluid.layout.count(); ++f)
        faces.note_tracer(line, carry(line, fluid.first + f, real(0.5), flux), fluid.first + f);
      return flagged;
    };
    if (dust) predict_dust(*dust, line);
    const bool corrected = move_with_tracers(G{}, flow.fluids[0], gas.flux(), [&] {
      return with_scheme(flow, [&](auto scheme) { return sweep_gas(scheme, gas, line); });
    });
    if (!dust) return corrected;
    for (int s = 0; s < flow.species(); ++s) {
      set_kinds(flow, 1 + s, line);
      low_dust |= move_with_tracers(typename DustSweep<G, D>::Dust{}, flow.fluids[1 + s], dust->flux(),
                                    [&] { return move_dust(*dust, line, s, gas.flux()); });
    }
    set_kinds(flow, 0, line);
    apply_drag(*dust, line);
    return corrected;
  }

  // One tracer of the fluid whose density was kept last.
  Rows<D> carry(const Line<D>& line, int row, Real scale, Rows<D> mass_flux) const {
    return with_scheme(flow, [&]<class Scheme>(Scheme /*scheme*/) {
      return carry_tracer<Scheme>(line, row, scale, mass_flux, gas.old_density(), gas.spare());
    });
  }
};

}  // namespace rapid::RAPID_VARIANT
