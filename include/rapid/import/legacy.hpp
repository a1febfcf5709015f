// The .par files of FARGO (Masset 2000), FARGO-ADSG and Dusty FARGO-ADSG. For `rapid import` alone.
#pragma once

#include "rapid/import/flat_disk.hpp"

namespace rapid::fargo3d::legacy {

// A switch that is off, or on, unless the file says otherwise.
inline bool says_yes(Setup& setup, const char* key) { return letter(setup, key, "no") == 'y'; }
inline bool says_no(Setup& setup, const char* key) { return letter(setup, key, "yes") == 'n'; }

// legacy_fluids.cpp

// Both need the disk's profile.
void read_gas(Setup& setup, FlatDisk& disk);
std::string dust_section(Setup& setup, const FlatDisk& disk);

}  // namespace rapid::fargo3d::legacy
