// The section `initial`, and the checks of formulas that need the initial state.
#pragma once

#include "rapid/parameters/sections.hpp"

namespace rapid::input {

// `custom` is a disk if the file speaks of a star, planets or a disk.
Problem choose_problem(Reader& in);

// By Direction, the indices of the cells in which to try a formula: all of the blocks', or if those are over
// `most`, an even choice that includes their ends.
std::array<std::vector<int>, 3> cells_to_try(const std::array<Block, 3>& blocks, double most);
std::array<Block, 3> all_cells(const Grid& grid);

// Lays the formulas of `initial` over the problem's fluids, and checks them in the cells.
void read_initial(Reader& in, Parameters& parameters, double most_cells);

// Checks the formulas of the sources and the boundaries on the initial state, at times up to the end.
void check_formulas(Reader& in, const Parameters& parameters, double most_cells);

// Refuses a rule that gives the ghost cells of a disk a speed far beyond Kepler's.
void check_edge_speeds(const Reader& in, const Parameters& parameters);

}  // namespace rapid::input
