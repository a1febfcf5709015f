#include "rapid/parameters/catalogue.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "rapid/parameters/text.hpp"

namespace rapid::input {
namespace {

// planets.0.mass gives planets.N.mass.
std::string pattern(const std::string& key) {
  if (key.starts_with("constants.")) return "constants.NAME";
  std::vector<std::string> names = split(key, '.');
  std::ranges::replace_if(names, is_digits, "N");
  return join(names, ".");
}

// Why `entry` is not a key of `section`, and what was probably meant.
std::string explain_unknown(const Catalogue& catalogue, const std::string& section, const Entry& entry) {
  const std::vector<std::string> names = catalogue.names_in(section);
  if (entry.type == Entry::Type::blank && is_digits(entry.name.substr(0, 1))) {
    return "a comma splits a number here; write decimals with a point, and thousands without a separator";
  }
  if (entry.name.find_first_of(":=") != std::string::npos)
    return "write 'key: value', with a colon and a space";
  if (catalogue.find(dotted(section, entry.name)) != nullptr) {
    return "dotted keys are for --set; in a file, put each name in the section before it";
  }
  std::vector<std::string> elsewhere;
  for (const Key& key : catalogue.keys) {
    const std::size_t at = ('.' + key.name + '.').find('.' + entry.name + '.');
    if (at == std::string::npos) continue;
    const std::string path = key.name.substr(0, at + entry.name.size());
    if (std::ranges::count(elsewhere, path) == 0) elsewhere.push_back(path);
  }
  const std::string close = dotted(section, nearest(entry.name, names));
  const bool misplaced = !elsewhere.empty() && elsewhere.size() <= 2;
  return fmt::format("unknown key; the nearest valid key is {}{} (valid here: {})", close,
                     misplaced ? ", but it may belong at " + join(elsewhere, " or ") : "", join(names));
}

}  // namespace

std::vector<std::string> expand_braces(const std::string& name) {
  const std::size_t open = name.find('{');
  if (open == std::string::npos) return {name};
  const std::size_t close = name.find('}');
  std::vector<std::string> names;
  for (const std::string& word : split(name.substr(open + 1, close - open - 1), ',')) {
    const auto more = expand_braces(name.substr(0, open) + word + name.substr(close + 1));
    names.insert(names.end(), more.begin(), more.end());
  }
  return names;
}

std::string dotted(const std::string& section, const std::string& name) {
  return section.empty() ? name : section + '.' + name;
}

Catalogue::Catalogue() {
  for (const Key& key : declared_keys()) {
    for (const std::string& name : expand_braces(key.name)) keys.emplace_back(key).name = name;
  }
}

const Key* Catalogue::find(const std::string& key) const {
  const auto found = std::ranges::find(keys, pattern(key), &Key::name);
  return found == keys.end() ? nullptr : &*found;
}

std::vector<std::string> Catalogue::names_in(const std::string& section) const {
  const std::string prefix = dotted(pattern(section), "");
  std::vector<std::string> names;
  for (const Key& key : keys) {
    if (!key.name.starts_with(prefix)) continue;
    const std::string name = split(key.name.substr(prefix.size()), '.')[0];
    if (std::ranges::count(names, name) == 0) names.push_back(name);
  }
  return names;
}

void check_structure(const Catalogue& catalogue, const Entry& entry, const std::string& key) {
  const std::string place = entry.place + (key.empty() ? "" : ": " + key);
  // A key may be a section too, as dust.diffusion is.
  const bool as_section = entry.type == Entry::Type::map && !catalogue.names_in(key).empty();
  if (const Key* declared = catalogue.find(key); declared != nullptr && !as_section) {
    if (entry.type == Entry::Type::blank) throw bad_input(place, "has no value");
    if (entry.type == Entry::Type::map ||
        (entry.type == Entry::Type::list && declared->kind != Kind::table)) {
      throw bad_input(place, "must be a single value, not a section or a list");
    }
    return;
  }
  const std::vector<std::string> names = catalogue.names_in(key);
  const bool list = names[0] == "N";
  if (entry.type == Entry::Type::scalar || entry.type == (list ? Entry::Type::map : Entry::Type::list)) {
    throw bad_input(place, list ? "must be a list: begin each item with '- ', or write [] for none"
                                : "expected 'key: value' entries, with keys among " + join(names));
  }
  for (const Entry& child : entry.children) {
    if (!list && names[0] != "NAME" && std::ranges::count(names, child.name) == 0) {
      const std::string shown = excerpt(child.name);
      throw bad_input(child.place + ": " + dotted(key, shown.substr(1, shown.size() - 2)),
                      explain_unknown(catalogue, key, child));
    }
    check_structure(catalogue, child, dotted(key, child.name));
  }
}

}  // namespace rapid::input
