// Orbital advection moves a ring by many cells in a step, so a band cannot take its neighbour's edge from an
// interpolation in time. Instead both advance the annuli around their seam, from the same state:
//
//                      inner band      seam      outer band
//   one long step          . . . | o o o | x x x   x x x x
//   two short steps    x x x x x   x x x | o o o | . . .          x is kept, o is thrown away
//
// Then the first ring of the outer band is given what the short steps brought through the seam, in place of
// what the long one did (Berger & Colella 1989). That is summed over the ring, so it needs no shift.
#include "rapid/step/local_steps.hpp"

#include <algorithm>
#include <cmath>

#include "rapid/hydro/floors.hpp"
#include "rapid/hydro/refluxing.hpp"
#include "rapid/physics/gravity.hpp"
#include "rapid/step/bands.hpp"
#include "rapid/step/lending.hpp"

namespace rapid {
namespace {

// A band whose Courant number grows by more than this factor during a cycle, or to `highest_courant`, takes
// more steps.
constexpr double tolerated_growth = 1.1;
constexpr double highest_courant = 0.95;
// A request to stop waits for the cycle's end, where a checkpoint can be written, unless the cycle has taken
// this many times the double sweeps that were planned.
constexpr long most_overrun = 4;

enum class Move { keep, swap, restore };

struct Cycle {
  State& state;
  Driver& driver;
  const StepPlan& plan;
  const std::vector<Band>& bands;  // from the outside in: seam n lies between the levels n and n + 1
  std::vector<Overlap>& overlaps;
  const CycleWatch& watch;
  long sweeps = 0;  // double sweeps so far, of all the bands
  CycleEnd end = CycleEnd::complete;

  [[nodiscard]] Block mine(int level) const { return bands[level].blocks[state.ranks.rank]; }

  // Moves one side of the overlap around seam n between the flow and its copy.
  void move(Move how, int n, Side side) const {
    const auto apply = [how](auto* live, auto* copy, std::size_t count) {
      if (how == Move::swap) std::swap_ranges(live, live + count, copy);
      if (how == Move::keep) std::copy_n(live, count, copy);
      if (how == Move::restore) std::copy_n(copy, count, live);
    };
    const Fields& fields = state.flow.fields;
    Solver& solver = driver.solver();
    Overlap& copy = overlaps[n];
    const int first = copy.seam.annulus - band_overlap;
    const Block annuli = overlap(Block{first, first + 2 * band_overlap}.share(side, 2), mine(n));
    for (int i = annuli.first; i < annuli.last; ++i) {
      const std::size_t place = i - first;
      apply(fields.annulus(i), copy.annuli.data() + place * fields.annulus_bytes(), fields.annulus_bytes());
      apply(&state.flow.ledger.row(i), &copy.ledger_rows[place], 1);
      apply(&solver.motions[solver.ring_index(i, 0)], &copy.motions[place * fields.layers], fields.layers);
    }
  }

  void match_fluxes(Seam& seam) const {
    Flow& flow = state.flow;
    driver.kernels().without_denormals([&] {
      for (int k = 0; k < flow.fields.layers; ++k) {
        for (const Fluid& fluid : flow.fluids)
          spread_over_ring(flow, fluid, seam.annulus, k, &seam.gains[k * seam.fields + fluid.first]);
        apply_dust_floors(flow, seam.annulus, k);
      }
      driver.survey_annuli(state, {seam.annulus, seam.annulus + 1});
    });
  }

  // The bodies are looked at ahead from the start of the cycle. Times count from there too.
  [[nodiscard]] StepPlan plan_between(double start, double span) const {
    StepPlan part{plan.time + start, span, plan.frame_rate, plan_step(state.planets, start).end,
                  plan_step(state.planets, start + span).end};
    average_resting_field(part);
    return part;
  }

  // One double sweep of a band, and all those of the bands inside it.
  void step(int level, double start, double span, bool even) {  // NOLINT(misc-no-recursion)
    ++sweeps;
    const StepPlan part = level == 0 ? plan : plan_between(start, span);
    if (level == std::ssize(bands) - 1) return driver.double_sweep(state, part, plan, bands[level], even);
    Seam& seam = overlaps[level].seam;
    std::ranges::fill(seam.gains, 0);
    move(Move::keep, level, inner);
    move(Move::keep, level, outer);
    driver.double_sweep(state, part, plan, bands[level], even);
    for (double& gain : seam.gains) gain = -gain;
    move(Move::restore, level, inner);
    move(Move::swap, level, outer);
    fill(level + 1, start, span);
    move(Move::restore, level, outer);
    if (end == CycleEnd::complete && mine(level).holds(seam.annulus)) match_fluxes(seam);
  }

  // The largest c / dx in a band, as its gas is now. It also finds whether the cycle must end here.
  [[nodiscard]] double look_at(int level) {
    const Solver& solver = driver.solver();
    const Block kept = overlap(bands[level].kept, mine(level));
    double rate = 0;
    for (int n = solver.ring_index(kept.first, 0); n < solver.ring_index(kept.last, 0); ++n)
      rate = std::max(rate, solver.motions[n].fastest);
    const bool overrun = sweeps > most_overrun << bands.size();
    std::vector<double> found{rate, overrun && watch.must_stop() ? 1.0 : 0.0};
    maximum_over_ranks(state.ranks, found);
    if (found[1] > 0) end = CycleEnd::abandoned;
    if (found[0] * watch.shortest_step > state.flow.scheme.cfl) end = CycleEnd::collapsed;
    return found[0];
  }

  // Takes a band through a double sweep of its outer neighbour.
  void fill(int level, double start, double span) {  // NOLINT(misc-no-recursion)
    const double cfl = state.flow.scheme.cfl;
    const double courant = std::max(cfl, std::min(tolerated_growth * cfl, highest_courant));
    const double planned = 0.5 * span;
    double left = 2;
    for (int taken = 0; left > 0 && end == CycleEnd::complete; ++taken, --left) {
      const double needed = std::ceil(0.5 * span * look_at(level) / courant);
      if (end != CycleEnd::complete) return;
      left = std::max(needed, span > planned ? 2.0 : 1.0);
      const double part = span / left;
      step(level, start, part, taken % 2 == 0);
      start += part;
      span -= part;
    }
  }
};

}  // namespace

CycleEnd run_cycle(State& state, Driver& driver, std::vector<int> seams, double span,
                   std::vector<Overlap>& overlaps, const CycleWatch& watch) {
  const Fields& fields = state.flow.fields;
  constexpr std::size_t annuli = std::size_t{2} * band_overlap;
  while (overlaps.size() < seams.size()) {
    overlaps.push_back({Buffer(annuli * fields.annulus_bytes()),
                        std::vector<std::vector<double>>(annuli),
                        std::vector<RingMotion>(annuli * fields.layers),
                        {.fields = fields.count,
                         .gains = std::vector<double>(std::size_t{1} * fields.count * fields.layers)}});
  }
  std::ranges::reverse(seams);
  std::vector<Band> bands = share_bands(seams, state.flow.grid.cells(across), state.ranks);
  for (std::size_t n = 0; n < seams.size(); ++n) {
    overlaps[n].seam.annulus = seams[n];
    bands[n].seams.ends[inner] = bands[n + 1].seams.ends[outer] = &overlaps[n].seam;
  }

  StepPlan plan = plan_step(state.planets, span);
  average_resting_field(plan);
  driver.open_cycle(state, plan);
  lend_annuli(state, driver.solver(), bands, false);
  Cycle cycle{state, driver, plan, bands, overlaps, watch};
  cycle.step(0, 0, span, state.clock.step % 4 == 0);
  lend_annuli(state, driver.solver(), bands, true);
  if (cycle.end == CycleEnd::complete) driver.close_cycle(state, plan);
  return cycle.end;
}

}  // namespace rapid
