// FARGO3D's NAME.bound.N, which gives each field of a fluid a condition at each edge, and its boundaries.txt,
// which defines those conditions.
#include <fmt/format.h>

#include <sstream>

#include "rapid/import/boundaries.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d {
namespace {

namespace fs = std::filesystem;

Conditions parse_conditions(const std::vector<Line>& lines) {
  Conditions conditions;
  std::string field;
  for (const Line& line : lines) {
    // Spaces may stand on either side of the colon.
    std::istringstream words(input::replace_all(input::join(line.words, " "), ":", " "));
    std::string name;
    std::string kind;
    words >> name >> kind;
    const std::string side = lower_case(name);
    if (side == "ymin" || side == "ymax" || side == "zmin" || side == "zmax") {
      conditions[side][lower_case(field)] = {field, kind, line.place};
    } else {
      field = name;
    }
  }
  return conditions;
}

bool is_in_setup(const Setup& setup, const fs::path& file) {
  std::error_code unreadable;
  return !setup.directory.empty() && fs::is_regular_file(setup.directory / file, unreadable);
}

}  // namespace

Conditions gas_conditions(Setup& setup) {
  if (Conditions recorded = parse_conditions(setup.summary.boundaries); !recorded.empty()) return recorded;
  for (const std::string& name : {setup.name + ".bound.0", setup.name + ".bound"}) {
    if (!is_in_setup(setup, name)) continue;
    if (setup.from_output) {
      setup.not_carried.push_back(
          "The boundaries: the output does not record them, so they are those of today's " + name);
    }
    return parse_conditions(read_lines(setup, setup.directory / name));
  }
  const bool open = setup.name == "binary";
  setup.not_carried.push_back(
      fmt::format("The boundaries: setups/{0}/{0}.bound.0 was not found, so they are {1}", setup.name,
                  open ? "an open inner edge and a wall, as in FARGO3D's own `binary` set-up" : "walls"));
  Conditions assumed;
  if (open) assumed["ymin"]["vy"] = {"Vy", "OPENINNER", ""};
  return assumed;
}

std::optional<Conditions> dust_conditions(Setup& setup, int fluid) {
  const std::string name = fmt::format("{}.bound.{}", setup.name, fluid);
  if (!is_in_setup(setup, name)) return std::nullopt;
  return parse_conditions(read_lines(setup, setup.directory / name));
}

std::optional<Definition> find_definition(Setup& setup, const std::string& kind, bool staggered) {
  const fs::path file = is_in_setup(setup, "boundaries.txt") ? "boundaries.txt" : "../../std/boundaries.txt";
  if (!is_in_setup(setup, file)) return std::nullopt;
  std::erase(setup.files, setup.directory / file);  // so that it is listed once
  std::string name;
  for (const Line& line : read_lines(setup, setup.directory / file)) {
    // "NAME:", then "Centered: |ghost|active|" or "Staggered: |ghost|face|active|".
    const auto parts = input::split(lower_case(input::join(line.words, "")), '|');
    if (parts.size() == 1) name = parts[0].substr(0, parts[0].find(':'));
    if (name == lower_case(kind) && parts.size() == (staggered ? 5U : 4U))
      return Definition{.value = parts[parts.size() - 3], .active = parts[parts.size() - 2]};
  }
  return std::nullopt;
}

}  // namespace rapid::fargo3d
