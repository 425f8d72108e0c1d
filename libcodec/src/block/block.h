// Format: blocks.md, "Blocks".
// The payload of a block frame: a forest, and the layout of its text if it had any.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/budget.h"
#include "block/stored_block.h"
#include "layout/layout.h"
#include "treepack/options.h"

namespace treepack {

// Fails with `misuse` if they contradict each other.
void check_options(const WriteOptions& options);

// The options must have been checked. `first_tree` only numbers trees in messages.
std::string encode_block(const Block& block, const WriteOptions& options, std::uint64_t first_tree);

// A failure has the frame's offset.
Block decode_block(const StoredBlock& stored, Budget& budget);

// Does all that unpacking the block would, and returns its number of nodes.
std::uint32_t check_block(const StoredBlock& stored, const Limits& limits);

// Where a block's bytes go.
struct BlockReport {
  struct Field {
    std::uint64_t offset = 0;  // In the file.
    std::uint64_t size = 0;
    std::string name;
    std::string value;  // May hold users' text, unescaped.
  };
  struct ColumnUse : ColumnHeader {
    std::uint64_t values = 0;
    std::uint64_t bytes = 0;
    std::string coding;  // In words; may hold users' column names, unescaped.
  };

  Shapes shapes;
  std::string shape_coding;  // "index", "natural", "family", "modelled", "clades", "navigable"
  std::string family;        // If the coding is "family".
  Order order = Order::preorder;
  std::uint64_t shape_bits = 0;  // Without node counts.
  std::uint64_t shape_bytes = 0;
  std::uint64_t head_bytes = 0;  // Templates and the columns' descriptions.
  std::optional<TextTraits> text;
  std::uint64_t text_size = 0;
  std::vector<ColumnUse> columns;
  std::vector<Field> fields;  // Every byte of the payload, in order.
};

// Decodes the head and the shapes, but no values.
BlockReport describe_block(const StoredBlock& stored, Budget& budget);

}  // namespace treepack
