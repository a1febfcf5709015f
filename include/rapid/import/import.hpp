// `rapid import`: a parameter file of FARGO3D or one of its relatives, with the files that it names, as one
// of ours.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace rapid {

struct Imported {
  std::string yaml;                      // its opening comment repeats the list below
  std::vector<std::string> not_carried;  // a sentence for each thing that was left out, changed or assumed
};

// `units` is the system that FARGO3D was built for, "cgs" or "mks", or empty to find it out from the files.
// Throws Error: bad_input for a malformed file or a set-up that is no gas disk, or file_error.
Imported import_fargo3d(const std::filesystem::path& par_file, const std::string& units = "");

}  // namespace rapid
