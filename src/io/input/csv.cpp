#include "rapid/io/input/csv.hpp"

#include <algorithm>

#include "rapid/io/input/document.hpp"
#include "rapid/io/input/quantity.hpp"
#include "rapid/io/input/text.hpp"

namespace rapid::input {
namespace {

using Cells = std::vector<std::string>;

// Empty cells at both ends are the margins of the sheet. A space as the separator stands for any number.
Cells split_cells(const std::string& line, char separator) {
  Cells cells(1);
  bool quoted = false;
  for (const char letter : separator == ' ' ? plain(line) : line) {
    if (letter == '"') {
      quoted = !quoted;
    } else if (letter != separator || quoted) {
      cells.back() += letter;
    } else if (separator != ' ' || !cells.back().empty()) {
      cells.emplace_back();
    }
  }
  for (std::string& cell : cells) cell = trim(plain(cell));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  cells.erase(cells.begin(), std::ranges::find_if_not(cells, &std::string::empty));
  return cells;
}

// A row of data begins with a number; a title such as "2024 model" or "1D disk" does not.
bool is_data(const std::string& line) {
  const std::string text = plain(line);
  const std::size_t first = text.find_first_not_of(" \",;|+-.");
  if (first == std::string::npos || !is_digits(text.substr(first, 1))) return false;
  const std::size_t end = text.find_first_not_of("0123456789.eEdD+-\" ", first);
  return end == std::string::npos ? text.find(' ', first) != std::string::npos
                                  : std::string_view(",;|").find(text[end]) != std::string::npos;
}

char find_separator(const std::string& row) {
  for (const char separator : {';', '\t', '|'}) {
    if (split_cells(row, separator).size() > 1) return separator;
  }
  // "0,5 1,25" has decimal commas; "0.5, 1.25" does not.
  const Cells words = split_cells(row, ' ');
  const auto at_comma = [](const std::string& word) { return word.starts_with(',') || word.ends_with(','); };
  return words.size() > 1 && std::ranges::none_of(words, at_comma) ? ' ' : ',';
}

// "r [au]", "Sigma (g/cm2)" and "r_au" name a unit. "Sigma(r)" does not.
std::string unit_in(const std::string& heading, Kind kind, const std::string& place) {
  if (const std::size_t open = heading.find_first_of("[("); open != std::string::npos) {
    const std::string unit = trim(heading.substr(open + 1, heading.find_first_of("])", open) - open - 1));
    const std::string word = squeeze(unit);
    if (word == "r") return unit_in(heading.substr(std::min(open + 3, heading.size())), kind, place);
    if (word.empty() || word.starts_with("code")) return "";
    if (is_unit(unit, kind)) return ' ' + unit;
    throw bad_input(place, "the unit " + excerpt(unit) + " is unknown; this column takes code units, " +
                               join(unit_names(kind)));
  }
  for (std::size_t at = 0; at + 1 < heading.size(); ++at) {
    const std::string rest = heading.substr(at + 1);
    if (std::string_view(" _/").find(heading[at]) == std::string::npos) continue;
    for (const std::string& unit : {rest, replace_all(rest, "_", "/")}) {
      if (is_unit(unit, kind)) return ' ' + unit;
    }
  }
  return "";
}

struct Columns {
  bool swapped = false;
  std::array<std::string, 2> units{};
};

// Above the data are titles, comments, the columns' names, and perhaps a row of units. The last one counts.
void read_heading(const std::string& line, char separator, const std::string& place, Columns& columns) {
  std::string text = line.substr(std::min(line.find_first_not_of("# "), line.size()));
  if (separator == ' ') text = replace_all(replace_all(text, " [", "["), " (", "(");
  Cells cells = split_cells(text, separator);
  if (cells.size() != 2 || text.size() > 200) return;
  const auto is_radius = [](const std::string& cell) {
    const std::string name = squeeze(cell.substr(0, cell.find_first_of(" _[(/")));
    return name == "r" || name == "radius";
  };
  if (is_radius(cells[0]) != is_radius(cells[1])) columns.swapped = is_radius(cells[1]);
  if (columns.swapped) std::swap(cells[0], cells[1]);
  const bool only_units = is_unit(cells[0], Kind::length);
  const std::string gap = only_units ? " " : "";
  columns.units = {unit_in(gap + cells[0], Kind::length, place),
                   unit_in(gap + cells[1], Kind::surface_density, place)};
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

std::vector<TextRow> parse_csv(std::string_view bytes, const std::string& source) {
  std::u32string text = decode(bytes, source);
  for (char32_t& character : text) {
    if (is_stray(character)) character = (character & 0xFF) == 0xB2 ? U'²' : plain(character);
  }
  const std::vector<std::string> lines = split(to_utf8(text), '\n');
  const auto first = std::ranges::find_if(lines, is_data);
  if (first == lines.end()) throw bad_input(source, "has no row of two numbers, r and Sigma");
  const char separator = find_separator(*first);

  Columns columns;
  std::vector<TextRow> rows;
  for (auto line = lines.begin(); line != lines.end(); ++line) {
    if (line->empty()) continue;
    const std::string place = place_in(source, static_cast<int>(line - lines.begin()) + 1);
    if (line < first) {
      read_heading(*line, separator, place, columns);
      continue;
    }
    Cells cells = split_cells(line->substr(0, line->find('#')), separator);
    if (cells.empty() && line->find_first_not_of(" \t,;|\"") == line->find('#')) continue;
    if (cells.size() != 2)
      throw bad_input(place, "expected two columns, r and Sigma, but found " + std::to_string(cells.size()) +
                                 " in " + excerpt(*line));
    if (columns.swapped) std::swap(cells[0], cells[1]);
    rows.push_back({{cells[0], cells[1]}, place});
  }
  use_decimal_points(rows);
  for (TextRow& row : rows) {
    for (const int n : {0, 1}) row.cells[n] += columns.units[n];
  }
  return rows;
}

}  // namespace rapid::input
