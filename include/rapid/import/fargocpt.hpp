// The YAML files of FargoCPT (Rometsch et al. 2024). Its code units are ours: l0, m0 and G = 1. For `rapid
// import` alone.
#pragma once

#include "rapid/import/flat_disk.hpp"
#include "rapid/parameters/parameters.hpp"

namespace rapid::fargo3d::cpt {

// In cgs, as FargoCPT has them.
inline constexpr double au = 1.495978707e13;
inline constexpr double sun = 1.98847e33;

// The code units in cgs. That of temperature is p / rho for a molecular weight of 1, unless temp0 sets
// another.
struct Units : rapid::Units {
  double kelvin = 0;
};
Units units_of(double length_cm, double mass_g);

enum class Dimension { length, mass, time, surface_density, viscosity, opacity, temperature };

// fargocpt_file.cpp

// Reads the file's keys into `setup`, and returns those of each body.
std::vector<Setup> read_file(Setup& setup);

double cgs_unit(const Units& units, Dimension dimension);  // the size of the code unit

// The value of a key in code units. A plain number is in those already.
double measure(Setup& setup, const std::string& key, Dimension dimension, const Units& units,
               const char* otherwise = "");
double above_zero(Setup& setup, const std::string& key, Dimension dimension, const Units& units,
                  const char* otherwise = "");
bool flag(Setup& setup, const std::string& key, bool otherwise);

// fargocpt_bodies.cpp

void read_bodies(Setup& setup, const Units& units, std::vector<Setup>& bodies, FlatDisk& disk);

// Passes on what is lost of each body. Needs the gas.
void note_bodies(Setup& setup, const Units& units, std::vector<Setup>& bodies, const FlatDisk& disk);

// fargocpt_gas.cpp

// Needs the grid's extent.
void read_profile(Setup& setup, const Units& units, FlatDisk& disk);
// Needs the bodies.
void read_gas(Setup& setup, Setup& star, const Units& units, FlatDisk& disk);

// fargocpt_edges.cpp

// Needs all of the rest.
void read_edges(Setup& setup, const Units& units, FlatDisk& disk);

}  // namespace rapid::fargo3d::cpt
