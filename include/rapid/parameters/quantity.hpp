// Numbers with units: `1.0D-3`, `5/3`, `2pi`, `100 orbits`, `5.2 au`, `30 min`.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rapid/keys/keys.hpp"
#include "rapid/parameters/parameters.hpp"

namespace rapid::input {

inline constexpr double year = 3.15576e7;             // Julian, in seconds
inline constexpr double solar_luminosity = 3.828e33;  // the IAU's nominal one, in erg/s

struct Quantity {
  double value = 0;
  bool physical = false;  // the value is in cgs, and has yet to be divided by the code's unit
};

struct Unit {
  Kind kind;
  std::string_view names;  // the usual one, then other spellings
  double size;
  bool physical = true;
};

std::vector<Unit> units_of(Kind kind);
std::vector<Unit> opacity_units();  // only tables have them
bool is_unit(const std::string& name, const std::vector<Unit>& units);

// Throws bad input, beginning with `place`, for anything but a finite number with a unit that fits the kind.
Quantity parse_quantity(const std::string& text, Kind kind, const std::string& place);
Quantity parse_quantity(const std::string& text, const std::vector<Unit>& units, const std::string& place);

std::vector<std::string> unit_names(Kind kind);
std::vector<std::string> unit_names(const std::vector<Unit>& units);

Units make_units(double length_cm, double mass_g);  // G = 1 gives the unit of time
double code_unit(const Units& units, Kind kind);    // in cgs

// The shortest text that gives back the same bits, in a form that every YAML reader takes for a number.
std::string exact_text(double value);

}  // namespace rapid::input
