// FargoCPT's keys as its files have them: their syntax, and their units.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <iterator>

#include "rapid/import/fargocpt.hpp"
#include "rapid/parameters/document.hpp"
#include "rapid/parameters/quantity.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d::cpt {
namespace {

constexpr double gas_constant = 8.314462618e7;

struct Unit {
  const char* name;
  Dimension dimension;
  double cgs;
};
constexpr std::array known_units{Unit{"au", Dimension::length, au},
                                 Unit{"cm", Dimension::length, 1},
                                 Unit{"m", Dimension::length, 100},
                                 Unit{"km", Dimension::length, 1e5},
                                 Unit{"solRadius", Dimension::length, 6.957e10},
                                 Unit{"solMass", Dimension::mass, sun},
                                 Unit{"jupiterMass", Dimension::mass, 1.8982e30},
                                 Unit{"earthMass", Dimension::mass, 5.97217e27},
                                 Unit{"g", Dimension::mass, 1},
                                 Unit{"kg", Dimension::mass, 1000},
                                 Unit{"s", Dimension::time, 1},
                                 Unit{"g/cm2", Dimension::surface_density, 1},
                                 Unit{"kg/m2", Dimension::surface_density, 0.1},
                                 Unit{"cm2/s", Dimension::viscosity, 1},
                                 Unit{"m2/s", Dimension::viscosity, 1e4},
                                 Unit{"cm2/g", Dimension::opacity, 1},
                                 Unit{"m2/kg", Dimension::opacity, 10},
                                 Unit{"K", Dimension::temperature, 1}};

// As in FargoCPT, keys ignore case and the last of two values counts.
void add_entry(Setup& setup, const input::Entry& entry) {
  const std::string name = lower_case(entry.name);
  const bool changes = setup.entries.contains(name) && setup.entries[name].text != entry.text;
  setup.entries[name] = {entry.name, entry.text, entry.place};
  if (changes) remark(setup, name, "the key is repeated, and as in FargoCPT the last value counts");
}

// These files have more keys in one section than ours may, and repeat some, so each is parsed by itself.
// Blank lines before it keep the numbers of its own.
std::vector<input::Entry> top_level_entries(const std::filesystem::path& file) {
  constexpr std::size_t most_keys = 1000;
  const std::string text = input::to_utf8(input::decode(input::read_bytes(file), file.string()));
  std::vector<input::Entry> entries;
  std::string piece;
  const auto parse = [&] {
    input::Entry section = input::parse_yaml(piece, file.string());
    if (section.type == input::Entry::Type::scalar) {
      throw input::bad_input(section.place,
                             input::excerpt(section.text) +
                                 " is no key with a value; write 'key: value', with a colon and a space");
    }
    std::ranges::move(section.children, std::back_inserter(entries));
  };
  std::size_t lines = 0;
  std::size_t keys = 0;
  for (const std::string& line : input::split(text, '\n')) {
    if (!line.empty() && std::isalpha(static_cast<unsigned char>(line[0])) != 0) {
      if (++keys > most_keys) throw input::bad_input(file.string(), "has more than a thousand keys");
      parse();
      piece.assign(lines, '\n');
    }
    piece += line + '\n';
    ++lines;
  }
  parse();
  return entries;
}

}  // namespace

std::vector<Setup> read_file(Setup& setup) {
  setup.files.push_back(setup.file);
  std::vector<Setup> bodies;
  for (const input::Entry& entry : top_level_entries(setup.file)) {
    if (lower_case(entry.name) != "nbody") {
      add_entry(setup, entry);
      continue;
    }
    bodies.clear();
    for (const input::Entry& item : entry.children) {
      Setup& body = bodies.emplace_back(Setup{.file = setup.file});
      for (const input::Entry& key : item.children) {
        if (key.type == input::Entry::Type::blank)
          throw input::bad_input(key.place, input::excerpt(key.name) + " has no value; write 'key: value'");
        add_entry(body, key);
      }
    }
  }
  if (bodies.empty() && setup.entries.contains("grid"))
    throw input::bad_input(setup.file.string(), "is already a file of rapid's; give it to `rapid run`");
  if (bodies.empty())
    setup.refuse("nbody", "must list the star and the planets; a YAML file is read as FargoCPT's");
  return bodies;
}

Units units_of(double length_cm, double mass_g) {
  const rapid::Units units = input::make_units(length_cm, mass_g);
  return {units, std::pow(units.length_cm / units.time_s, 2) / gas_constant};
}

double cgs_unit(const Units& units, Dimension dimension) {
  const double area = units.length_cm * units.length_cm;
  const std::map<Dimension, double> sizes{{Dimension::length, units.length_cm},
                                          {Dimension::mass, units.mass_g},
                                          {Dimension::time, units.time_s},
                                          {Dimension::surface_density, units.mass_g / area},
                                          {Dimension::viscosity, area / units.time_s},
                                          {Dimension::opacity, area / units.mass_g},
                                          {Dimension::temperature, units.kelvin}};
  return sizes.at(dimension);
}

double measure(Setup& setup, const std::string& key, Dimension dimension, const Units& units,
               const char* otherwise) {
  const std::string text = input::replace_all(setup.word(key, otherwise), " ", "");
  if (text.empty()) setup.refuse(key, "is missing");
  if (const auto plain = as_number(text)) return *plain;
  std::vector<std::string> names;
  for (const Unit& unit : known_units) {
    if (unit.dimension != dimension) continue;
    const std::string& name = names.emplace_back(unit.name);
    if (!text.ends_with(name)) continue;
    if (const auto value = as_number(text.substr(0, text.size() - name.size())))
      return *value * unit.cgs / cgs_unit(units, dimension);
  }
  setup.refuse(key, fmt::format("must be a number, alone or in {}, not {}", input::join(names, " or "),
                                input::excerpt(text)));
}

double above_zero(Setup& setup, const std::string& key, Dimension dimension, const Units& units,
                  const char* otherwise) {
  const double value = measure(setup, key, dimension, units, otherwise);
  if (value <= 0) setup.refuse(key, "must be above zero");
  return value;
}

bool flag(Setup& setup, const std::string& key, bool otherwise) {
  const std::string word = lower_case(setup.word(key, otherwise ? "yes" : "no"));
  if (word == "yes" || word == "y" || word == "true" || word == "on") return true;
  if (word == "no" || word == "n" || word == "false" || word == "off") return false;
  setup.refuse(key, "must be yes or no");
}

}  // namespace rapid::fargo3d::cpt
