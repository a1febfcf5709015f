#include "rapid/io/input/csv.hpp"

#include <algorithm>

#include "rapid/io/input/document.hpp"
#include "rapid/io/input/quantity.hpp"
#include "rapid/io/input/text.hpp"

namespace rapid::input {
namespace {

using Cells = std::vector<std::string>;

constexpr int most_headings = 200;

// Without the empty cells at its end. A space as the separator stands for any number of them.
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
  return cells;
}

bool is_number(const std::string& cell) {
  return cell.find_first_of("0123456789") < 3 &&
         cell.find_first_not_of("0123456789.,eEdD+-") == std::string::npos;
}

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
  constexpr std::size_t longest_unit = 16;
  for (std::size_t at = heading.size() - std::min(heading.size(), longest_unit); at + 1 < heading.size();
       ++at) {
    const std::string rest = heading.substr(at + 1);
    if (std::string_view(" _/").find(heading[at]) == std::string::npos) continue;
    for (const std::string& unit : {rest, replace_all(rest, "_", "/")}) {
      if (is_unit(unit, kind)) return ' ' + unit;
    }
  }
  return "";
}

struct Columns {
  std::vector<std::size_t> chosen;  // r, then Sigma; at first, all that the first row fills
  std::size_t count = 0;
  std::array<std::string, 2> units{};
};

std::size_t find_column(const Cells& headings, const Cells& names) {
  const auto named = [&](const std::string& heading) {
    const std::string name = squeeze(heading.substr(0, heading.find_first_of(" _[(/")));
    return std::ranges::count(names, name) > 0;
  };
  if (std::ranges::count_if(headings, named) != 1) return std::string::npos;
  return std::ranges::find_if(headings, named) - headings.begin();
}

// Above the data are titles, comments, the columns' names, and perhaps a row of units.
void read_heading(const std::string& line, char separator, const std::string& place, Columns& columns) {
  std::string text = line.substr(std::min(line.find_first_not_of("# "), line.size()));
  if (separator == ' ') text = replace_all(replace_all(text, " [", "["), " (", "(");
  const Cells cells = split_cells(text, separator);
  if (text.size() > 500 || cells.size() < columns.count || (separator == ' ' && cells.size() > columns.count))
    return;
  const std::size_t r = find_column(cells, {"r", "radius"});
  const std::size_t sigma = find_column(cells, {"sigma", "Σ", "surface", "surfacedensity", "density"});
  if (r != std::string::npos && sigma != std::string::npos) {
    columns.chosen = {r, sigma};
    columns.count = cells.size();
  } else if (columns.chosen.size() == 2 && (r == columns.chosen[1] || sigma == columns.chosen[0])) {
    std::swap(columns.chosen[0], columns.chosen[1]);
  }
  if (columns.chosen.size() != 2) return;
  const std::string gap = is_unit(cells[columns.chosen[0]], Kind::length) ? " " : "";  // a row of bare units
  for (const int n : {0, 1}) {
    const std::string unit =
        unit_in(gap + cells[columns.chosen[n]], n == 0 ? Kind::length : Kind::surface_density, place);
    if (!unit.empty()) columns.units[n] = unit;
  }
}

// A faulty first row must be refused, and not be passed over as a title.
bool is_faulty_row(const std::string& line, char separator, const Columns& columns) {
  const Cells cells = split_cells(line, separator);
  if (line.starts_with('#') || cells.size() <= columns.chosen[0]) return false;
  return is_number(cells[columns.chosen[0]]) ||
         (cells.size() == columns.count && std::ranges::any_of(cells, is_number));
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
  std::string content = to_utf8(text);
  for (const std::string_view error : {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"}) {
    content = replace_all(content, error, error.substr(1));  // a spreadsheet's failed cell is not a comment
  }
  const std::vector<std::string> lines = split(content, '\n');
  auto first = std::ranges::find_if(lines, find_separator);
  if (first == lines.end()) throw bad_input(source, "has no row of two numbers, r and Sigma");
  const auto place = [&](auto line) { return place_in(source, static_cast<int>(line - lines.begin()) + 1); };
  const char separator = find_separator(*first);
  const auto row_at = [&](auto line) { return split_cells(line->substr(0, line->find('#')), separator); };

  Columns columns;
  for (const std::string& cell : row_at(first)) {
    if (!cell.empty()) columns.chosen.push_back(columns.count);
    ++columns.count;
  }
  while (first != lines.begin() && is_faulty_row(*(first - 1), separator, columns)) --first;
  if (first - lines.begin() > most_headings) {
    throw bad_input(place(first), "has more than " + std::to_string(most_headings) + " lines above the data");
  }
  for (auto line = lines.begin(); line != first; ++line) read_heading(*line, separator, place(line), columns);
  if (columns.chosen.size() != 2) {
    throw bad_input(place(first),
                    "has more than two columns; keep only r and Sigma, or name them so in a header");
  }

  std::vector<TextRow> rows;
  for (auto line = first; line != lines.end(); ++line) {
    const Cells cells = row_at(line);
    if (cells.empty()) continue;
    if (cells.size() <= std::ranges::max(columns.chosen) || cells.size() > columns.count) {
      throw bad_input(place(line),
                      "expected " + std::to_string(columns.count) + " columns in " + excerpt(*line));
    }
    rows.push_back({{cells[columns.chosen[0]], cells[columns.chosen[1]]}, place(line)});
  }
  use_decimal_points(rows);
  for (TextRow& row : rows) {
    for (const int n : {0, 1}) row.cells[n] += columns.units[n];
  }
  return rows;
}

}  // namespace rapid::input
