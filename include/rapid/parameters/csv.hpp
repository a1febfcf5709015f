// A table of numbers, as a spreadsheet or a script saves it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "rapid/parameters/csv_header.hpp"

namespace rapid::input {

struct TextRow {
  Cells cells;
  std::string place;
};

struct CsvTable {
  // The cells are in the order of the columns that were asked for, without an optional one that is absent.
  // They have decimal points, and are followed by the units that the header gave.
  std::vector<TextRow> rows;
  std::vector<Found> found;     // for each of those cells
  bool mentions_units = false;  // a physical unit stands somewhere above the data
};

CsvTable parse_csv(std::string_view bytes, const std::string& source, const std::vector<Column>& columns);

}  // namespace rapid::input
