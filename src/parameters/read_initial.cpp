#include <algorithm>
#include <map>
#include <mutex>

#include "rapid/parameters/formulas.hpp"
#include "rapid/state/field_formula.hpp"

namespace rapid::input {
namespace {

// The formulas of one fluid, each with its field.
struct Overlay {
  Grid grid;
  bool isothermal = false;
  std::vector<std::pair<int, Formula>> fields{};

  [[nodiscard]] bool varies_along() const {
    return std::ranges::any_of(fields,
                               [&](const auto& field) { return varies_along_rings(field.second, grid); });
  }

  // A formula that is out of range leaves its field as it was, which can happen only in a ghost cell.
  // `last` is the value of the last variable.
  [[nodiscard]] Primitive over(const Primitive& own, double last, const Vector3& position, bool check) const {
    if (fields.empty()) return own;
    const std::vector<double> arguments =
        field_arguments(grid, position, 0, {own.density, own.velocity, last});
    Primitive state = own;
    for (const auto& [f, formula] : fields) {
      const double value = check ? formula.checked(arguments) : formula(arguments);
      if (formula.allows(value)) field_of(state, grid.velocity_components(), f) = value;
    }
    if (isothermal) state.pressure *= state.density / own.density;
    return state;
  }
};

Overlay read_overlay(Reader& in, const Parameters& parameters, const std::string& section, bool gas) {
  Overlay overlay{parameters.grid, gas && !parameters.gas.adiabatic()};
  const std::vector<std::string> names = field_names(parameters.grid, gas && parameters.gas.adiabatic());
  forbid_other_velocities(in.values(), section, parameters.grid);
  for (int f = 0; f < std::ssize(names); ++f) {
    const std::string key = dotted(section, names[f]);
    // An item of the list of species is never empty in the resolved file.
    if (!gas && f == 0)
      in.suggest(key, "density");
    else if (!in.given(key))
      continue;
    overlay.fields.emplace_back(
        f, in.formula(key, field_variables(parameters.grid, gas ? "pressure" : "gas_density")));
  }
  return overlay;
}

// A fluid with its formulas. Dust keeps its ratio to the gas and its slip, before its own are applied.
Profile overlaid(const Profile& gas, const Overlay& on_gas, const Profile& dust, const Overlay& on_dust,
                 bool check) {
  return [=](const Vector3& position) {
    const Primitive before = gas(position);
    const Primitive now = on_gas.over(before, before.pressure, position, check);
    if (!dust) return now;
    Primitive grains = dust(position);
    grains.density *= now.density / before.density;
    for (int d = 0; d < 3; ++d) grains.velocity[d] += now.velocity[d] - before.velocity[d];
    return on_dust.over(grains, now.density, position, check);
  };
}

// The mean over the ring through a point. What a disk's edges and damping zones hold must not vary along a
// ring, for the gas orbits past it.
Profile ring_mean(const Profile& profile, const Axis& phi) {
  struct Known {
    std::mutex taken;
    std::map<std::pair<double, double>, Primitive> means;
  };
  return [=, known = std::make_shared<Known>()](Vector3 position) {
    const std::lock_guard lock(known->taken);
    const auto [entry, is_new] = known->means.try_emplace({position[radial], position[vertical]});
    Primitive& mean = entry->second;
    for (int j = 0; is_new && j < phi.cells; ++j) {
      position[azimuthal] = phi.centre(j);
      const Primitive cell = profile(position);
      mean.density += cell.density / phi.cells;
      mean.pressure += cell.pressure / phi.cells;
      for (int d = 0; d < 3; ++d) mean.velocity[d] += cell.velocity[d] / phi.cells;
    }
    return mean;
  };
}

template <class Visit>
void each_cell(const Grid& grid, bool whole_rings, double most_cells, Visit visit) {
  std::array<Block, 3> cells = all_cells(grid);
  if (!whole_rings) cells[azimuthal].last = 1;
  const auto tried = cells_to_try(cells, most_cells);
  for (const int i : tried[radial]) {
    for (const int k : tried[vertical]) {
      Vector3 position = grid.centre(i, 0, k);
      for (const int j : tried[azimuthal]) {
        position[azimuthal] = grid.axes[azimuthal].centre(j);
        visit(position);
      }
    }
  }
}

void read_fields(Reader& in, Parameters& parameters, double most_cells) {
  InitialState& initial = parameters.initial;
  const InitialState own = initial;
  const Grid& grid = parameters.grid;
  const int listed = in.count("initial.dust");
  if (listed > std::ssize(own.dust))
    throw in.refusal("initial.dust", "has more items than there are species of dust");
  const bool orbits = parameters.bodies.star.mass > 0;
  Axis phi = grid.axes[azimuthal];
  phi.cells = static_cast<int>(cells_to_try(all_cells(grid), most_cells)[azimuthal].size());
  const Overlay on_gas = read_overlay(in, parameters, "initial", true);
  for (int fluid = 0; fluid <= std::ssize(own.dust); ++fluid) {
    const Overlay on_dust =
        fluid > 0 && fluid <= listed
            ? read_overlay(in, parameters, "initial.dust." + std::to_string(fluid - 1), false)
            : Overlay{grid};
    if (on_gas.fields.empty() && on_dust.fields.empty()) continue;
    const bool varies = on_gas.varies_along() || on_dust.varies_along();
    const Profile dust = fluid > 0 ? own.first(fluid) : Profile{};
    const Profile checked = overlaid(own.gas, on_gas, dust, on_dust, true);
    Primitive most;
    if (fluid <= listed) {
      each_cell(grid, varies || !orbits || bool{own.undisturbed}, most_cells, [&](const Vector3& position) {
        const Primitive cell = checked(position);
        most = {std::max(most.density, cell.density), {}, std::max(most.pressure, cell.pressure)};
      });
    }
    if (fluid == 0 && parameters.problem == "custom" && !orbits)
      initial.equilibrium = at_rest(most.density, most.pressure);
    const Profile held =
        overlaid(own.held(0), on_gas, fluid > 0 ? own.held(fluid) : Profile{}, on_dust, false);
    (fluid == 0 ? initial.gas : initial.dust[fluid - 1].first) =
        overlaid(own.gas, on_gas, dust, on_dust, false);
    (fluid == 0 ? initial.undisturbed : initial.dust[fluid - 1].held) =
        orbits && varies ? ring_mean(held, phi) : held;
  }
}

void read_concentrations(Reader& in, Parameters& parameters, double most_cells) {
  const int listed = in.count("initial.tracers");
  if (listed == 0) return;
  if (listed > std::ssize(parameters.gas.tracers))
    throw in.refusal("initial.tracers", "has more items than gas.tracers");
  const Grid& grid = parameters.grid;
  const Profile gas = parameters.initial.gas;
  std::vector<Formula> formulas;
  for (int n = 0; n < listed; ++n) {
    const Formula& formula = formulas.emplace_back(
        in.formula("initial.tracers." + std::to_string(n), field_variables(grid, "pressure")));
    each_cell(grid, true, most_cells, [&](const Vector3& position) {
      static_cast<void>(formula.checked(field_arguments(grid, position, 0, gas(position))));
    });
  }
  parameters.initial.concentration = [=, own = parameters.initial.concentration](int n,
                                                                                 const Vector3& position) {
    if (n >= listed) return own(n, position);
    const double value = formulas[n](field_arguments(grid, position, 0, gas(position)));
    return formulas[n].allows(value) ? value : own(n, position);
  };
}

}  // namespace

Problem choose_problem(Reader& in) {
  const std::vector<Problem> problems = all_problems();
  Problem problem = problems[in.choice<std::size_t>("problem")];
  if (problem.name != "custom") return problem;
  if (!in.given("initial"))
    throw in.refusal("initial", "is missing: the problem custom takes its gas from this section");
  if (!in.given("star") && !in.given("planets") && !in.given("disk")) return problem;
  problem = *std::ranges::find(problems, "disk", &Problem::name);
  problem.name = "custom";
  return problem;
}

void read_initial(Reader& in, Parameters& parameters, double most_cells) {
  if (!in.given("initial")) return;
  if (!parameters.gas.adiabatic())
    in.forbid("initial.pressure", "it needs gas.eos: adiabatic, and this gas is locally_isothermal");
  read_fields(in, parameters, most_cells);
  read_concentrations(in, parameters, most_cells);
  if (!in.given("initial.file")) return;
  in.forbid("start.snapshot", "initial.file gives the gas too");
  parameters.start_from = in.input_path("initial.file");
  parameters.starts_from_fields = true;
}

}  // namespace rapid::input
