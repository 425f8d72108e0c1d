#include "read/detect.h"

#include <optional>

#include "read/bracketed_dialect.h"
#include "read/json/json_cursor.h"
#include "read/newick/newick_comment.h"
#include "read/newick/newick_lines.h"
#include "read/table/header.h"
#include "read/treebank/brackets.h"
#include "read/treebank/conllu.h"
#include "read/treebank/sexp_syntax.h"
#include "read/xml/xml_start.h"

namespace treepack {
namespace {

// Runs `test` from the scanner's position, and comes back. A fault in the text makes it false.
bool holds(Scanner& in, bool (*test)(Scanner&)) {
  bool result = false;
  in.look_ahead([&] { result = test(in); });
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

// The rest of JSON Lines would pass for comments, so only a few are looked past.
bool has_newick_after_comments(Scanner& in) {
  constexpr int kMostComments = 16;
  for (int comments = 0; comments < kMostComments && in.skip(kBlanks) == '['; ++comments) {
    skip_comment(in);
  }
  return in.peek() == '(' || in.peek() == '#';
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
  const bool ends_document = next == kEndOfText || kLineEnds.has(next) || next == '[';
  return ends_document && !holds(in, has_newick_after_comments);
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
  if (kOpeners.has(first) || first == '.' || first == '\'' || holds(in, starts_json)) return false;
  if (holds(in, starts_nexus) || holds(in, starts_lightgbm)) return false;
  for (int line = 0; line < kMostLines && kLineEnds.has(in.skip(kInTitle)); ++line) {
    const int next = in.skip(kBlanks);
    if (holds(in, starts_json) || holds(in, starts_nexus)) return true;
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

// The dialects that show themselves in their first few symbols.
std::optional<Dialect> dialect_by_signature(Scanner& in) {
  if (holds(in, starts_json) || holds(in, starts_json_array)) return Dialect::json;
  if (holds(in, starts_nexus)) return Dialect::nexus;
  if (in.peek() == '(') return std::nullopt;
  if (holds(in, starts_bare_shape)) return Dialect::shape;
  if (holds(in, starts_lightgbm)) return Dialect::lightgbm;
  return std::nullopt;
}

bool starts_bracketed_trees(Scanner& in, bool is_lone_node) {
  // A semicolon starts a treebank's remark, unless it is a Newick tree of one node.
  const bool is_something_else =
      in.peek() == ';' ? is_lone_node : holds(in, starts_bracketed_title);
  return !is_something_else && holds(in, skip_to_bracket);
}

// Text whose lines start with neither a bracket nor a signature: a table, or trees in a list.
std::optional<Dialect> dialect_by_lines(Scanner& in, bool is_lone_node) {
  const std::optional<TableHeader> table = find_table_header(in);
  if (const std::optional<std::size_t> first_tree = find_tree_list(in)) {
    // A line with a tree is no header, even if a name in it has the word "parent".
    const bool lies_in_parent_table = table && table->names_parent && table->begin < *first_tree;
    if (!lies_in_parent_table) return Dialect::newick;
  }
  if (table && (table->names_parent || !is_lone_node)) return Dialect::csv;
  if (is_lone_node) return Dialect::newick;
  return std::nullopt;
}

}  // namespace

Dialect dialect_without_title(Scanner& in) {
  struct Sign {
    Dialect dialect;
    bool (*test)(Scanner&);
  };
  static constexpr Sign kSigns[] = {{Dialect::conllu, starts_conllu},
                                    {Dialect::sexp, starts_sexp},
                                    {Dialect::brackets, starts_named_brackets}};
  Dialect found = Dialect::none;
  in.look_ahead([&] { found = xml_dialect(in); });
  for (const Sign& sign : kSigns) {
    if (found == Dialect::none && holds(in, sign.test)) found = sign.dialect;
  }
  return found;
}

bool may_have_title(Dialect dialect, Scanner& in) {
  switch (dialect) {
    case Dialect::csv:
    case Dialect::conllu:
    case Dialect::sexp:
    case Dialect::xml:
    case Dialect::phyloxml:
    case Dialect::nexml: return false;
    case Dialect::brackets: return !holds(in, starts_named_brackets);
    default: return true;
  }
}

// A table's first cell may start with a brace too, but not with a whole key.
bool has_json_objects(Scanner& in) {
  return holds(in, [](Scanner& text) {
    JsonCursor cursor(text);
    JsonItem item = cursor.next();
    if (item.kind == JsonItem::Kind::array) item = cursor.next();
    return item.kind == JsonItem::Kind::object && cursor.next().key.size > 0;
  });
}

void refuse_other_xgboost_forms(Scanner& in) {
  if (starts_binary_xgboost(in)) {
    throw SyntaxFault(in.position(),
                      "this is a binary XGBoost model; save it as JSON, with "
                      "save_model(\"model.json\")");
  }
  if (holds(in, starts_xgboost_text_dump)) {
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
  if (const std::optional<Dialect> dialect = dialect_by_signature(in)) return *dialect;

  const bool is_lone_node = holds(in, starts_lone_node);
  if (starts_bracketed_trees(in, is_lone_node)) {
    skip_to_bracket(in);
    return bracketed_dialect(in);
  }

  // Blanks at the start may be a table's empty first cell.
  const std::size_t text = in.position();
  in.seek(start);
  if (const std::optional<Dialect> dialect = dialect_by_lines(in, is_lone_node)) return *dialect;

  // It is damaged, and the reader that comes nearest gives the best message.
  if (first == '[') return in.byte_at(text + 1) == '&' ? Dialect::newick : Dialect::json;
  throw SyntaxFault(
      text,
      "this is not Newick, NEXUS, JSON, XML, shape text, a treebank, a parent table or a "
      "boosted model",
      Remedy::name_dialect);
}

}  // namespace treepack
