#include "file_summary.h"

#include <algorithm>

#include "usage/manual.h"

namespace treepack::cli {
namespace {

std::string arity_name(unsigned arity) {
  if (arity == kOrdered) return "ordered";
  return arity == kBinary ? "binary" : std::to_string(arity) + "-ary";
}

}  // namespace

void Variety::add(const std::string& description) {
  constexpr std::size_t kMostShown = 3;
  if (description.empty() || std::count(descriptions_.begin(), descriptions_.end(), description)) {
    return;
  }
  has_more_ = descriptions_.size() == kMostShown;
  if (!has_more_) descriptions_.push_back(description);
}

std::string Variety::text(const std::string& separator, const std::string& fallback) const {
  if (descriptions_.empty()) return fallback;
  return joined(descriptions_, separator) + (has_more_ ? separator + "..." : "");
}

void FileSummary::add(const BlockReport& block) {
  ++blocks;
  trees += block.shapes.tree_count();
  nodes += block.shapes.node_count();
  text_bytes += block.text_size;
  shape_bits += block.shape_bits;
  shape_bytes += block.shape_bytes;
  layout_bytes += block.head_bytes;
  if (block.text && block.text->dialect != Dialect::none) {
    dialect.add(std::string(dialect_name(block.text->dialect)));
  }
  if (block.shapes.tree_count() > 0) {
    arity.add(arity_name(block.shapes.arity));
    shape_coding.add(block.shape_coding);
    family.add(block.family);
  }
  for (const BlockReport::ColumnUse& use : block.columns) {
    if (use.hidden) {
      layout_bytes += use.bytes;
      continue;
    }
    const std::string kind{static_cast<char>(use.scope), static_cast<char>(use.type)};
    const std::uint32_t number = column_keys_.intern(kind + use.name);
    if (number == columns.size()) columns.push_back({{use.name, use.type, use.scope}});
    ColumnSummary& column = columns[number];
    column.list |= use.list || !use.path.empty();
    column.label |= use.label;
    column.values += use.values;
    column.bytes += use.bytes;
    column.coding.add(use.coding);
  }
}

std::uint64_t FileSummary::column_bytes() const {
  std::uint64_t total = 0;
  for (const ColumnSummary& column : columns) total += column.bytes;
  return total;
}

}  // namespace treepack::cli
