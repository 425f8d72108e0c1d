#include "convert/omissions.h"

#include <algorithm>

#include "read/unread_text.h"

namespace treepack {
namespace {

// Release 0.1 kept values as plain text once a block had 131,072 fields, and left no mark. A few
// of those, such as that of labels, may have stayed empty and made no column.
constexpr std::size_t kColumnsOfFullBlock = (std::size_t{1} << 17) - 8;

bool is_read_by_keys(Dialect dialect) {
  return dialect == Dialect::newick || dialect == Dialect::nexus || dialect == Dialect::json ||
         dialect == Dialect::brackets || dialect == Dialect::xgboost_dump;
}

// Nor did it mark the trees that it passed over, but they show in the text outside any tree.
bool starts_tree(std::string_view line, Dialect dialect) {
  switch (dialect) {
    case Dialect::json:
    case Dialect::xgboost_dump:
      return line.substr(std::min(line.find_first_not_of("[, "), line.size())).starts_with('{');
    case Dialect::nexus:
      return (line.starts_with("tree ") || line.starts_with("TREE ")) &&
             line.find('(') != std::string_view::npos;
    case Dialect::newick:
      return line.starts_with('(') ||
             (line.starts_with("[&") && line.find('(', line.find(']')) != std::string_view::npos);
    case Dialect::shape:
    case Dialect::brackets: return line.starts_with('(');
    default: return false;
  }
}

bool has_tree_outside_trees(std::string_view block_template, Dialect dialect) {
  const bool is_json = dialect == Dialect::json || dialect == Dialect::xgboost_dump;
  if (block_template.find(is_json ? '{' : '(') == std::string_view::npos) return false;
  const bool has_comments = dialect == Dialect::newick || dialect == Dialect::nexus;
  std::ptrdiff_t open_comments = 0;
  while (!block_template.empty()) {
    const auto end = std::ranges::find_if(block_template, [](char letter) {
      return letter == '\n' || letter == '\r' || letter == '\0' || starts_hole(letter);
    });
    std::string_view line(block_template.begin(), end);
    block_template.remove_prefix(std::min(line.size() + 1, block_template.size()));
    line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
    if (open_comments <= 0 && starts_tree(line, dialect)) return true;
    if (has_comments)
      open_comments += std::ranges::count(line, '[') - std::ranges::count(line, ']');
  }
  return false;
}

}  // namespace

std::string_view omission_in(const Block& block) {
  if (!block.layout || block.layout->templates.size() == 0) return {};
  const Layout& layout = *block.layout;
  const std::string_view own = layout.templates[layout.templates.size() - 1];
  if (own.starts_with(kUnreadTextMark) || has_tree_outside_trees(own, layout.dialect)) {
    return "some trees or values were kept as plain text when the file was packed, and are left "
           "out; the original text has them";
  }
  if (is_read_by_keys(layout.dialect) && block.forest.columns.size() >= kColumnsOfFullBlock) {
    return "the file was packed with too many names and list positions for its columns, so values "
           "may be left out; unpack the original text and pack it again to convert them all";
  }
  return {};
}

}  // namespace treepack
