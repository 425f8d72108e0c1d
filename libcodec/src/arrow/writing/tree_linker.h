// Finds the shape of a tree from its rows' keys, or says why they are not a tree.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "arrow/writing/input_table.h"
#include "arrow/writing/node_rows.h"
#include "base/budget.h"

namespace treepack::writing {

// Each vector has an item for each node, in preorder.
struct LinkedTree {
  std::vector<std::uint32_t> rows;  // Counted from the tree's first.
  std::vector<std::uint32_t> child_counts;
  // Empty unless some child has a slot. That of the root is 0, whatever its row says.
  std::vector<std::uint8_t> slots;
};

// It keeps its memory from one tree to the next. The time is linear if the ids leave no gaps.
class TreeLinker {
 public:
  TreeLinker(const InputTable& table, Budget& budget) : table_(table), budget_(budget) {}

  // `keys` must have a row. The result is valid until the next call.
  const LinkedTree& link(const TreeKeys& keys);

 private:
  // Rows, or kNoNode.
  struct Links {
    std::uint32_t parent;
    std::uint32_t first_child;
    std::uint32_t next_sibling;
    std::uint32_t children;  // A count.
  };

  void sort_by_id();
  bool place_dense_ids();
  std::uint32_t row_of(Key node) const;
  // Returns the root.
  std::uint32_t find_parents();
  bool check_slots(std::uint32_t root) const;
  void chain_children(bool by_slot);
  void walk(std::uint32_t root, bool with_slots);
  std::uint32_t row_on_cycle(std::uint32_t start) const;
  std::string table_row(std::uint32_t row) const;
  [[noreturn]] void refuse(std::uint32_t row, const std::string& fault) const;

  const InputTable& table_;
  Budget& budget_;
  const TreeKeys* keys_ = nullptr;
  std::vector<std::uint32_t> by_id_;
  std::vector<Links> links_;
  LinkedTree tree_;
};

}  // namespace treepack::writing
