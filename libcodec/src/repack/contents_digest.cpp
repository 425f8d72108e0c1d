#include "repack/contents_digest.h"

#include <new>

#include "base/checksum.h"
#include "base/flat_map.h"
#include "base/tabulate.h"
#include "file/column_union.h"
#include "spelling/value_text.h"

namespace treepack {

ContentsDigest::ContentsDigest() : text_(XXH3_createState(), XXH3_freeState) {
  if (!text_) throw std::bad_alloc();
  XXH3_64bits_reset(text_.get());
}

void ContentsDigest::add(const ForestData& bare) { add_forest(bare, false); }

void ContentsDigest::add(const Block& block, std::string_view text) {
  add_forest(block.forest, true);
  XXH3_64bits_update(text_.get(), text.data(), text.size());
  values_ += text.size() * static_cast<std::uint64_t>(block.layout->encoding);
}

void ContentsDigest::add_forest(const ForestData& forest, bool is_from_text) {
  for (const Column& column : forest.columns) {
    if (!column.hidden) add_values(column, is_from_text);
  }
  for (std::uint32_t number = 0; number < forest.shapes.tree_count(); ++number) {
    const ShapeView tree = forest.shapes.tree(number);
    shapes_ = mix(mix(shapes_, tree.arity), tree.node_count());
    for (const std::uint32_t children : tree.child_counts) shapes_ = mix(shapes_, children);
    for (const std::uint8_t slot : tree.slots) shapes_ = mix(shapes_, slot);
  }
  trees_ += forest.shapes.tree_count();
  nodes_ += forest.shapes.node_count();
}

void ContentsDigest::add_values(const Column& column, bool is_from_text) {
  const auto of_strings = tabulate<std::uint32_t>(
      column.strings.size(), [&](std::size_t id) { return checksum(column.strings[id]); });
  std::string label;
  const auto of_value = [&](std::uint32_t index) -> std::uint64_t {
    if (column.type == Type::bytes) return of_strings[column.words[index]];
    if (column.label) {
      label.clear();
      put_spelled(column, index, label);
      return checksum(label);
    }
    if (is_from_text) return 0;
    const auto exponent =
        static_cast<std::uint16_t>(column.type == Type::decimal ? column.exponents[index] : 0);
    return mix(mix(static_cast<std::uint64_t>(column.type), exponent), column.words[index]);
  };

  const std::uint64_t key = checksum(key_without_type(column));
  const std::uint64_t first_row = column.scope == Scope::node ? nodes_ : trees_;
  std::uint64_t item = 0;
  for (std::uint32_t index = 0; index < column.size(); ++index) {
    item = index > 0 && column.rows[index] == column.rows[index - 1] ? item + 1 : 0;
    values_ += mix(mix(mix(mix(0, key), first_row + column.rows[index]), item), of_value(index));
  }
}

bool ContentsDigest::operator==(const ContentsDigest& other) const {
  return trees_ == other.trees_ && nodes_ == other.nodes_ && shapes_ == other.shapes_ &&
         values_ == other.values_ &&
         XXH3_64bits_digest(text_.get()) == XXH3_64bits_digest(other.text_.get());
}

}  // namespace treepack
