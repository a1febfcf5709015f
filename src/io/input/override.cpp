// --set KEY=VALUE
#include <algorithm>

#include "rapid/io/input/catalogue.hpp"
#include "rapid/io/input/text.hpp"

namespace rapid::input {
namespace {

// The child of that name, which is added if it is not there. A list grows by one item at a time.
Node& descend(Node& node, const std::string& key, const std::string& name) {
  const std::string place = std::string(command_line) + ": " + dotted(key, name);
  if (node.type == Node::Type::scalar) throw bad_input(place, key + " is a single value, not a section");
  if (node.type == Node::Type::blank || node.type == Node::Type::null) {
    node.type = is_digits(name) ? Node::Type::list : Node::Type::map;
  }
  const auto found = std::ranges::find(node.children, name, &Node::name);
  if (found != node.children.end()) return *found;
  const std::string next = std::to_string(node.children.size());
  if (node.type == Node::Type::list && name != next) {
    throw bad_input(place,
                    key + " is a list of " + next + ", counted from 0; " + dotted(key, next) + " adds to it");
  }
  return node.children.emplace_back(Node{.name = name, .place = std::string(command_line)});
}

void remove_item(Node& list, const Node* item) {
  list.children.erase(list.children.begin() + (item - list.children.data()));
  for (std::size_t n = 0; n < list.children.size(); ++n) list.children[n].name = std::to_string(n);
}

}  // namespace

void apply_override(Node& root, const std::string& assignment) {
  const std::string source(command_line);
  const std::string place = source + ' ' + excerpt(assignment);
  const std::size_t equals = assignment.find('=');
  const std::string path = trim(plain(assignment.substr(0, equals)));
  const std::vector<std::string> names = split(replace_all(replace_all(path, "[", "."), "]", ""), '.');
  if (equals == std::string::npos || names.size() > deepest_nesting || std::ranges::count(names, "") > 0) {
    throw bad_input(place, "expected KEY=VALUE, as in grid.r.cells=128");
  }
  Node line = parse_yaml("value: " + assignment.substr(equals + 1), place);
  if (line.children.size() != 1) throw bad_input(place, "expected one value");

  Node* parent = &root;
  Node* node = &root;
  std::string key;
  for (const std::string& name : names) {
    parent = node;
    node = &descend(*parent, key, name);
    key = dotted(key, name);
  }
  *node = std::move(line.children[0]);
  node->name = names.back();
  if (node->type == Node::Type::null && parent->type == Node::Type::list) remove_item(*parent, node);
}

}  // namespace rapid::input
