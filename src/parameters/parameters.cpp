#include "rapid/parameters/parameters.hpp"

#include <fmt/format.h>

#include "rapid/parameters/formulas.hpp"
#include "rapid/parameters/read_radiation.hpp"
#include "rapid/parameters/text.hpp"
#include "rapid/physics/dust.hpp"
#include "rapid/physics/self_gravity.hpp"
#include "rapid/step/kernels.hpp"

namespace rapid {
namespace {

using input::Reader;

constexpr double most_snapshots = 1e6;

void read_schedule(Reader& in, Parameters& parameters) {
  if (in.given("start.snapshot")) parameters.start_from = in.input_path("start.snapshot");
  const double end = parameters.time.end = in.number("time.end");
  in.suggest("output.directory", "output/" + parameters.problem);
  in.suggest("output.precision", in.word("scheme.precision"));
  parameters.output = {.directory = in.text("output.directory"),
                       .snapshot_every = in.number("output.snapshot_every"),
                       .log_every = in.number("output.log_every"),
                       .checkpoint_every = in.number("output.checkpoint_every"),
                       .compression = in.integer("output.compression"),
                       .snapshot_precision = in.choice<Precision>("output.precision")};
  const double every = parameters.output.snapshot_every;
  if (every > 0 && end / every >= most_snapshots) {
    throw in.refusal(
        "output.snapshot_every",
        fmt::format("would write {:.3g} snapshots by time.end; the limit is a million", end / every));
  }
}

// With the default unit of 1 au, "100 orbits" and disk.aspect_ratio are not those of a planet at 5.2 au.
void warn_of_implied_units(const Reader& in, Parameters& parameters) {
  const auto& planets = parameters.bodies.planets;
  if (parameters.units.length_cm == 0 || in.given("units.length") || planets.empty() ||
      planets[0].radius == 1)
    return;
  parameters.warnings.emplace_back(
      "units.length is not given, so orbits, disk.surface_density and disk.aspect_ratio are those at 1 au, "
      "not at the planet");
}

Parameters resolve(Reader& in) {
  Parameters parameters;
  const Problem problem = choose_problem(in);
  parameters.problem = problem.name;
  in.suggest_number("output.log_every", in.given("time.end") ? in.number("time.end") / 100 : 0);
  for (const auto& [key, value] : problem.defaults) in.suggest(key, value);

  if (problem.bodies == Bodies::star_and_planets) read_temperature(in);
  parameters.grid = read_grid(in, problem);
  read_gas(in, parameters);
  parameters.bodies.star = read_star(in, problem, parameters.grid);
  parameters.is_disk = problem.bodies == Bodies::star_and_planets;
  for (const Operator& one : all_operators(in.choice<Precision>("scheme.precision")))
    parameters.operators.push_back(one.read(in.values(), parameters));
  read_radiation(in, parameters);
  const auto start = [&] {
    return problem.start(in.values(), {parameters.grid, parameters.gas, parameters.viscosity,
                                       parameters.bodies.star.central_mass()});
  };
  parameters.initial = start();
  balance_temperature(in, parameters, start);
  add_disk_pull(in.values(), parameters);
  if (problem.surface_density != nullptr) parameters.surface_density = problem.surface_density(in.values());
  read_tracers(in, parameters);
  read_boundaries(in, problem, parameters);
  if (problem.bodies == Bodies::star_and_planets) {
    read_planets(in, parameters);
    add_disk_pull_on_planets(parameters);
    input::add_disk_warnings(parameters);
  }
  parameters.scheme = read_scheme(in, problem, parameters.grid);
  if (parameters.scheme.angular_variable != AngularVariable::residual && in.given("dust"))
    throw in.refusal("dust",
                     "needs scheme.angular_variable: residual; the paper's variables are for gas alone");
  add_initial_dust(parameters);
  read_initial(in, parameters);
  check_formulas(in, parameters);
  check_edge_speeds(in, parameters);
  input::add_dust_warnings(parameters);
  read_temperature_limits(in, parameters);
  check_opacity_table(in, parameters);
  read_schedule(in, parameters);
  parameters.units = in.units();
  warn_of_implied_units(in, parameters);
  for (const std::string& warning : in.table_warnings()) parameters.warnings.push_back(warning);
  in.refuse_unused();
  write_resolved(in, parameters);
  return parameters;
}

}  // namespace

Parameters parse_parameters(const std::string& text, const std::filesystem::path& file,
                            const std::vector<std::string>& overrides) {
  input::Entry root = input::parse_yaml(text, file.string());
  if (root.type != input::Entry::Type::scalar && root.children.empty()) {
    throw input::bad_input(file.string(),
                           "is empty: it holds no parameters. `rapid example` lists files to start from");
  }
  if (root.type == input::Entry::Type::map) {
    for (const std::string& assignment : overrides) apply_override(root, assignment);
  }
  Reader in(std::move(root), file);
  return resolve(in);
}

Parameters read_parameters(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  return parse_parameters(input::read_bytes(file), file, overrides);
}

}  // namespace rapid
