// The section `initial`, and the checks of formulas that need the initial state.
#pragma once

#include "rapid/parameters/sections.hpp"

namespace rapid::input {

// `custom` is a disk if the file speaks of a star, planets or a disk.
Problem choose_problem(Reader& in);

// Lays the formulas of `initial` over the problem's fluids, and checks them in every cell.
void read_initial(Reader& in, Parameters& parameters);

// Checks the formulas of the sources and the boundaries on the initial state, at times up to the end.
void check_formulas(Reader& in, const Parameters& parameters);

// Refuses a rule that gives the ghost cells of a disk a speed far beyond Kepler's.
void check_edge_speeds(const Reader& in, const Parameters& parameters);

}  // namespace rapid::input
