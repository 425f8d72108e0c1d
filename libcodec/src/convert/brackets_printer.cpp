// A treebank tree per line: (LABEL word) and (LABEL children).
#include <utility>

#include "base/unicode.h"
#include "convert/printer.h"
#include "read/treebank/word_places.h"

namespace treepack {
namespace {

// All that Unicode, and so NLTK, splits words at, and the control characters.
bool separates_words(char32_t code) {
  return code <= 0x20 || code == 0x85 || code == 0xA0 || code == 0x1680 ||
         (code >= 0x2000 && code <= 0x200A) || code == 0x2028 || code == 0x2029 || code == 0x202F ||
         code == 0x205F || code == 0x3000;
}

// A node's words are in "word", "word_2" and so on.
bool is_word_name(std::string_view name) {
  return name == "word" || (name.starts_with("word_") && name.size() > 5 &&
                            name.find_first_not_of("0123456789", 5) == std::string_view::npos);
}

class BracketsPrinter final : public Printer {
 public:
  using Printer::Printer;

 private:
  // The words of an open node that are still to be written.
  struct LateWords {
    std::uint32_t node;
    std::span<const ValueCell> words;
    std::size_t place;  // Of the first, in `word_places_`.
  };

  void begin_block() override {
    label_ = label_field();
    word_places_ = hidden_column(kWordPlacesNote);
    holds_words_.clear();
    for (const ValueField& field : values().fields()) {
      const bool is_label = holds_words_.size() == label_;
      holds_words_.push_back(field.scope == Scope::node && is_word_name(field.name));
      if (is_label || holds_words_.back() || std::exchange(warned_of_columns_, true)) continue;
      warn("brackets hold only labels and words, so other columns, such as '" + field.name +
           "', are left out");
    }
  }

  void print_tree(std::uint32_t tree, std::uint64_t /*number*/) override {
    if (is_empty(tree)) return warn("brackets cannot hold an empty tree, so it is left out");
    walk(
        tree, [&](const NodeVisit& visit) { open_node(visit); },
        [&](const NodeVisit& visit) { close_node(visit); });
    out_ += '\n';
  }

  void open_node(const NodeVisit& visit) {
    warn_if_position_lost(visit);
    if (!visit.is_root()) put_late_words(visit.parent, visit.ordinal);
    out_ += visit.is_root() ? "(" : " (";
    ends_in_backslash_ = false;
    const std::string_view label = plain_text(values().find(label_, visit.node));
    bool has_label = !label.empty();
    if (has_label) put_token(label);
    values().for_each(Scope::node, visit.node, [&](const FieldValue& value) {
      if (!holds_words_[value.field]) return;
      // Without a label, the first word would be taken for one.
      if (!std::exchange(has_label, true)) put_token("");
      const std::uint32_t first_place =
          word_places_ == nullptr ? kNoValue : word_places_->find(visit.node);
      if (first_place != kNoValue)
        return late_words_.push_back({visit.node, value.cells, first_place});
      for (const ValueCell& word : value.cells) put_word(word);
      if (!visit.is_leaf()) warn("a node's words are all written before its children");
    });
  }

  void close_node(const NodeVisit& visit) {
    for (; !late_words_.empty() && late_words_.back().node == visit.node; late_words_.pop_back())
      put_late_words(visit.node, UINT64_MAX);
    // A backslash would escape the bracket that follows.
    out_ += std::exchange(ends_in_backslash_, false) ? " )" : ")";
  }

  // Those of the node that have at most so many of its children before them.
  void put_late_words(std::uint32_t node, std::uint64_t children) {
    if (late_words_.empty() || late_words_.back().node != node) return;
    LateWords& late = late_words_.back();
    for (; !late.words.empty(); late.words = late.words.subspan(1), ++late.place) {
      if (late.place < word_places_->size() && word_places_->words[late.place] > children) return;
      put_word(late.words[0]);
    }
  }

  void put_word(const ValueCell& word) {
    out_ += ' ';
    put_token(text_of(word));
  }

  void put_token(std::string_view text) {
    ends_in_backslash_ = text.ends_with('\\');
    if (text.empty()) substitute("_");
    while (!text.empty()) {
      const char* const start = text.data();
      const char32_t code = take_utf8(text);
      if (code == '(' || code == ')') {
        substitute(code == '(' ? "-LRB-" : "-RRB-");
      } else if (separates_words(code)) {
        substitute("_");
      } else {
        out_.append(start, static_cast<std::size_t>(text.data() - start));
      }
    }
  }

  void substitute(std::string_view text) {
    warn("in labels and words, ( and ) are written as -LRB- and -RRB-, and a blank as _");
    out_ += text;
  }

  std::uint32_t label_ = kAbsentField;
  std::vector<bool> holds_words_;  // By field.
  const Column* word_places_ = nullptr;
  std::vector<LateWords> late_words_;
  bool ends_in_backslash_ = false;  // `out_` cannot tell, since it may have been flushed.
  bool warned_of_columns_ = false;
};

}  // namespace

std::unique_ptr<Printer> make_brackets_printer(Sink& sink, ConvertOptions options) {
  return std::make_unique<BracketsPrinter>(sink, std::move(options));
}

}  // namespace treepack
