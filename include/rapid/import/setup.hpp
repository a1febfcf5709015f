// What FARGO3D is told, gathered from its several files and read by its rules. For `rapid import` alone.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace rapid::fargo3d {

struct Line {
  std::string place;
  std::vector<std::string> words;  // at least one, and none of a # comment
  bool indented = false;
};

// What an output directory's summary records of the run. A part that it lacks is empty.
struct Summary {
  std::vector<Line> options;
  std::vector<Line> macros;
  std::vector<Line> parameters;
  std::vector<Line> boundaries;
  std::optional<std::vector<Line>> planet_file;
};

struct Entry {
  std::string key;  // as it was typed
  std::string text;
  std::string place;        // file:line
  bool is_default = false;  // from the set-up's own .par, not from the user's
  bool used = false;
};

// C files by name, without their comments and spaces.
using Sources = std::map<std::string, std::string>;

struct Setup {
  std::filesystem::path file;
  std::string name{};
  std::filesystem::path directory{};  // the set-up's own; empty if it was not found
  Summary summary{};
  bool from_output = false;                // an output directory's variables.par, which is already resolved
  bool knows_defaults = false;             // the set-up's own .par was read
  std::map<std::string, Entry> entries{};  // by key in lower case
  std::set<std::string> options{};         // compiled in: "ISOTHERMAL", "STOCKHOLM", ...
  std::vector<std::filesystem::path> files{};  // all that were read
  std::vector<std::string> not_carried{};
  Sources own_code{}, shared_code{};  // in the set-up's directory, and in src/
  double fluids = 0;                  // NFLUIDS, with the gas; 0 if it is not known
  std::vector<int> dust_fluids{};     // those that have become our species, in order

  [[nodiscard]] bool has(const std::string& option) const { return options.contains(option); }

  // The first of these keys that is given; empty if none is.
  [[nodiscard]] std::string first_of(const std::vector<std::string>& keys) const;

  // Keys ignore case. Each of these marks its key as used, and refuses a value of the wrong kind.
  std::string word(const std::string& key, const std::string& otherwise);
  double number(const std::string& key, std::optional<double> otherwise = std::nullopt);
  double positive(const std::string& key, std::optional<double> otherwise = std::nullopt);
  long count(const std::string& key, std::optional<double> otherwise = std::nullopt);
  // As `positive`, and says so if FARGO3D's general default had to stand in for the set-up's own.
  double positive_or_default(const std::string& key, double general_default);
  bool yes(const std::string& key);

  [[noreturn]] void refuse(const std::string& key, const std::string& reason) const;
};

// par.cpp

std::string lower_case(std::string text);
std::vector<Line> read_lines(Setup& setup, const std::filesystem::path& file);
std::optional<double> as_number(const std::string& word);
double to_number(const std::string& word, const std::string& place, const std::string& what);

// Adds a remark that begins with the key and its value.
void remark(Setup& setup, const std::string& key, const std::string& text);

// FARGO3D's paths start from its top directory, which is taken to lie above the .par file or be the current
// one.
std::vector<std::filesystem::path> search_path(const Setup& setup);
std::filesystem::path find_named_file(const Setup& setup, const std::filesystem::path& name,
                                      const std::string& place);

// Adds the keys that `setup` does not hold yet, from this file and those it includes.
void read_par(Setup& setup, const std::filesystem::path& file, bool as_defaults, int depth = 0);

// other_codes.cpp

// Throws if the keys that have been read are those of a code that cannot be imported.
void refuse_other_codes(const Setup& setup);

// summary.cpp

// The earliest summaryN.dat beside an output directory's variables.par.
Summary read_summary(Setup& setup);

// setup.cpp

bool is_stock_setup(const std::string& name);

// OutputDir, as a path from FARGO3D's top directory.
std::string output_directory(Setup& setup);

// Adds the defaults and options of its set-up to a .par file that has been read.
void complete_setup(Setup& setup);

// own_code.cpp

// Reads the C files, and names those that are not FARGO3D's own.
void read_sources(Setup& setup);

// The file of that name that FARGO3D would be built with.
std::optional<std::string> find_code(const Setup& setup, const std::string& name);

// Whether the set-up's C code, or FARGO3D's, names a key. Its variable is the key in capitals.
bool is_in_sources(const Setup& setup, std::string key);

// stock_code.cpp

bool is_stock_code(const std::string& code);

// units.cpp

// Our units, in those of the file: FARGO3D's R0, MSTAR and sqrt(R0^3 / (G MSTAR)).
struct Scales {
  double length = 1;
  double mass = 1;
  double time = 1;
  std::string section;  // our `units`, if the run has physical ones
};

std::string units_section(double au, double suns);

// OrbitalRadius stretches the radial range and the output interval with the planets' orbits.
double stretch(Setup& setup);

// `stated` is the user's word for the system of units: "cgs", "mks", or empty.
Scales find_scales(Setup& setup, const std::string& stated);

// Our `units` for a scale-free run whose C code converts physical values with R0_CGS and MSTAR_CGS.
std::string implied_units(Setup& setup);

// grid.cpp

// The value of Ymin or Ymax, in our units.
double radius(Setup& setup, const std::string& key, const Scales& scales);

// The Z of a 3D disk, in our name and units.
struct Vertical {
  const char* name;
  double min;
  double max;
  double midplane;

  [[nodiscard]] bool is_half() const { return min == midplane || max == midplane; }
};
Vertical vertical_axis(Setup& setup, const Scales& scales);

std::string translate_grid(Setup& setup, const Scales& scales);

// leftovers.cpp

// Says what became of each option and key that the translation did not use.
void note_leftovers(Setup& setup);

// stand_ins.cpp

// A sentence to append, which names our keys for the physics that a C file, a key or an option seems to hold.
std::string stand_in(const std::string& name);

// forks.cpp

// A line of our section `gas`, and a section; each is empty if the set-up lacks that physics.
std::string cooling_key(Setup& setup);
std::string self_gravity_section(Setup& setup, const Scales& scales);

// dust.cpp

// Whether any key gives dust its drag.
bool names_dust(const Setup& setup);

// Our `dust` section; empty for a gas alone.
std::string translate_dust(Setup& setup, const Scales& scales);

// bodies.cpp

// A row of the planet file, in the file's units.
struct Body {
  std::string name;
  double distance = 0;
  double mass = 0;
  double accretion = 0;
  bool feels_disk = false;
  bool feels_others = false;
};

Body read_body(const Line& line);

// The greatest mass in the planet file, as it is written there. Takes a copy, so as to leave no remarks.
double heaviest_body(Setup setup);

// The first planet's radius as a formula, if it is drawn to ReleaseRadius until ReleaseDate; otherwise empty.
std::string drawn_path(Setup& setup, double radius, const Scales& scales);

// A time as YAML: "50 orbits" where that is a round number.
std::string time_text(double time);

// The sections for the star, the planets of the file that PlanetConfig names, and the frame.
std::string translate_bodies(Setup& setup, const Scales& scales);

}  // namespace rapid::fargo3d
