// --set KEY=VALUE
#include <algorithm>

#include "rapid/parameters/catalogue.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::input {
namespace {

// A section may stand in place of some values. It switches a flag on, but would silently undo a word's
// choice.
void open_section(Entry& value, const std::string& key, const std::string& name, const std::string& place) {
  const Catalogue catalogue;
  const Key* declared = catalogue.find(key);
  if (declared == nullptr || catalogue.names_in(key).empty())
    throw bad_input(place, key + " is a single value, not a section");
  if (declared->kind != Kind::flag) {
    throw bad_input(place, key + " is " + excerpt(value.text) +
                               "; to put a section in its place, write --set \"" + key + "={" + name +
                               ": ...}\"");
  }
  value = {.name = value.name, .place = value.place};
}

// The child of that name, which is added if it is not there. A list grows by one item at a time.
Entry& descend(Entry& entry, const std::string& key, const std::string& name) {
  const std::string place = std::string(command_line) + ": " + dotted(key, name);
  if (entry.type == Entry::Type::scalar) open_section(entry, key, name, place);
  if (entry.type == Entry::Type::blank || entry.type == Entry::Type::null) {
    entry.type = is_digits(name) ? Entry::Type::list : Entry::Type::map;
  }
  const auto found = std::ranges::find(entry.children, name, &Entry::name);
  if (found != entry.children.end()) return *found;
  const std::string next = std::to_string(entry.children.size());
  if (entry.type == Entry::Type::list && name != next) {
    throw bad_input(place,
                    key + " is a list of " + next + ", counted from 0; " + dotted(key, next) + " adds to it");
  }
  return entry.children.emplace_back(Entry{.name = name, .place = std::string(command_line)});
}

void remove_item(Entry& list, const Entry* item) {
  list.children.erase(list.children.begin() + (item - list.children.data()));
  for (std::size_t n = 0; n < list.children.size(); ++n) list.children[n].name = std::to_string(n);
}

}  // namespace

void apply_override(Entry& root, const std::string& assignment) {
  const std::string source(command_line);
  const std::string place = source + ' ' + excerpt(assignment);
  const std::size_t equals = assignment.find('=');
  const std::string path = trim(plain(assignment.substr(0, equals)));
  const std::vector<std::string> names = split(replace_all(replace_all(path, "[", "."), "]", ""), '.');
  if (equals == std::string::npos || names.size() > deepest_nesting || std::ranges::count(names, "") > 0) {
    throw bad_input(place, "expected KEY=VALUE, as in grid.r.cells=128");
  }
  Entry line = parse_yaml("value: " + assignment.substr(equals + 1), place);
  if (line.children.size() != 1) throw bad_input(place, "expected one value");

  Entry* parent = &root;
  Entry* entry = &root;
  std::string key;
  for (const std::string& name : names) {
    // There is nothing to remove, and an empty section would switch a flag off.
    if (entry->type == Entry::Type::scalar && line.children[0].type == Entry::Type::null &&
        Catalogue().find(join(names, ".")) != nullptr)
      return;
    parent = entry;
    entry = &descend(*parent, key, name);
    key = dotted(key, name);
  }
  *entry = std::move(line.children[0]);
  entry->name = names.back();
  if (entry->type == Entry::Type::null && parent->type == Entry::Type::list) remove_item(*parent, entry);
}

}  // namespace rapid::input
