#include "rapid/parameters/document.hpp"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <optional>
#include <sstream>

#include "rapid/parameters/text.hpp"

namespace rapid::input {
namespace {

constexpr std::size_t most_values = 20000;
constexpr std::size_t longest_value = 4096;
constexpr std::size_t most_keys = 100;  // in one section

// Builds the tree from the parser's events, so that it can stop as soon as a limit is passed.
class TreeBuilder : public YAML::EventHandler {
 public:
  TreeBuilder(std::string_view text, std::string source) : text_(text), source_(std::move(source)) {}
  Entry root;

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const std::string word = squeeze(text_.substr(std::min<std::size_t>(mark.pos, text_.size()), 4));
    add(make(word == "null" || word.starts_with('~') ? Entry::Type::null : Entry::Type::blank, mark, ""),
        anchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    Entry entry = make(Entry::Type::scalar, mark, tag);
    if (value.size() > longest_value) throw bad_input(entry.place, "has a value that is too long");
    entry.text = value;
    add(std::move(entry), anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (!anchors_.contains(anchor)) throw bad_input(place(mark), "has an alias of itself");
    count(anchors_[anchor], open_.size(), place(mark));
    add(anchors_[anchor], YAML::NullAnchor);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open_.push_back({make(Entry::Type::list, mark, tag), anchor});
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open_.push_back({make(Entry::Type::map, mark, tag), anchor});
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

  [[nodiscard]] std::string place(const YAML::Mark& mark) const { return place_in(source_, mark.line + 1); }

 private:
  struct Open {
    Entry entry;
    YAML::anchor_t anchor;
    std::optional<Entry> key{};  // that waits for its value
  };

  void count(const Entry& entry, std::size_t depth, const std::string& where) {
    if (depth > deepest_nesting) throw bad_input(where, "is nested too deeply");
    if (++values_ > most_values) {
      throw bad_input(where, "too many values: the limit is " + std::to_string(most_values) +
                                 ", with each alias counted in full");
    }
    for (const Entry& child : entry.children) count(child, depth + 1, where);
  }

  Entry make(Entry::Type type, const YAML::Mark& mark, const std::string& tag) {
    Entry entry{.type = type, .place = place(mark)};
    if (tag.size() > 1 && !tag.starts_with("tag:yaml.org")) {
      throw bad_input(entry.place, "the tag " + excerpt(tag) + " has no meaning here; comments begin with #");
    }
    count(entry, open_.size(), entry.place);
    return entry;
  }

  void close() {
    Open last = std::move(open_.back());
    open_.pop_back();
    merge(last.entry);
    add(std::move(last.entry), last.anchor);
  }

  // "<<: *other" brings in the keys of another section that this one lacks.
  static void merge(Entry& map) {
    const auto entry = std::ranges::find(map.children, "<<", &Entry::name);
    if (entry == map.children.end() || entry->type != Entry::Type::map) return;
    const Entry other = std::move(*entry);
    map.children.erase(entry);
    for (const Entry& child : other.children) {
      if (map.child(child.name) == nullptr) map.children.push_back(child);
    }
  }

  void add(Entry entry, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) anchors_[anchor] = entry;
    if (open_.empty()) {
      if (entry.type == Entry::Type::blank) return;
      if (root.type != Entry::Type::blank) throw bad_input(entry.place, "a second YAML document begins here");
      root = std::move(entry);
    } else if (Entry& parent = open_.back().entry; parent.type == Entry::Type::list) {
      entry.name = std::to_string(parent.children.size());
      parent.children.push_back(std::move(entry));
    } else if (std::optional<Entry>& key = open_.back().key; key) {
      entry.name = key->text;
      entry.place = key->place;
      parent.children.push_back(std::move(entry));
      key.reset();
    } else {
      check_key(parent, entry);
      key = std::move(entry);
    }
  }

  static void check_key(const Entry& map, const Entry& key) {
    if (key.type != Entry::Type::scalar) throw bad_input(key.place, "expected a key, as in 'key: value'");
    if (map.children.size() >= most_keys) throw bad_input(key.place, "too many keys in one section");
    if (const Entry* first = map.child(key.text); first != nullptr && !is_digits(key.text)) {
      throw bad_input(key.place,
                      "the key " + excerpt(key.text) + " is repeated; it is also at " + first->place);
    }
  }

  std::string_view text_;
  std::string source_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, Entry> anchors_;
  std::size_t values_ = 0;
};

}  // namespace

const Entry* Entry::child(std::string_view key) const {
  const auto found = std::ranges::find(children, key, &Entry::name);
  return found == children.end() ? nullptr : &*found;
}

Entry parse_yaml(std::string_view bytes, const std::string& source) {
  const std::string text = tidy_yaml(decode(bytes, source), source);
  std::istringstream stream(text);
  TreeBuilder builder(text, source);
  try {
    YAML::Parser parser(stream);
    // The parser finds empty documents without end at a stray comma.
    for (int documents = 0; parser.HandleNextDocument(builder); ++documents) {
      if (documents > 2)
        throw bad_input(source, "is not valid YAML: it has a stray comma, or several documents");
    }
  } catch (const YAML::Exception& error) {
    throw bad_input(builder.place(error.mark),
                    "is not valid YAML (" + error.msg +
                        "); check the indentation, the brackets and the space after "
                        "each colon, here and on the line above, and put any formula in quotes");
  }
  return std::move(builder.root);
}

}  // namespace rapid::input
