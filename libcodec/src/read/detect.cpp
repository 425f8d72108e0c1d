#include "read/detect.h"

#include <optional>

#include "read/json/json_cursor.h"
#include "read/newick/newick_comment.h"
#include "read/newick/newick_lines.h"
#include "read/table/header.h"
#include "read/treebank/brackets.h"

namespace treepack {
namespace {

// Newick and treebanks both start with a bracket. This weighs what only one of them would have.
class BracketEvidence {
 public:
  explicit BracketEvidence(Scanner& in) : in_(in) {}

  Dialect weigh() {
    // Brackets alone tell nothing, and a deep tree starts with any number of them.
    constexpr std::size_t kEnoughSymbols = 4096;
    const std::size_t begin = in_.position();
    for (std::size_t symbols = 0; symbols < kEnoughSymbols;) {
      const bool after_blank = kBlanks.has(in_.peek());
      const int next = in_.skip(kBlanks);
      if (next == kEndOfText) break;
      if (depth_ == 0 && ends_newick_tree()) return Dialect::newick;
      if ((next != '(' && next != ')') || depth_ == 0) ++symbols;
      note(next, after_blank);
    }
    if (only_shape_symbols_) return Dialect::shape;
    if (for_newick_ > 0 && for_newick_ >= for_brackets_) return Dialect::newick;
    if (spaced_words_ == 0 && has_punctuation_) return Dialect::newick;
    if (for_brackets_ > 0 || (spaced_words_ > 0 && !has_punctuation_)) return Dialect::brackets;
    throw SyntaxFault(begin, "this could be Newick or a treebank", Remedy::name_dialect);
  }

 private:
  // Between trees, a semicolon after at most a label, a length and comments settles the matter.
  bool ends_newick_tree() {
    static constexpr ByteSet kInTail = ~(kLineEnds | ByteSet("();["));
    static constexpr ByteSet kInRemark = kLetters | ByteSet(";");
    if (previous_ != ')') return false;
    bool found = false;
    in_.look_ahead([&] {
      while (in_.skip(kInTail) == '[') skip_comment(in_);
      found = in_.take(';') && !kInRemark.has(in_.skip(kSpaces));
    });
    return found;
  }

  void note(int next, bool after_blank) {
    static constexpr ByteSet kPunctuation(",:;");
    static constexpr ByteSet kInWord = ~(kBlanks | kPunctuation | ByteSet("()["));
    static constexpr ByteSet kInShape(".[]");
    const bool after_word = previous_ == 'w';
    if (next == '(' || next == ')' || kPunctuation.has(next)) {
      in_.advance();
      if (next == '(' && previous_ == ',' && !after_blank) ++for_newick_;
      if (next == '(' && depth_ > 0 && (after_word || previous_ == ')')) {
        ++for_brackets_;
        if (after_blank) ++spaced_words_;
      }
      if (next == '(') ++depth_;
      if (next == ')' && depth_ > 0) --depth_;
      if (kPunctuation.has(next)) {
        has_punctuation_ = true;
        only_shape_symbols_ = false;
        if (previous_ == ')' || (next == ';' && !kInLine.has(in_.peek()))) ++for_newick_;
      }
      previous_ = next;
      return;
    }
    const std::size_t begin = in_.position();
    const bool is_comment = next == '[' && in_.byte_at(begin + 1) == '&' && take_comment();
    if (!is_comment && !take_quoted_label()) {
      in_.advance();
      in_.skip(kInWord);
    }
    only_shape_symbols_ &= kInShape.has_all(in_.text_since(begin));
    if (is_comment) return;
    if (after_word && after_blank) ++spaced_words_;
    previous_ = 'w';
  }

  bool take_comment() {
    std::size_t end = in_.position();
    if (!has_open_comment_) {
      has_open_comment_ = !in_.look_ahead([&] {
        skip_comment(in_);
        end = in_.position();
      });
    }
    in_.seek(end);
    return !has_open_comment_;
  }

  bool take_quoted_label() {
    static constexpr ByteSet kAfterLabel(":,;)[");
    constexpr std::size_t kLongestLabel = 1024;
    const int quote = in_.peek();
    if ((quote != '\'' && quote != '"') || previous_ == 'w') return false;
    const std::string_view rest = in_.ahead(kLongestLabel);
    for (std::size_t at = 1; at + 1 < rest.size(); ++at) {
      if (rest[at] != quote) continue;
      if (rest[++at] == quote) continue;
      if (!kAfterLabel.has(rest[at])) return false;
      in_.advance(at);
      return true;
    }
    return false;
  }

  Scanner& in_;
  int previous_ = 0;  // A punctuation mark, or 'w' for a word.
  std::size_t depth_ = 0;
  std::size_t for_newick_ = 0;
  std::size_t for_brackets_ = 0;
  std::size_t spaced_words_ = 0;
  bool has_punctuation_ = false;
  bool only_shape_symbols_ = true;
  bool has_open_comment_ = false;
};

// Runs `test` from the scanner's position, and comes back.
template <class Test>
bool holds(Scanner& in, Test test) {
  bool result = false;
  in.look_ahead([&] { result = test(); });
  return result;
}

bool starts_nexus(Scanner& in) {
  skip_blanks_and_comments(in);
  if (in.take_word("#nexus")) return true;
  if (!in.take_word("begin") || in.take_all(kBlanks).empty()) return false;
  return !in.take_all(kLetters).empty() && in.skip(kBlanks) == ';';
}

bool starts_lightgbm(Scanner& in) {
  for (int line = 0; line < 4; ++line) {
    in.skip(kBlanks);
    for (const std::string_view key : {"num_class=", "max_feature_idx=", "num_leaves="}) {
      if (in.take_word(key)) return true;
    }
    in.skip(kInLine);
  }
  return false;
}

bool starts_json(Scanner& in) {
  if (in.take_word("null")) return kLineEnds.has(in.skip(kSpaces)) || in.at_end();
  if (in.take('[') && in.skip(kBlanks) == '{') return true;
  return in.peek() == '{';
}

// An array that is sound JSON as far as it matters, and not a comment before a Newick tree.
bool starts_json_array(Scanner& in) {
  constexpr std::size_t kEnoughItems = 4096;
  if (in.peek() != '[') return false;
  JsonCursor cursor(in);
  std::size_t items = 0;
  do {
    cursor.next();
  } while (cursor.depth() > 0 && ++items < kEnoughItems);
  if (cursor.depth() > 0) return true;
  const int next = in.skip(kSpaces);
  if (next != kEndOfText && !kLineEnds.has(next) && next != '[') return false;
  // The rest of JSON Lines would pass for comments, so only a few are looked past.
  return !holds(in, [&] {
    for (int comments = 0; comments < 16 && in.skip(kBlanks) == '['; ++comments) skip_comment(in);
    return in.peek() == '(' || in.peek() == '#';
  });
}

bool starts_bare_shape(Scanner& in) {
  static constexpr ByteSet kInShape(".()[] \t");
  return in.take_all(kInShape).find('.') != std::string_view::npos && !kInLine.has(in.peek());
}

// Passes what may come before the first bracket of a Newick file or a treebank.
bool skip_to_bracket(Scanner& in) {
  for (std::size_t begin = SIZE_MAX; begin != in.position();) {
    begin = in.position();
    skip_treebank_comments(in);
    skip_blanks_and_comments(in);
    const std::size_t line = in.position();
    if (!kLineEnds.has(in.skip(kDigits | kSpaces))) in.seek(line);
  }
  return in.peek() == '(';
}

// A line such as "(c) Acme 2024", which no tree starts with.
bool starts_bracketed_title(Scanner& in) {
  static constexpr ByteSet kInTitle = ~(kLineEnds | ByteSet("();"));
  if (!in.take('(') || in.skip(kInTitle) != ')') return false;
  in.advance();
  const std::string_view rest = in.take_all(kInTitle);
  return rest.starts_with(' ') && !kSpaces.has_all(rest) && kLineEnds.has(in.peek());
}

bool starts_lone_node(Scanner& in) {
  static constexpr ByteSet kInNode = ~(kLineEnds | ByteSet("(),;[\t"));
  const int first = skip_blanks_and_comments(in);
  if (first == '\'' || first == '"') in.take_quoted();
  while (in.skip(kInNode) == '[') skip_comment(in);
  if (!in.take(';')) return false;
  const int next = in.skip(kSpaces);
  return !kInLine.has(next) || next == '(' || next == '[';
}

// Passes lines that hold no tree, up to one that starts like one.
bool skip_lines_of_title(Scanner& in) {
  constexpr int kMostLines = 8;
  static constexpr ByteSet kInTitle = ~(kLineEnds | ByteSet(";"));
  static constexpr ByteSet kOpeners("([{");
  // The other dialects have their own rules for remarks and counts.
  static constexpr ByteSet kRemarks = kDigits | ByteSet("#%</*");
  const int first = in.skip(kBlanks);
  const auto starts = [&](bool (*test)(Scanner&)) { return holds(in, [&] { return test(in); }); };
  if (kOpeners.has(first) || first == '.' || first == '\'' || starts(starts_json)) return false;
  if (starts(starts_nexus) || starts(starts_lightgbm)) return false;
  for (int line = 0; line < kMostLines && kLineEnds.has(in.skip(kInTitle)); ++line) {
    const int next = in.skip(kBlanks);
    if (starts(starts_json) || starts(starts_nexus)) return true;
    if (kOpeners.has(next)) return !kRemarks.has(first);
  }
  return false;
}

// UBJSON gives each key's length in binary, where JSON has a quote. Older models have a magic word.
bool starts_binary_xgboost(Scanner& in) {
  const std::string_view start = in.ahead(32);
  if (start.find('\0') == std::string_view::npos) return false;
  return start.starts_with("binf") ||
         (start.starts_with("{L") && (start.find("learner") != std::string_view::npos ||
                                      start.find("Config") != std::string_view::npos));
}

bool starts_xgboost_text_dump(Scanner& in) {
  in.skip(kBlanks);
  if (in.take_word("booster[")) in.skip_line();
  if (!in.take_word("0:")) return false;
  if (in.take_word("leaf=")) return true;
  return in.take('[') && in.take_all(kInLine).find("] yes=") != std::string_view::npos;
}

}  // namespace

void refuse_other_xgboost_forms(Scanner& in) {
  if (starts_binary_xgboost(in)) {
    throw SyntaxFault(in.position(),
                      "this is a binary XGBoost model; save it as JSON, with "
                      "save_model(\"model.json\")");
  }
  if (holds(in, [&] { return starts_xgboost_text_dump(in); })) {
    throw SyntaxFault(in.position(),
                      "this is an XGBoost text dump; save the model as JSON, with "
                      "save_model(\"model.json\") or dump_model(..., dump_format=\"json\")");
  }
}

void skip_title(Scanner& in) {
  const std::size_t begin = in.position();
  std::size_t end = begin;
  in.look_ahead([&] {
    if (skip_lines_of_title(in)) end = in.position();
  });
  if (end == begin) return;
  const std::optional<TableHeader> table = find_table_header(in);
  if (table && table->names_parent && table->begin < end) return;
  in.skip(kBlanks);
  in.warn(in.position(), "the lines above the first tree are taken for a title");
  in.seek(end);
}

Dialect detect_dialect(Scanner& in) {
  const std::size_t start = in.position();
  const int first = in.skip(kBlanks);
  const auto starts = [&](bool (*test)(Scanner&)) { return holds(in, [&] { return test(in); }); };
  if (starts(starts_json) || starts(starts_json_array)) return Dialect::json;
  if (starts(starts_nexus)) return Dialect::nexus;
  if (first != '(' && starts(starts_bare_shape)) return Dialect::shape;
  if (first != '(' && starts(starts_lightgbm)) return Dialect::lightgbm;
  const bool is_lone_node = starts(starts_lone_node);
  const bool may_be_bracketed = first == ';' ? !is_lone_node : !starts(starts_bracketed_title);
  if (may_be_bracketed && starts(skip_to_bracket)) {
    skip_to_bracket(in);
    return BracketEvidence(in).weigh();
  }
  const std::size_t text = in.position();
  in.seek(start);
  const std::optional<TableHeader> table = find_table_header(in);
  // A line with a tree is no header, even if a name in it has the word "parent".
  const std::optional<std::size_t> list = find_tree_list(in);
  if (list && !(table && table->names_parent && table->begin < *list)) return Dialect::newick;
  if (table && (table->names_parent || !is_lone_node)) return Dialect::csv;
  if (is_lone_node) return Dialect::newick;
  if (first == '[') return in.byte_at(text + 1) == '&' ? Dialect::newick : Dialect::json;
  throw SyntaxFault(text,
                    "this is not Newick, NEXUS, JSON, shape text, a treebank, a parent table or a "
                    "boosted model",
                    Remedy::name_dialect);
}

}  // namespace treepack
