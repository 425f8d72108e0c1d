#include "read/newick/newick_lines.h"

namespace treepack {
namespace {

// Each returns the offset of the closer, or of the line's end if there is none.
std::size_t end_of_comment(Scanner& in, std::size_t at) {
  for (std::size_t depth = 0; kInLine.has(in.byte_at(at)); ++at) {
    if (in.byte_at(at) == '[') ++depth;
    if (in.byte_at(at) == ']' && --depth == 0) break;
  }
  return at;
}

std::size_t end_of_quote(Scanner& in, std::size_t at) {
  const int quote = in.byte_at(at);
  for (++at; kInLine.has(in.byte_at(at)); ++at) {
    if (in.byte_at(at) != quote) continue;
    if (in.byte_at(at + 1) != quote) break;
    ++at;
  }
  return at;
}

std::optional<std::size_t> look_for_tree_list(Scanner& in) {
  constexpr int kMostOtherLines = 10;
  std::optional<std::size_t> first;
  int others = 0;
  for (skip_remark_lines(in); !in.at_end(); skip_remark_lines(in)) {
    const std::size_t line = in.position();
    const int opener = in.skip(kBlanks);
    if (!first && (opener == '(' || opener == '[')) return std::nullopt;
    const std::optional<std::size_t> tree = find_tree_in_line(in);
    const bool has_tree = tree && is_whole_tree(in, *tree);
    if (has_tree && first) return first;
    // An earlier semicolon would end a tree of one node, or a NEXUS command.
    const std::string_view before = has_tree ? in.text(line, *tree) : in.take_all(kInLine);
    if (!first && before.find(';') != std::string_view::npos) return std::nullopt;
    if (has_tree) {
      first = line;
    } else if (++others > kMostOtherLines) {
      return std::nullopt;
    }
    in.skip_line();
  }
  // One tree is enough if there is no more beside it than a header and a line cut short.
  return others <= 2 ? first : std::nullopt;
}

}  // namespace

std::optional<std::size_t> find_tree_list(Scanner& in) {
  std::optional<std::size_t> first;
  in.look_ahead([&] { first = look_for_tree_list(in); });
  return first;
}

// A bracket that starts a cell goes before one that may be part of a name, as in "COX1 (mito)".
std::optional<std::size_t> find_tree_in_line(Scanner& in) {
  static constexpr ByteSet kBeforeTree(" ,:=\"");
  std::optional<std::size_t> inside_cell;
  int previous = '\t';
  for (std::size_t at = in.position(); kInLine.has(in.byte_at(at)); ++at) {
    const int byte = in.byte_at(at);
    if (byte == ';' && inside_cell) break;
    if (byte == '(' || (byte == '[' && in.byte_at(at + 1) == '&')) {
      if (previous == '\t') return at;
      if (!inside_cell && kBeforeTree.has(previous)) inside_cell = at;
    }
    if (byte != ' ' || previous != '\t') previous = byte;
  }
  return inside_cell;
}

bool is_whole_tree(Scanner& in, std::size_t at) {
  static constexpr ByteSet kBeforeLabel("(),");
  std::size_t depth = 0;
  bool branches = false;
  for (int previous = 0; kInLine.has(in.byte_at(at)); ++at) {
    const int byte = in.byte_at(at);
    if (byte == ';') return depth == 0 && branches;
    if (byte == '[') {
      at = end_of_comment(in, at);
    } else if ((byte == '\'' || byte == '"') && kBeforeLabel.has(previous)) {
      at = end_of_quote(in, at);
    } else if (byte == '(') {
      if (depth++ == 0 && branches) return false;
    } else if (byte == ',' || byte == ')') {
      if (depth == 0) return false;
      branches |= byte == ',';
      if (byte == ')') --depth;
    }
    if (!kInLine.has(in.byte_at(at))) break;
    if (!kSpaces.has(byte)) previous = byte;
  }
  return false;
}

void skip_remark_lines(Scanner& in) {
  while (true) {
    in.skip_byte_order_mark();
    const std::size_t line = in.position();
    const int first = in.skip(kSpaces);
    if (first == kEndOfText) return;
    if (kInLine.has(first) && first != '#' && !in.take_word("//")) return in.seek(line);
    in.skip_line();
  }
}

}  // namespace treepack
