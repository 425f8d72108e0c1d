// Format: columns.md, "Recipes".
// How a column's values were coded: the encoder's choices, written down for the decoder.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/bytes.h"

namespace treepack {

// Where an operand takes its value from: the column being coded, a feature, or from
// `first_column` on another column.
enum class Origin : std::uint32_t {
  own,
  form,  // Root or not, with none, one or more children, and the first one's slot.
  child_count,
  depth,
  height,
  subtree_size,
  position,        // The slot, or in an ordered tree the number of earlier siblings.
  later_siblings,  // How many.
  balance,
  preorder_number,  // These two count within the tree.
  level_number,
  node_number,  // These two count within the block.
  tree_number,
  leaf,   // 1 at a leaf; absent elsewhere.
  mark,   // From a family.
  clade,  // From the clade model.
  item,   // The number of earlier values in the row being coded.
  last_feature = item,
  first_column = 24,
};

constexpr Origin column_origin(std::uint32_t column) {
  return static_cast<Origin>(static_cast<std::uint32_t>(Origin::first_column) + column);
}
constexpr bool is_column(Origin origin) { return origin >= Origin::first_column; }
constexpr std::uint32_t column_of(Origin origin) {
  return static_cast<std::uint32_t>(origin) - static_cast<std::uint32_t>(Origin::first_column);
}

// The node that it is taken at, from the node being coded.
enum class Relation : std::uint8_t {
  self,
  parent,
  grandparent,
  previous_sibling,
  next_sibling,
  first_child,
  last_child,
  previous_node,  // In preorder.
  after_subtree,  // The next node in preorder that is not below this one.
  previous_in_order,
  previous_value,  // The node of the value coded last.
  second_previous_value,
  same_key,  // The node of the last value coded at which `Operand::key` was what it is here.
};

enum class View : std::uint8_t {
  exact,
  rough,         // As a context: a magnitude to half an octave, or a string's first three bytes.
  children_sum,  // Over the node's children.
  spine_sum,     // Over the node, its first child, that one's first child, ...
};

struct Operand {
  Origin origin = Origin::own;
  Relation relation = Relation::self;
  View view = View::exact;
  Origin key = Origin::own;  // For `same_key` only.

  bool operator==(const Operand&) const = default;
};

// Operands whose values together select the statistics to use.
using Context = std::vector<Operand>;

// One line of a formula. `left` and `right` number earlier lines.
struct FormulaLine {
  enum class Kind : std::uint8_t { operand, constant, add, subtract, multiply, divide, or_else };

  Kind kind = Kind::operand;
  Operand operand;
  double constant = 0;
  std::uint8_t left = 0;
  std::uint8_t right = 0;
};

// Predicts a number; its value is that of its last line. NaN means that there is no prediction.
using Formula = std::vector<FormulaLine>;

// The order in which a node column's values are coded.
enum class Walk : std::uint8_t { preorder, postorder, inorder };

enum class ValueCoding : std::uint8_t {
  packed,    // Each at the same width, or its difference from a formula.
  lookup,    // One value for each key of a context.
  modelled,  // Arithmetic-coded.
  leaves,    // Stored with the shapes by the clade model.
  tabled,    // In bins, by tables that are stored.
};

enum class Repeats : std::uint8_t {
  none,
  by_number,   // A value seen before is named by the order of first use.
  by_recency,  // By how many have been introduced since.
};

struct Recipe {
  static constexpr std::size_t kMaxLines = 64;
  static constexpr std::size_t kMaxContexts = 5;
  static constexpr std::size_t kMaxOperands = 4;  // In a context.

  ValueCoding coding = ValueCoding::packed;
  Walk walk = Walk::preorder;
  Formula formula;
  std::vector<Context> contexts;

  Repeats repeats = Repeats::none;  // For modelled and tabled values.

  // For modelled values only.
  std::optional<Operand> guess;  // An earlier value of the column, which this one may equal.
  bool trailing_zeros = false;   // Numbers often end in zero bits.

  // For tabled values only, and of use only to decimals: they have a fixed number of digits, rather
  // than of places.
  bool relative_exponents = false;
};

void write_operand(const Operand& operand, std::string& out);
Operand read_operand(ByteReader& in);

void write_recipe(const Recipe& recipe, std::string& out);
Recipe read_recipe(ByteReader& in);

// In words, for people. `names` are those of the block's columns.
std::string describe(const Recipe& recipe, const std::vector<std::string>& names);

}  // namespace treepack
