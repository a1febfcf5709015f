#include "rapid/parameters/csv.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "rapid/parameters/document.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::input {
namespace {

constexpr int most_headings = 200;

// The separator that makes a row of data of this line; 0 if none does. "0,5 1,25" has decimal commas, and
// "0.5, 1.25" does not.
char find_separator(const std::string& line) {
  for (const char separator : {';', '\t', '|', ' ', ','}) {
    const Cells cells = split_cells(line.substr(0, line.find('#')), separator);
    const auto at_comma = [](const std::string& cell) {
      return cell.starts_with(',') || cell.ends_with(',');
    };
    if (separator == ' ' && !std::ranges::all_of(cells, is_number)) continue;
    if (std::ranges::count_if(cells, is_number) > 1 && std::ranges::none_of(cells, at_comma))
      return separator;
  }
  return 0;
}

// A faulty first row must be refused, and not be passed over as a title.
bool is_faulty_row(const std::string& line, char separator, const std::vector<std::size_t>& filled) {
  const Cells cells = split_cells(line, separator);
  if (line.starts_with('#') || cells.size() <= filled[0]) return false;
  return is_number(cells[filled[0]]) ||
         (cells.size() == filled.back() + 1 && std::ranges::any_of(cells, is_number));
}

// A row that has another separator than the first, with its values put in that one's places; or nothing. In
// "3,5" the comma may be a decimal one.
Cells realigned(const std::string& line, const std::vector<std::size_t>& filled) {
  const char separator = find_separator(line);
  if (separator == 0 || (is_number(line) && line.find('.') == std::string::npos)) return {};
  Cells values = split_cells(line, separator);
  std::erase(values, "");
  if (values.size() != filled.size()) return {};
  Cells cells(filled.back() + 1);
  for (std::size_t n = 0; n < filled.size(); ++n) cells[filled[n]] = values[n];
  return cells;
}

// A header that speaks of SI units, in a way that was not understood, must not be taken to mean cgs.
void refuse_stray_units(const std::vector<std::string>& lines, const Column& column,
                        const std::string& source) {
  for (std::size_t n = 0; n < lines.size(); ++n) {
    const Cells words = split_cells(replace_all(replace_all(lines[n], ",", " "), ".", " "), ' ');
    if (lines[n].find("kg") == std::string::npos && std::ranges::count(words, "SI") == 0) continue;
    throw bad_input(
        place_in(source, static_cast<int>(n) + 1),
        fmt::format("speaks of SI units, but no unit is given for {0}; head the column '{0} [{1}]' or "
                    "'{0} [{2}]'",
                    column.name, column.si, column.cgs));
  }
}

// A comma is a decimal one only where nothing in the table suggests that it might separate thousands.
void use_decimal_points(std::vector<TextRow>& rows) {
  const TextRow* comma = nullptr;
  bool points = false;
  bool surely_decimal = false;
  for (const TextRow& row : rows) {
    for (const std::string& cell : row.cells) {
      points = points || cell.find('.') != std::string::npos;
      const std::size_t at = cell.find(',');
      if (at == std::string::npos) continue;
      if (comma == nullptr) comma = &row;
      const std::string after = cell.substr(at + 1);
      surely_decimal = surely_decimal || cell[0] == '0' || after.size() != 3 || !is_digits(after);
    }
  }
  if (comma != nullptr && (points || !surely_decimal)) {
    throw bad_input(comma->place,
                    "a comma here could mark decimals or thousands; save the table with decimal points and "
                    "no thousands separator");
  }
  for (TextRow& row : rows) {
    for (std::string& cell : row.cells) std::ranges::replace(cell, ',', '.');
  }
}

}  // namespace

CsvTable parse_csv(std::string_view bytes, const std::string& source, const std::vector<Column>& columns) {
  std::u32string text = decode(bytes, source);
  for (char32_t& character : text) {
    const char32_t latin_1 = character & 0xFF;
    if (is_stray(character)) character = latin_1 == U'²' || latin_1 == U'³' ? latin_1 : plain(character);
  }
  std::string content = to_utf8(text);
  for (const std::string_view error : {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"}) {
    content = replace_all(content, error, error.substr(1));  // a spreadsheet's failed cell is not a comment
  }
  const std::vector<std::string> lines = split(content, '\n');
  auto first = std::ranges::find_if(lines, find_separator);
  if (first == lines.end())
    throw bad_input(source, "has no row of two numbers; it needs " + list_columns(columns));
  const auto place = [&](auto line) { return place_in(source, static_cast<int>(line - lines.begin()) + 1); };
  const char separator = find_separator(*first);
  const auto data_in = [](const std::string& line) { return line.substr(0, line.find('#')); };

  std::vector<std::size_t> filled;
  const Cells first_row = split_cells(data_in(*first), separator);
  for (std::size_t n = 0; n < first_row.size(); ++n) {
    if (!first_row[n].empty()) filled.push_back(n);
  }
  while (first != lines.begin() && is_faulty_row(*(first - 1), separator, filled)) --first;
  if (first - lines.begin() > most_headings) {
    throw bad_input(place(first), "has more than " + std::to_string(most_headings) + " lines above the data");
  }
  const std::vector<std::string> above(lines.begin(), first);
  const Header header = read_header(above, separator, filled, columns, source);
  if (header.found.empty()) {
    throw bad_input(
        place(first),
        fmt::format("has more than {} columns; keep only {}, or name them so in a header",
                    columns.size() == 2 ? "two" : std::to_string(columns.size()), list_columns(columns)));
  }
  for (const Found& one : header.found) {
    const Column& column = columns[one.column];
    if (!one.unit && !column.in_code_units && column.si != column.cgs)
      refuse_stray_units(above, column, source);
  }

  const std::size_t last = std::ranges::max(header.found, {}, &Found::place).place;
  std::vector<TextRow> rows;
  for (auto line = first; line != lines.end(); ++line) {
    Cells cells = split_cells(data_in(*line), separator);
    if (cells.empty()) continue;
    if (cells.size() <= last || cells.size() > header.width) cells = realigned(trim(data_in(*line)), filled);
    if (cells.size() <= last)
      throw bad_input(place(line), fmt::format("expected {} columns in {}", header.width, excerpt(*line)));
    rows.push_back({{}, place(line)});
    for (const Found& one : header.found) rows.back().cells.push_back(cells[one.place]);
  }
  use_decimal_points(rows);
  for (TextRow& row : rows) {
    for (std::size_t n = 0; n < row.cells.size(); ++n) row.cells[n] += header.found[n].unit.value_or("");
  }
  return {rows, header.found, std::ranges::any_of(above, mentions_unit)};
}

}  // namespace rapid::input
