// Every key that a parameter file can hold.
#pragma once

#include <string>
#include <vector>

#include "rapid/keys/keys.hpp"
#include "rapid/parameters/document.hpp"

namespace rapid::input {

// The general keys and those of each problem, as they are declared.
std::vector<Key> declared_keys();

// "a.{b,c}" gives "a.b" and "a.c".
std::vector<std::string> expand_braces(const std::string& name);

std::string dotted(const std::string& section, const std::string& name);

// The declared keys with their braces expanded. Its functions take keys with real indices, as planets.0.mass.
struct Catalogue {
  Catalogue();
  std::vector<Key> keys;

  [[nodiscard]] const Key* find(const std::string& key) const;
  [[nodiscard]] std::vector<std::string> names_in(const std::string& section) const;  // "N" for a list
};

// Refuses a key that no set-up has, and a section, list or value where another of them belongs.
void check_structure(const Catalogue& catalogue, const Entry& entry, const std::string& key = "");

}  // namespace rapid::input
