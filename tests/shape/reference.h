// Plain definitions of the three orders, sharing no code with the library's.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "shape/index/big.h"
#include "shape/shape_text.h"
#include "shape/tree_coder.h"
#include "support.h"

namespace treepack {

inline constexpr Order kOrders[] = {Order::preorder, Order::split, Order::level};

inline Shapes shape_of(std::string_view text, unsigned arity = kBinary) {
  Shapes shapes{arity};
  parse_shape(text, shapes);
  return shapes;
}

inline std::string text_of(const ShapeView& tree) {
  std::string text;
  print_shape(tree, text);
  return text;
}

// The binary trees of each size up to `most`, in split order.
inline std::vector<std::vector<std::string>> all_binary_trees(unsigned most) {
  std::vector<std::vector<std::string>> trees{{"."}};
  for (unsigned nodes = 1; nodes <= most; ++nodes) {
    trees.emplace_back();
    for (unsigned on_left = 0; on_left < nodes; ++on_left) {
      for (const std::string& left : trees[on_left]) {
        for (const std::string& right : trees[nodes - 1 - on_left]) {
          trees.back().push_back("(" + left + right + ")");
        }
      }
    }
  }
  return trees;
}

// A left child has its parent's label plus one; a right child has the same label.
inline std::string inversion_table_of(std::string_view text) {
  std::string table;
  std::string waiting(1, '\0');
  for (const char symbol : text) {
    if (symbol == ')') continue;
    const char label = waiting.back();
    if (symbol == '.') {
      waiting.pop_back();
    } else {
      table.push_back(label);
      waiting.push_back(static_cast<char>(label + 1));
    }
  }
  return table;
}

// Where the nodes stand among all the positions, taken level by level.
inline std::string cipher_vector_of(std::string_view text) {
  std::vector<std::string> levels(text.size());
  std::size_t depth = 0;
  for (const char symbol : text) {
    if (symbol != ')') levels[depth].push_back(symbol);
    if (symbol != '.') depth += symbol == '(' ? 1 : -1;
  }
  std::string vector;
  char position = 0;
  for (const std::string& level : levels) {
    for (const char symbol : level) {
      if (symbol == '(') vector.push_back(position);
      ++position;
    }
  }
  return vector;
}

// Takes trees in split order.
inline std::vector<std::string> sorted_by(Order order, std::vector<std::string> trees) {
  if (order == Order::split) return trees;
  std::vector<std::string> keyed;
  keyed.reserve(trees.size());
  for (const std::string& tree : trees) {
    keyed.push_back((order == Order::level ? cipher_vector_of : inversion_table_of)(tree) + tree);
  }
  std::sort(keyed.begin(), keyed.end());
  for (std::size_t i = 0; i < trees.size(); ++i) {
    trees[i] = keyed[i].substr(keyed[i].size() - trees[i].size());
  }
  return trees;
}

// The preorder index, a step at a time.
inline Big plain_preorder_index(std::string_view text) {
  unsigned long ones = std::count(text.begin(), text.end(), '(');
  unsigned long zeros = ones;
  Big words = catalan(ones);
  Big index;
  for (const char symbol : text) {
    if (symbol == ')' || ones == 0) continue;
    const unsigned long height = zeros - ones;
    const Big with_zero = words * (height * (zeros + 1)) / ((ones + zeros) * (height + 1));
    if (symbol == '(') {
      index += with_zero;
      words -= with_zero;
      --ones;
    } else {
      words = with_zero;
      --zeros;
    }
  }
  return index;
}

inline Big index_of(TreeCoder& coder, const ShapeView& tree) {
  Budget budget;
  Big index;
  assign_limbs(index, coder.rank(tree, budget));
  return index;
}

// No tree if the index is out of range.
inline Shapes tree_at(TreeCoder& coder, std::uint32_t nodes, const Big& index) {
  std::vector<Limb> limbs(limbs_for(2 * std::uint64_t{nodes}));
  store_limbs(index, limbs);
  Budget budget;
  Shapes shapes{kBinary};
  const bool in_range = coder.unrank(limbs.data(), nodes, shapes, budget);
  REQUIRE(in_range == (shapes.tree_count() == 1));
  return shapes;
}

}  // namespace treepack
