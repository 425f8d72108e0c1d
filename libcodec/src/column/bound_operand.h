// Format: columns.md, "Operands".
// Operands, contexts and formulas, bound to the column being coded.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "base/flat_map.h"
#include "column/block_so_far.h"
#include "column/recipe.h"

namespace treepack {

// Each method takes the index of the value being coded. Of the own column's values it sees only
// those earlier in the walk, so an encoder and a decoder get the same answers.
class BoundOperand {
 public:
  static constexpr std::uint64_t kAbsentKey = 0x8000000000000001;

  // Fails with `corrupt` if the operand cannot be used with this column.
  BoundOperand(OwnColumn& own_column, const Operand& operand);
  static BoundOperand at_self(OwnColumn& own_column, Origin origin) {
    BoundOperand bound(own_column, origin);
    bound.find_short_cut();
    return bound;
  }

  // Null for a shape feature.
  const Column* column() const { return column_; }
  // The index in `column()` of the operand's value, or kNoValue.
  std::uint32_t locate(std::uint32_t index) const;

  std::uint64_t key(std::uint32_t index) {
    if (words_by_row_ != nullptr) return words_by_row_[rows_[index]];
    if (feature_by_row_ == nullptr) return find_key(index);
    const std::uint32_t found = feature_by_row_[rows_[index]];
    return found == Features::kAbsent ? kAbsentKey : found;
  }
  double number(std::uint32_t index);

 private:
  BoundOperand(OwnColumn& own_column, Origin origin);

  void find_short_cut();
  std::uint64_t find_key(std::uint32_t index);
  std::uint32_t node_of(std::uint32_t index) const;
  std::uint32_t earlier_value(std::uint32_t index) const;
  std::uint32_t relative(std::uint32_t index) const;
  std::uint32_t value_at(std::uint32_t node, std::uint32_t index) const;
  std::uint32_t feature(std::uint32_t index);
  double number_or_zero(std::uint32_t node, std::uint32_t index) const;
  double children_sum(std::uint32_t index);
  double spine_sum(std::uint32_t index);

  const OwnColumn* own_column_;
  const Topology* topology_ = nullptr;  // Unless the operand is of the row itself.
  Operand operand_;
  const Column* column_ = nullptr;
  const RowIndex* row_index_ = nullptr;
  const NodeTable* feature_ = nullptr;
  const NodeTable* links_ = nullptr;
  const NodeTable* trees_ = nullptr;

  // Where keys can be read straight from a table, one of these is set.
  const std::uint64_t* words_by_row_ = nullptr;
  const std::uint32_t* feature_by_row_ = nullptr;
  const std::uint32_t* rows_;

  // What was worked out last: where a row's values start, or a sum over a node's children.
  std::uint32_t remembered_row_ = kNoNode;
  std::uint32_t row_start_ = 0;
  double sum_ = 0;
  std::vector<double> spine_sums_;  // By node; NaN until known.
};

class BoundContext {
 public:
  BoundContext(OwnColumn& own_column, const Context& context);
  std::uint64_t key(std::uint32_t index) {
    std::uint64_t hash = 0;
    for (BoundOperand& bound : operands_) hash = mix(hash, bound.key(index));
    return hash;
  }

 private:
  friend class ContextNumbers;

  std::vector<BoundOperand> operands_;
};

// Numbers a context's keys from 0, in the order in which they are first asked for.
class ContextNumbers {
 public:
  ContextNumbers(OwnColumn& own_column, const Context& context) : bound_(own_column, context) {
    small_.fill(FlatMap::kAbsent);
  }

  std::uint32_t size() const { return size_; }
  std::uint32_t number(std::uint32_t index) {
    // Hashing one key makes no two equal, and most keys are small enough to need no map.
    auto& operands = bound_.operands_;
    const std::uint64_t key = operands.size() == 1 ? operands[0].key(index) : bound_.key(index);
    std::uint32_t& number = key < small_.size() ? small_[key] : large_[key];
    if (number == FlatMap::kAbsent) number = size_++;
    return number;
  }

 private:
  BoundContext bound_;
  std::array<std::uint32_t, 512> small_;
  FlatMap large_;
  std::uint32_t size_ = 0;
};

class BoundFormula {
 public:
  BoundFormula(OwnColumn& own_column, const Formula& formula);
  // NaN if there is no prediction, as always with an empty formula.
  double predict(std::uint32_t index);

 private:
  Formula formula_;
  std::uint64_t vital_lines_ = 0;  // A bit for each line without which there is no prediction.
  std::vector<BoundOperand> operands_;
};

}  // namespace treepack
