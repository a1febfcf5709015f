// A FARGO3D set-up's own directory: the physics compiled in and the keys' defaults.
#include "rapid/import/setup.hpp"

#include <fmt/format.h>

#include <sstream>

#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d {
namespace {

namespace fs = std::filesystem;

// What the set-ups that come with FARGO3D are, for a .par file that has travelled without its directory.
const char* stock_options(const std::string& name) {
  if (name == "fargo" || name == "fargo_nu") return "X Y CYLINDRICAL ISOTHERMAL POTENTIAL STOCKHOLM";
  if (name == "fargo_multifluid")
    return "X Y CYLINDRICAL ISOTHERMAL POTENTIAL STOCKHOLM DRAGFORCE STOKESNUMBER DUSTDIFFUSION";
  if (name == "binary") return "X Y CYLINDRICAL ISOTHERMAL POTENTIAL STOCKHOLM HILLCUT NODEFAULTSTAR";
  if (name == "p3diso") return "X Y Z SPHERICAL ISOTHERMAL POTENTIAL STOCKHOLM HALFDISK";
  if (name == "p3disof") return "X Y Z SPHERICAL ISOTHERMAL POTENTIAL STOCKHOLM";
  if (name == "mri" || name == "otvortex") return "MHD";
  return name == "sod1d" ? "CARTESIAN" : nullptr;
}

void assume_options(Setup& setup) {
  const char* stock = stock_options(setup.name);
  const std::string model = stock != nullptr ? setup.name : names_dust(setup) ? "fargo_multifluid" : "fargo";
  std::istringstream words(stock_options(model));
  for (std::string word; words >> word;) setup.options.insert(word);
  if (stock == nullptr && setup.count("Nz", 1) > 1) {
    setup.options.insert("Z");
    // A colatitude is positive throughout, and a height reaches the midplane.
    if (setup.number("Zmin", 0) > 0) setup.options.insert("SPHERICAL");
  }
  setup.not_carried.push_back(fmt::format(
      "setups/{0}/{0}.opt was not found, so the physics is taken to be that of FARGO3D's own `{1}` "
      "set-up",
      setup.name, model));
}

// The number that ends "NFLUIDS = 4" or "-DNFLUIDS=4", unless a variable of make stands there.
void read_fluids(Setup& setup, const std::string& word) {
  setup.fluids = as_number(word.substr(word.rfind('=') + 1)).value_or(setup.fluids);
}

// Every -DNAME of a makefile fragment, or of the line of options in a summary.
void read_options(Setup& setup, const std::vector<Line>& lines) {
  int conditions = 0;
  for (const Line& line : lines) {
    const std::string& first = line.words[0];
    if (first == "ifeq" || first == "ifneq" || first == "ifdef" || first == "ifndef") ++conditions;
    if (first == "endif") --conditions;
    if (first.starts_with("NFLUIDS")) read_fluids(setup, line.words.back());
    for (const std::string& word : line.words) {
      if (word.find("-DNFLUIDS=") != std::string::npos) read_fluids(setup, word);
      const auto flag = word.find("-D");
      if (flag == std::string::npos || (flag > 0 && word[flag - 1] != '=')) continue;
      const std::string name = word.substr(flag + 2, word.find('=', flag) - flag - 2);
      if (conditions == 0) {
        setup.options.insert(name);
      } else if (!name.starts_with("BLOCK_")) {
        setup.not_carried.push_back(
            fmt::format("-D{} ({}): it depends on how make is called", name, line.place));
      }
    }
  }
}

fs::path find_setup_directory(const Setup& setup) {
  std::error_code unreadable;
  for (const fs::path& top : search_path(setup)) {
    for (const fs::path& directory : {top, top / "setups" / setup.name}) {
      if (fs::exists(directory / (setup.name + ".opt"), unreadable)) return directory;
    }
  }
  return {};
}

}  // namespace

bool is_stock_setup(const std::string& name) { return stock_options(name) != nullptr; }

std::string output_directory(Setup& setup) {
  // An @ stands for the directory in $FARGO_OUT, or the current one.
  std::string directory = setup.word("OutputDir", "@");
  if (const auto at = directory.find('@'); at != std::string::npos)
    directory.erase(0, directory.find_first_not_of("@/", at));
  return directory.empty() ? "output/" + setup.name : directory;
}

void complete_setup(Setup& setup) {
  const fs::path par_file = setup.file;
  if (setup.entries.empty()) setup.refuse("Setup", "and every other key are missing: the file is empty");
  setup.from_output = par_file.filename() == "variables.par" && setup.entries.contains("realtype");
  setup.name = setup.word("Setup", par_file.stem().string());
  setup.directory = find_setup_directory(setup);
  if (setup.from_output) setup.summary = read_summary(setup);

  if (!setup.summary.options.empty()) {
    read_options(setup, setup.summary.options);
  } else if (setup.directory.empty()) {
    assume_options(setup);
  } else {
    read_options(setup, read_lines(setup, setup.directory / (setup.name + ".opt")));
    if (setup.from_output) {
      setup.not_carried.push_back(fmt::format(
          "The options: no summary0.dat records them, so they are those of today's {}.opt", setup.name));
    }
  }

  // An output lists every key that its run had, and today's set-up may have more.
  std::error_code unreadable;
  const fs::path defaults = setup.directory / (setup.name + ".par");
  setup.knows_defaults = !setup.from_output && !setup.directory.empty() && fs::exists(defaults, unreadable);
  if (setup.knows_defaults && !fs::equivalent(defaults, par_file, unreadable))
    read_par(setup, defaults, true);
  if (!setup.knows_defaults && !setup.from_output) {
    setup.not_carried.push_back(fmt::format(
        "setups/{0}/{0}.par was not found, so omitted keys have FARGO3D's general defaults", setup.name));
  }
  read_sources(setup);
}

}  // namespace rapid::fargo3d
