// The section gas.radiation.opacity. The resolved file holds a table as a list, so a run never needs its file
// again.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "rapid/parameters/csv.hpp"
#include "rapid/parameters/quantity.hpp"
#include "rapid/parameters/read_radiation.hpp"
#include "rapid/parameters/text.hpp"
#include "rapid/physics/radial_table.hpp"

namespace rapid::input {
namespace {

constexpr const char* table_key = "gas.radiation.opacity.table";
// With those of disk.table, so that the resolved file stays within the limits of any parameter file.
constexpr std::size_t most_table_rows = 4096;

std::vector<TextRow> file_rows(Reader& in) {
  const CsvTable csv = in.table_file(table_key, opacity_columns());
  if (std::ranges::min(csv.found, {}, &Found::place).column != 0)
    throw in.refusal(table_key, "its first column must be T, and stand before those of rho and kappa");
  return csv.rows;
}

std::vector<TextRow> listed_rows(const Entry& list) {
  std::vector<TextRow> rows;
  for (const Entry& row : list.children) {
    rows.push_back({{}, row.place + ": " + table_key});
    for (const Entry& cell : row.children) rows.back().cells.push_back(cell.text);
  }
  return rows;
}

OpacityTable read_opacity_table(Reader& in) {
  const Entry& entry = *in.find(table_key);
  const std::vector<TextRow> rows = entry.type == Entry::Type::list ? listed_rows(entry) : file_rows(in);
  const std::size_t others = in.given("disk.table") ? in.table("disk.table").size() : 0;
  if (rows.size() < 2 || rows.size() + others > most_table_rows) {
    throw in.refusal(table_key,
                     fmt::format("needs from 2 to {} rows{}, not {}", most_table_rows,
                                 others > 0 ? ", with those of disk.table" : "", rows.size() + others));
  }
  const std::size_t columns = rows[0].cells.size();
  const std::vector<Column> meanings = opacity_columns();
  std::map<std::array<double, 2>, double> opacities;  // by density and temperature, all as logarithms
  std::set<double> temperatures;
  std::set<double> densities;
  std::vector<std::string> texts;
  for (const TextRow& row : rows) {
    if (row.cells.size() != columns || columns < 2 || columns > 3)
      throw bad_input(row.place, "every row must be T and kappa, or every row T, rho and kappa");
    std::vector<double> logs;
    std::vector<std::string> cells;
    for (const std::string& cell : row.cells) {
      const Column& column = cells.size() + 1 == columns ? meanings.back() : meanings[cells.size()];
      const double value = parse_quantity(cell, column.units, row.place).value;
      if (value <= 0)
        throw bad_input(row.place,
                        "every value must be greater than 0; give them as they are, not as logarithms");
      logs.push_back(std::log(value));
      cells.push_back(exact_text(value));
    }
    if (!opacities.emplace(std::array{columns == 3 ? logs[1] : 0, logs[0]}, logs.back()).second)
      throw bad_input(row.place, "repeats the place of an earlier row");
    temperatures.insert(logs[0]);
    densities.insert(columns == 3 ? logs[1] : 0);
    texts.push_back('[' + join(cells) + ']');
  }
  if (temperatures.size() < 2 || (columns == 3 && densities.size() < 2))
    throw in.refusal(table_key, "needs at least two temperatures, and two densities if it has any");
  if (temperatures.size() * densities.size() != rows.size()) {
    throw in.refusal(
        table_key,
        fmt::format("must give each of its {} temperatures at each of its {} densities, but has {} rows",
                    temperatures.size(), densities.size(), rows.size()));
  }
  in.resolve_as(table_key, '[' + join(texts) + ']');
  OpacityTable table{{temperatures.begin(), temperatures.end()}, {}, {}};
  if (columns == 3) table.densities.assign(densities.begin(), densities.end());
  for (const auto& [place, opacity] : opacities) table.values.push_back(opacity);
  return table;
}

std::string describe_shortfall(const OpacityTable& table, const MidplaneGas& gas, double r,
                               const char* verb) {
  const auto range = [](std::array<double, 2> logs) {
    return fmt::format("{:.4g} to {:.4g}", std::exp(logs[0]), std::exp(logs[1]));
  };
  const bool dense = !table.densities.empty();
  return fmt::format(
      "it covers {} K{}, but at r = {:.4g} the gas {} {:.4g} K{}", range(table.temperature_range()),
      dense ? " and " + range(table.density_range()) + " g/cm3" : "", r, verb, std::exp(gas.log_temperature),
      dense ? fmt::format(" and {:.4g} g/cm3", std::exp(gas.log_density)) : "");
}

}  // namespace

Opacity read_opacity(Reader& in) {
  const std::string key = "gas.radiation.opacity";
  if (!in.is_section(key)) return in.word(key) == "bell_lin" ? bell_lin_opacity() : lin_papaloizou_opacity();
  if (!in.given(table_key)) {
    return {{{std::log(in.number(key + ".coefficient")), in.number(key + ".density_exponent"),
              in.number(key + ".temperature_exponent")}}};
  }
  for (const char* name : {".coefficient", ".density_exponent", ".temperature_exponent"})
    in.forbid(key + name, "the table takes the place of a power law");
  return {{}, read_opacity_table(in)};
}

void check_opacity_table(const Reader& in, Parameters& parameters) {
  if (!parameters.radiation || !parameters.radiation->opacity.tabulated()) return;
  const RadiationSettings& radiation = *parameters.radiation;
  const OpacityTable& table = radiation.opacity.table;
  const Axis r_axis = sampling_axis(parameters.grid.axes[radial]);
  const Axis phi = sampling_axis(parameters.grid.axes[azimuthal], 256);
  std::string warning;
  for (int i = 0; i < r_axis.cells; ++i) {
    const double r = r_axis.centre(i);
    const double omega = mean_motion(parameters.initial.central_mass, r);
    for (int j = 0; j < phi.cells; ++j) {
      const Primitive cell = parameters.initial.gas({phi.centre(j), r, 0});
      const MidplaneGas gas = midplane_gas(radiation, cell.density, cell.pressure / cell.density, omega);
      if (!table.covers(gas.log_density, gas.log_temperature))
        throw in.refusal(table_key, "does not cover the disk: " + describe_shortfall(table, gas, r, "has"));
    }
    if (!radiation.through_surface || !warning.empty()) continue;
    const double column = parameters.initial.held(0)({0, r, 0}).density;
    const MidplaneGas gas =
        midplane_gas(radiation, column, balanced_temperature(parameters, r, column), omega);
    if (!table.covers(gas.log_density, gas.log_temperature))
      warning = describe_shortfall(table, gas, r, "will settle at");
  }
  if (!warning.empty())
    parameters.warnings.push_back(fmt::format(
        "{} is too small: {}. Beyond its edges the opacity stays as it is there", table_key, warning));
}

}  // namespace rapid::input
