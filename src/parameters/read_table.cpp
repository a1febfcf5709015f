// Sigma(r), from a CSV file or from a list in the parameter file. The resolved file holds it as such a list.
#include <fmt/format.h>

#include <algorithm>

#include "rapid/parameters/csv.hpp"
#include "rapid/parameters/quantity.hpp"
#include "rapid/parameters/reader.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::input {
namespace {

// So that the resolved file stays within the limits of any parameter file.
constexpr std::size_t most_rows = 5000;

std::vector<TextRow> inline_rows(const Entry& list, const std::string& key) {
  std::vector<TextRow> rows;
  for (const Entry& row : list.children) {
    const std::string place = row.place + ": " + key;
    if (row.type != Entry::Type::list || row.children.size() != 2)
      throw bad_input(place, "each row must be [r, Sigma]");
    rows.push_back({{row.children[0].text, row.children[1].text}, place});
  }
  return rows;
}

}  // namespace

CsvTable Reader::table_file(const std::string& key, const std::vector<Column>& columns) {
  const std::filesystem::path path = input_path(key);
  std::error_code ignored;
  if (!std::filesystem::exists(path, ignored))
    throw Error(ExitStatus::file_error, place(key) + ": there is no file " + path.string());
  return parse_csv(read_bytes(path), path.string(), columns);
}

Table Reader::table(const std::string& key) {
  if (tables_.contains(key)) return tables_[key];
  used_.insert(key);
  std::vector<TextRow> rows;
  if (const Entry* entry = find(key); entry != nullptr && entry->type == Entry::Type::list) {
    rows = inline_rows(*entry, key);
  } else {
    const std::vector<Column> columns = surface_density_columns();
    const CsvTable csv = table_file(key, columns);
    rows = csv.rows;
    for (const Found& found : csv.found) {
      if (found.unit) continue;
      const Column& column = columns[found.column];
      bare_columns_[fmt::format(
          "{0}: no unit is given for {1}, so it is taken in code units; head the column '{1} [{2}]' or '{1} "
          "[code]'",
          input_path(key).string(), column.name, unit_names(column.units)[0])] = csv.mentions_units;
    }
  }
  if (rows.size() < 2 || rows.size() > most_rows) {
    throw refusal(
        key, "needs from 2 to " + std::to_string(most_rows) + " rows, not " + std::to_string(rows.size()));
  }
  Table table;
  for (const TextRow& row : rows) {
    const double r = in_code_units(row.cells[0], Kind::length, row.place);
    const double sigma = in_code_units(row.cells[1], Kind::surface_density, row.place);
    if (!above(0).holds(r) || !above(0).holds(sigma))
      throw bad_input(row.place, "r and Sigma must be greater than 0");
    if (!table.empty() && (r == table.back()[0] ||
                           (table.size() > 1 && (r > table.back()[0]) != (table[1][0] > table[0][0])))) {
      throw bad_input(row.place, "r is repeated or out of order; sort the rows by r");
    }
    table.push_back({r, sigma});
  }
  std::ranges::sort(table);
  std::vector<std::string> texts;
  for (const auto& [r, sigma] : table) texts.push_back('[' + exact_text(r) + ", " + exact_text(sigma) + ']');
  resolved_[key] = '[' + join(texts) + ']';
  return tables_[key] = table;
}

std::vector<std::string> Reader::table_warnings() const {
  std::vector<std::string> warnings;
  for (const auto& [warning, mentions_units] : bare_columns_) {
    if (physical_ || mentions_units) warnings.push_back(warning);
  }
  return warnings;
}

}  // namespace rapid::input
