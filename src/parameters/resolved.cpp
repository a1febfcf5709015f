// Writes the values that were read back as YAML, in the order in which their keys are declared.
#include <fmt/format.h>

#include <algorithm>

#include "rapid/parameters/quantity.hpp"
#include "rapid/parameters/sections.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid {
namespace input {
namespace {

bool has_values(const Reader& in, const std::string& section) {
  const auto next = in.resolved().lower_bound(section + '.');
  return next != in.resolved().end() && next->first.starts_with(section + '.');
}

// Numbers are plain and in code units, for scripts; a comment gives people the usual unit.
std::string present(const Key& key, const std::string& text, const std::string& indent, bool orbits) {
  if (key.kind == Kind::table) return replace_all(text, "], ", "],\n  " + indent);
  if (key.kind == Kind::wall_clock) return text + "  # seconds";
  if (text == "0" || !is_quantity(text, key.kind)) return text;
  if (key.kind == Kind::degrees) return text + "  # degrees";
  if (key.kind != Kind::time || !orbits) return text;
  return fmt::format("{}  # {:g} orbits", text, parse_quantity(text, key.kind, key.name).value / (2 * pi));
}

std::string write_section(const Reader& in, const std::string& section, const std::string& indent,
                          Parameters& parameters) {
  std::string yaml;
  for (const std::string& name : in.catalogue().names_in(section)) {
    const std::string key = dotted(section, name);
    if (name == "N") {
      // A list of words, or else of sections.
      for (int n = 0; in.resolved().contains(dotted(section, std::to_string(n))); ++n) {
        parameters.values.emplace_back(*in.resolved().find(dotted(section, std::to_string(n))));
        yaml += fmt::format("{}- {}\n", indent, parameters.values.back().second);
      }
      for (int n = 0; has_values(in, dotted(section, std::to_string(n))); ++n) {
        std::string item = write_section(in, dotted(section, std::to_string(n)), indent + "  ", parameters);
        item[indent.size()] = '-';
        yaml += item;
      }
    } else if (name == "NAME") {
      for (const auto& value : in.resolved()) {
        if (!value.first.starts_with(section + '.')) continue;
        parameters.values.emplace_back(value);
        yaml += fmt::format("{}{}: {}\n", indent, yaml_scalar(value.first.substr(section.size() + 1)),
                            value.second);
      }
    } else if (const auto value = in.resolved().find(key); value != in.resolved().end()) {
      parameters.values.emplace_back(*value);
      const bool orbits = parameters.bodies.star.mass > 0;
      yaml += fmt::format("{}{}: {}\n", indent, name,
                          present(*in.catalogue().find(key), value->second, indent, orbits));
    } else if (has_values(in, key)) {
      yaml += fmt::format("{}{}:\n{}", indent, name, write_section(in, key, indent + "  ", parameters));
    }
  }
  return yaml;
}

}  // namespace

void write_resolved(const Reader& in, Parameters& parameters) {
  parameters.resolved = write_section(in, "", "", parameters);
}

}  // namespace input

std::string yaml_scalar(const std::string& text) {
  constexpr std::string_view first = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_/";
  const bool simple = text.find_first_of(first) == 0 &&
                      text.find_first_not_of(std::string(first) + "0123456789.-") == std::string::npos;
  const auto keywords = input::split("true false yes no on off y n null", ' ');
  if (simple && std::ranges::count(keywords, input::squeeze(text)) == 0) return text;
  std::string quoted = "\"";
  for (const char32_t character : input::from_utf8(text)) {
    if (character == '"' || character == '\\') quoted += '\\';
    if (input::is_stray(character)) {
      quoted +=
          fmt::format("\\u{:04x}", static_cast<unsigned>(character & 0xFF));  // YAML has no bytes: Latin-1
    } else if (input::is_control(character) || character == 0x2028 || character == 0x2029 ||
               character >> 1 == 0xFFFF >> 1) {
      quoted += fmt::format("\\u{:04x}", static_cast<unsigned>(character));
    } else {
      quoted += input::to_utf8({&character, 1});
    }
  }
  return quoted + '"';
}

}  // namespace rapid
