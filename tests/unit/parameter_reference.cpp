// Holds the tables of docs/parameters.md to the declarations of the keys.
#include <cstdlib>
#include <fstream>
#include <map>

#include "catch.hpp"
#include "rapid/parameters/catalogue.hpp"
#include "rapid/parameters/quantity.hpp"
#include "rapid/parameters/text.hpp"
#include "rapid/problems/problem.hpp"

using namespace rapid;
using namespace rapid::input;

namespace {

std::string row(const std::vector<std::string>& cells) { return "| " + join(cells, " | ") + " |\n"; }

std::string table_head(const std::vector<std::string>& cells) {
  return row(cells) + row(std::vector<std::string>(cells.size(), "---"));
}

std::string code(const std::string& text) { return text.empty() ? "" : '`' + text + '`'; }

std::string name_of(Kind kind) {
  const std::map<Kind, std::string> names{{Kind::number, "number"},
                                          {Kind::integer, "whole number"},
                                          {Kind::length, "length"},
                                          {Kind::mass, "mass"},
                                          {Kind::time, "time"},
                                          {Kind::surface_density, "surface density"},
                                          {Kind::density, "density"},
                                          {Kind::viscosity, "viscosity"},
                                          {Kind::mass_rate, "mass rate"},
                                          {Kind::luminosity, "luminosity"},
                                          {Kind::radians, "radians"},
                                          {Kind::degrees, "degrees"},
                                          {Kind::wall_clock, "wall-clock time"},
                                          {Kind::length_unit, "length with a unit"},
                                          {Kind::mass_unit, "mass with a unit"},
                                          {Kind::flag, "true or false"},
                                          {Kind::choice, ""},
                                          {Kind::text, "text"},
                                          {Kind::table, "table"}};
  return names.at(kind);
}

std::string reference_tables() {
  std::string text = "\n## Units by kind\n\n" + table_head({"kind", "units"});
  for (const Kind kind : {Kind::length, Kind::mass, Kind::time, Kind::surface_density, Kind::density,
                          Kind::viscosity, Kind::mass_rate}) {
    text += row({name_of(kind), code(join(unit_names(kind), "`, `"))});
  }
  text += "\n## Defaults that depend on the problem\n\nThese replace the defaults in the tables below.\n\n";
  text += table_head({"problem", "defaults"});
  for (const Problem& problem : all_problems()) {
    std::vector<std::string> defaults;
    for (const auto& [key, value] : problem.defaults) defaults.push_back(code(join({key, value}, ": ")));
    if (!defaults.empty()) text += row({code(problem.name), join(defaults)});
  }
  text +=
      "\n## Keys\n\n`N` is an index in a list, `NAME` is any name, and `{a,b}` stands for each of a and b.\n";
  std::string section;
  for (const Key& key : declared_keys()) {
    if (split(key.name, '.')[0] != section) {
      section = split(key.name, '.')[0];
      text += "\n### " + section + "\n\n" + table_head({"key", "default", "takes", "meaning"});
    }
    std::vector<std::string> takes{name_of(key.kind), describe(key.allowed)};
    std::erase(takes, "");
    text += row({code(key.name), code(key.fallback), join(takes), key.help});
  }
  return text;
}

}  // namespace

TEST_CASE("docs/parameters.md lists the keys as they are declared", "[reference]") {
  const std::string path = RAPID_SOURCE_DIR "/docs/parameters.md";
  const std::string page = read_bytes(path);
  const std::string wanted = page.substr(0, page.find("-->\n") + 4) + reference_tables();
  if (std::getenv("RAPID_UPDATE_DOCS") != nullptr) std::ofstream(path) << wanted;
  INFO("to update the page: RAPID_UPDATE_DOCS=1 build/rapid_tests \"[reference]\"");
  CHECK((read_bytes(path) == wanted));
}

TEST_CASE("Each key is declared once, with a default that it allows") {
  const Catalogue catalogue;
  for (const Key& key : catalogue.keys) {
    INFO(key.name);
    CHECK(catalogue.find(key.name) == &key);
    if (key.fallback.empty() || key.kind == Kind::flag) continue;
    if (key.kind == Kind::choice) {
      CHECK(nearest(key.fallback, key.allowed.words) == key.fallback);
    } else {
      CHECK(key.allowed.holds(parse_quantity(key.fallback, key.kind, key.name).value));
    }
  }
}
