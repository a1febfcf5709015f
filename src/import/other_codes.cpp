// The files of codes that cannot be imported, by what only they contain.
#include <algorithm>

#include "rapid/import/setup.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d {

void refuse_other_codes(const Setup& setup) {
  const auto has = [&](std::initializer_list<const char*> words) {
    return std::ranges::any_of(words, [&](const char* word) { return setup.entries.contains(word); });
  };
  const auto refuse = [&](const std::string& kind) {
    throw input::bad_input(setup.file.string(),
                           kind +
                               "; only the files of FARGO3D, FARGO, FARGO-ADSG and FargoCPT can be imported. "
                               "`rapid example` lists files to start from");
  };
  if (has({"<mesh>", "<job>", "<domain1>"})) refuse("is an input file of Athena++ or one of its relatives");
  if (has({"[timeintegrator]", "[hydro]"})) refuse("is an input file of Idefix");
  if (has({"[grid]"}))
    refuse(has({"[time]", "[solver]"}) ? "is an input file of PLUTO" : "is of PLUTO or Idefix");
  if (setup.entries.empty() || has({"setup", "ymax"})) return;
  if (!has({"ymin", "ny", "nrad", "rmax", "sigma0", "dt", "ntot"}))
    refuse("has none of the keys of a disk, such as Setup, Ymax or Rmax");
  if (has({"l0", "m0", "hydroframecenter", "equationofstate", "diskfeedback", "defaultstar",
           "coolingbetalocal", "dampinginnerlimit"})) {
    throw input::bad_input(
        setup.file.string(),
        "is a file of FargoCPT from before it read YAML, whose units and planet file are not "
        "FARGO's. Convert it with FargoCPT's Tools/ini2yml.py, and import the result");
  }
}

}  // namespace rapid::fargo3d
