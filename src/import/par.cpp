// FARGO3D's .par format: a key, its value, and the rest of the line for a comment.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <sstream>

#include "rapid/import/setup.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d {
namespace {

namespace fs = std::filesystem;

constexpr int deepest_include = 8;
constexpr std::size_t most_files = 64;

Entry* take(Setup& setup, const std::string& key) {
  const auto found = setup.entries.find(lower_case(key));
  if (found == setup.entries.end()) return nullptr;
  found->second.used = true;
  return &found->second;
}

}  // namespace

std::string lower_case(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return text;
}

std::vector<Line> read_lines(Setup& setup, const fs::path& file) {
  std::istringstream text(
      input::plain(input::to_utf8(input::decode(input::read_bytes(file), file.string()))));
  setup.files.push_back(file);
  std::vector<Line> lines;
  int number = 0;
  for (std::string line; std::getline(text, line);) {
    Line split{.place = fmt::format("{}:{}", file.string(), ++number), .words = {}};
    split.indented = line.starts_with(' ') || line.starts_with('\t');
    std::istringstream words(line.substr(0, line.find('#')));
    for (std::string word; words >> word;) {
      // These may stand between a key and its value.
      if (split.words.size() == 1) word.erase(0, word.find_first_not_of(":=>"));
      if (!word.empty()) split.words.push_back(word);
    }
    if (!split.words.empty()) lines.push_back(split);
  }
  return lines;
}

std::optional<double> as_number(const std::string& word) {
  double value = 0;
  const char* end = word.data() + word.size();
  const auto [stop, failure] = std::from_chars(word.data() + (word.starts_with('+') ? 1 : 0), end, value);
  if (failure != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

// FARGO3D reads as much of a word as is a number: 1.0d-3 and 1,5 are both 1 to it. Nobody means that.
double to_number(const std::string& word, const std::string& place, const std::string& what) {
  if (const auto value = as_number(word)) return *value;
  throw input::bad_input(place, what + " must be a number such as 1.5e-3, not " + input::excerpt(word));
}

void remark(Setup& setup, const std::string& key, const std::string& text) {
  const auto found = setup.entries.find(lower_case(key));
  setup.not_carried.push_back(found == setup.entries.end()
                                  ? fmt::format("{}: {}", key, text)
                                  : fmt::format("{} {}: {}", found->second.key, found->second.text, text));
}

std::vector<fs::path> search_path(const Setup& setup) {
  std::vector<fs::path> places;
  fs::path directory = fs::weakly_canonical(fs::absolute(setup.file).parent_path());
  for (int up = 0; up < 4; ++up, directory = directory.parent_path()) places.push_back(directory);
  places.push_back(fs::current_path());
  return places;
}

fs::path find_named_file(const Setup& setup, const fs::path& name, const std::string& place) {
  std::error_code unreadable;
  for (const fs::path& directory : search_path(setup)) {
    if (fs::exists(directory / name, unreadable)) return directory / name;
  }
  fs::path beside = setup.file.parent_path() / name.filename();
  if (fs::exists(beside, unreadable)) return beside;
  throw Error(
      ExitStatus::file_error,
      fmt::format("{}: cannot find {}. Import from the directory in which the other code runs, or put that "
                  "file beside the parameter file",
                  place, name.string()));
}

void read_par(Setup& setup, const fs::path& file, bool as_defaults, int depth) {
  for (const Line& line : read_lines(setup, file)) {
    const std::string key = lower_case(line.words[0]);
    if (key == "end") continue;
    const Entry entry{line.words[0], line.words.size() > 1 ? line.words[1] : "", line.place, as_defaults};
    if (key == "include") {
      if (depth == deepest_include || setup.files.size() > most_files || entry.text.empty()) {
        throw input::bad_input(line.place, "Include must name a file that does not lead back to this one");
      }
      read_par(setup, find_named_file(setup, entry.text, line.place), as_defaults, depth + 1);
    } else if (!setup.entries.emplace(key, entry).second && !as_defaults) {
      setup.not_carried.push_back(
          fmt::format("{} {} ({}): as in FARGO3D, the first value counts, which is {}", entry.key, entry.text,
                      entry.place, setup.entries[key].text));
    }
  }
}

std::string Setup::first_of(const std::vector<std::string>& keys) const {
  const auto found =
      std::ranges::find_if(keys, [&](const std::string& key) { return entries.contains(lower_case(key)); });
  return found == keys.end() ? "" : *found;
}

std::string Setup::word(const std::string& key, const std::string& otherwise) {
  const Entry* entry = take(*this, key);
  if (entry != nullptr && entry->text.empty()) refuse(key, "has no value");
  return entry != nullptr ? entry->text : otherwise;
}

double Setup::number(const std::string& key, std::optional<double> otherwise) {
  if (const Entry* entry = take(*this, key)) return to_number(entry->text, entry->place, entry->key);
  if (!otherwise) refuse(key, "is missing");
  return *otherwise;
}

double Setup::positive(const std::string& key, std::optional<double> otherwise) {
  const double value = number(key, otherwise);
  if (value <= 0) refuse(key, "must be above zero");
  return value;
}

double Setup::positive_or_default(const std::string& key, double general_default) {
  if (!entries.contains(lower_case(key)) && !knows_defaults) {
    not_carried.push_back(fmt::format(
        "{0} is omitted and setups/{1}/{1}.par was not found, so it has FARGO3D's general default, {2}", key,
        name, general_default));
  }
  entries.try_emplace(lower_case(key), Entry{key, fmt::format("{}", general_default), file.string(), true});
  return positive(key);
}

long Setup::count(const std::string& key, std::optional<double> otherwise) {
  const double value = positive(key, otherwise);
  if (value != std::floor(value) || value > 1e15) refuse(key, "must be a whole number");
  return static_cast<long>(value);
}

bool Setup::yes(const std::string& key) {
  const std::string value = lower_case(word(key, "no"));
  if (from_output) return value == "1";
  if (value == "1" || value == "true" || value == "on") {
    not_carried.push_back(fmt::format("{} {}: FARGO3D takes that for no, and so does this file", key, value));
  }
  return value.starts_with('y');
}

void Setup::refuse(const std::string& key, const std::string& reason) const {
  const auto found = entries.find(lower_case(key));
  const std::string place = found == entries.end() ? file.string() : found->second.place;
  throw input::bad_input(place, key + " " + reason);
}

}  // namespace rapid::fargo3d
