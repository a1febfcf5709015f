// The keys that speak of kelvins and of radiation, in the order in which they are read.
#pragma once

#include "rapid/parameters/reader.hpp"
#include "rapid/physics/radiation.hpp"
#include "rapid/problems/problem.hpp"

namespace rapid::input {

// Turns disk.temperature into disk.aspect_ratio, which the grid may need.
void read_temperature(Reader& in);

// After the operators have read their keys.
void read_radiation(Reader& in, Parameters& parameters);
Opacity read_opacity(Reader& in);

// Gives the disk the temperature of its thermal balance, if that was asked for. `start` makes the problem's
// own state, from the keys as they then are.
void balance_temperature(Reader& in, Parameters& parameters, const std::function<InitialState()>& start);

// Once the first gas is complete.
void read_temperature_limits(Reader& in, Parameters& parameters);
void check_opacity_table(const Reader& in, Parameters& parameters);

}  // namespace rapid::input
