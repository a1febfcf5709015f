// What the lines above a table's data say of its columns: which is which, and in what units.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rapid/parameters/quantity.hpp"

namespace rapid::input {

using Cells = std::vector<std::string>;

// A column that a kind of table has.
struct Column {
  std::string name;
  std::string_view headings;  // its names, as `squeeze` gives them, between spaces
  std::vector<Unit> units;
  std::string cgs, si;
  bool in_code_units = false;  // are its plain numbers; otherwise they are in cgs
  bool optional = false;
};

std::vector<Column> surface_density_columns();  // r and Sigma
std::vector<Column> opacity_columns();          // T, perhaps rho, and kappa

// Where a file has one of them.
struct Found {
  std::size_t column = 0;
  std::size_t place = 0;              // among a row's cells
  std::optional<std::string> unit{};  // to append to a number: " au", or "" for code units
};

struct Header {
  std::vector<Found> found;  // in the order of the columns; empty if they cannot be told
  std::size_t width = 0;     // the most cells that a row may have
};

// Without the empty cells at its end. A space as the separator stands for any number of them.
Cells split_cells(const std::string& line, char separator);
bool is_number(const std::string& cell);

// `filled` are the places of the first row's values. Refuses an unknown unit, a column of logarithms, and one
// of another quantity.
Header read_header(const std::vector<std::string>& lines, char separator,
                   const std::vector<std::size_t>& filled, const std::vector<Column>& columns,
                   const std::string& source);

bool mentions_unit(const std::string& line);

std::string list_columns(const std::vector<Column>& columns);  // "r and Sigma"

}  // namespace rapid::input
