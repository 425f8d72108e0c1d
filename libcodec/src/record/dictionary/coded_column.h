// Format: dictionaries.md, "A column".
// These need the tree's shape, and the symbols that the dictionary's guide left in the workspace.
#pragma once

#include <cstdint>

#include "record/dictionary/dictionary.h"
#include "record/workspace.h"

namespace treepack::record {

// Beyond eight for each byte of its `bytes` values, of which there are `value_bytes` at most.
Wide coded_bits_bound(const RecordColumn& column, std::uint32_t nodes, std::uint64_t value_bytes);

// Fails with `misuse` for an element that is no value.
std::string_view key_at(const RecordColumn& column, const void* values, std::size_t row);

struct CodedColumn {
  const RecordColumn& column;
  const Dictionary& dictionary;
  const Workspace::ColumnRoom& own;

  void put(Packer& out, const ColumnArray& array, const TreeArrays& tree, Workspace& room) const;
  ColumnArray get(Unpacker& in, const TreeArrays& tree, Workspace& room) const;
};

}  // namespace treepack::record
