// Format: columns.md, "Operands".
// What is known while a column is coded: the shapes, and the columns coded before it.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "column/features.h"
#include "forest/column.h"
#include "forest/row_index.h"

namespace treepack {

// Another column that a step of decoding reads.
struct ColumnNeed {
  std::uint32_t column = 0;
  bool rows_only = false;
};

// Adds the columns that the operand reads, if any.
void add_needs(const Operand& operand, std::vector<ColumnNeed>& needs);

class BlockSoFar {
 public:
  // Borrows them all. A decoder fills in the columns as it goes.
  BlockSoFar(const ForestData& forest, const ShapeExtras& extras, Budget& budget,
             std::string_view known_text);

  // The block's templates, end to end, which strings may quote.
  std::string_view known_text() const { return known_text_; }
  const ForestData& forest() const { return forest_; }
  Features& features() { return features_; }
  Budget& budget() { return budget_; }

  bool is_ready(std::uint32_t column) const { return column < ready_.size() && ready_[column]; }
  void set_ready(std::uint32_t column, bool ready = true) { ready_[column] = ready; }
  // Fails with `corrupt` unless it is ready.
  const Column& ready_column(std::uint32_t column) const;
  // A decoder knows a column's rows before its values.
  void set_has_rows(std::uint32_t column) { has_rows_[column] = true; }
  // Fails with `corrupt` unless it has them.
  const Column& column_with_rows(std::uint32_t column) const;
  // Needs only the column's rows.
  const RowIndex& row_index(std::uint32_t column);

  // The rows of a ready uint64 column that has a value in each, grouped by that value.
  struct RowsByKey {
    std::vector<std::uint32_t> starts;  // Of each key's rows, then their number.
    std::vector<std::uint32_t> rows;
  };
  const RowsByKey& rows_by_key(std::uint32_t column);

 private:
  const ForestData& forest_;
  Budget& budget_;
  std::string_view known_text_;
  Features features_;
  std::vector<bool> ready_;
  std::vector<bool> has_rows_;
  std::vector<std::optional<RowIndex>> row_indexes_;
  std::map<std::uint32_t, RowsByKey> rows_by_key_;
};

// A column being coded, with its values in the order of a walk. A step is a place in that order,
// and an index a place in the column.
class OwnColumn {
 public:
  // Needs only the column's rows.
  OwnColumn(BlockSoFar& so_far, std::uint32_t number, Walk walk);
  OwnColumn(const OwnColumn&) = delete;
  OwnColumn& operator=(const OwnColumn&) = delete;

  BlockSoFar& so_far() const { return so_far_; }
  std::uint32_t number() const { return number_; }
  const Column& column() const { return *column_; }
  Walk walk() const { return walk_; }
  std::uint32_t size() const { return column_->size(); }

  std::uint32_t index_at(std::uint32_t step) const { return order_.empty() ? step : order_[step]; }
  std::uint32_t step_of(std::uint32_t index) const {
    return steps_.empty() ? index : steps_[index];
  }

  // For each index, the latest earlier one at which `key` was the same, or kNoValue.
  const std::vector<std::uint32_t>& same_key_links(Origin key);

  // For an encoder of strings: numbers them by first use in this walk, as the decoder will.
  void renumber_strings();

 private:
  BlockSoFar& so_far_;
  std::uint32_t number_;
  const Column* column_;
  Walk walk_;
  std::vector<std::uint32_t> order_;
  std::vector<std::uint32_t> steps_;
  std::map<Origin, std::vector<std::uint32_t>> same_key_links_;
  std::optional<Column> renumbered_;
};

}  // namespace treepack
