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
#include <numeric>

#include "rapid/hydro/floors.hpp"
#include "rapid/physics/gravity.hpp"
#include "rapid/step/bands.hpp"
#include "rapid/step/lending.hpp"

namespace rapid {
namespace {

// A band whose Courant number grows by more than this factor during a cycle, or to `highest_courant`, takes
// more steps; but never more than `most_steps` in place of two.
constexpr double tolerated_growth = 1.1;
constexpr double highest_courant = 0.95;
constexpr double most_steps = 64;
// A seam takes at most this share of a ring's mass, as it might of dust that is all but gone.
constexpr double most_returned = 0.5;

double sum(const std::vector<double>& row) { return std::reduce(row.begin(), row.end()); }

// Adds `gains` to the sums of a fluid's fields over ring (i, k). Mass, energy and tracers are shared in
// proportion to themselves. The mass brings its cell's velocity, and the rest of the momentum goes with the
// density.
void spread_over_ring(Flow& flow, const Fluid& fluid, int i, int k, const double* gains) {
  const Fields& fields = flow.fields;
  std::vector<double> density(fields.cells);
  std::vector<double> row(fields.cells);
  std::vector<double> weights(fields.cells);
  fields.read_row(i, k, fluid.first, density.data());
  const double mass = sum(density);
  const double share = gains[0] < -most_returned * mass ? -most_returned * mass / gains[0] : 1;
  const double growth = share * gains[0] / mass;
  Conserved unpaid{};
  for (int f = 0; f < fluid.layout.count(); ++f) {
    fields.read_row(i, k, fluid.first + f, row.data());
    const bool momentum = f >= Layout::momentum && f < fluid.layout.energy();
    std::ranges::transform(row, weights.begin(), [](double value) { return std::abs(value); });
    if (momentum || sum(weights) == 0) weights = density;
    const double scale = momentum ? growth : 0;
    const double rest = (share * gains[f] - scale * sum(row)) / sum(weights);
    for (int j = 0; j < fields.cells; ++j) row[j] += scale * row[j] + rest * weights[j];
    fields.write_row(i, k, fluid.first + f, row.data());
    if (f < fluid.layout.first_tracer()) unpaid[f] = (1 - share) * gains[f];
  }
  if (share < 1) flow.ledger.book(flow.books.floors, fluid.number, i, to_amounts(flow, i, k, unpaid));
}

enum class Move { keep, swap, restore };

struct Cycle {
  State& state;
  Driver& driver;
  const StepPlan& plan;
  const std::vector<Band>& bands;  // from the outside in: seam n lies between the levels n and n + 1
  std::vector<Overlap>& overlaps;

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
  void step(int level, double start, double span, bool even) const {  // NOLINT(misc-no-recursion)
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
    if (mine(level).holds(seam.annulus)) match_fluxes(seam);
  }

  // The double sweeps that a band needs for `span`, as its gas is now. Infinite if that has broken down.
  [[nodiscard]] double steps_needed(int level, double span) const {
    const Solver& solver = driver.solver();
    const Block kept = overlap(bands[level].kept, mine(level));
    std::vector<double> rate{0};
    for (int n = solver.ring_index(kept.first, 0); n < solver.ring_index(kept.last, 0); ++n)
      rate[0] = std::max(rate[0], solver.motions[n].fastest);
    maximum_over_ranks(state.ranks, rate);
    const double cfl = state.flow.scheme.cfl;
    return std::ceil(0.5 * span * rate[0] / std::max(cfl, std::min(tolerated_growth * cfl, highest_courant)));
  }

  // Takes a band through a double sweep of its outer neighbour.
  void fill(int level, double start, double span) const {  // NOLINT(misc-no-recursion)
    double left = 2;
    for (int taken = 0; left > 0; ++taken, --left) {
      const double needed = steps_needed(level, span);
      if (std::isinf(needed)) return;  // the choice of the next step reports it
      left = std::max(left, std::min(needed, most_steps - taken));
      const double part = span / left;
      step(level, start, part, taken % 2 == 0);
      start += part;
      span -= part;
    }
  }
};

}  // namespace

void run_cycle(State& state, Driver& driver, std::vector<int> seams, double span,
               std::vector<Overlap>& overlaps) {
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
  Cycle{state, driver, plan, bands, overlaps}.step(0, 0, span, state.clock.step % 4 == 0);
  lend_annuli(state, driver.solver(), bands, true);
  driver.close_cycle(state, plan);
}

}  // namespace rapid
