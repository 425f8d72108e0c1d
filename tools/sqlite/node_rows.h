// The nodes of a packed file as rows, a block at a time.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "file/frame_reader.h"

namespace treepack::sqlite {

// Nodes and trees are numbered from 0 through the file.
struct NodeRow {
  std::uint64_t id = 0;
  std::optional<std::uint64_t> parent;
  std::uint64_t tree = 0;
  std::uint32_t depth = 0;
  std::uint32_t position = 0;
  std::string values;  // A JSON object. A root has its tree's values too.
};

class NodeRows {
 public:
  // Checks every checksum, so that a query which stops early cannot miss damage.
  explicit NodeRows(std::string_view packed);

  bool done() const { return next_ == rows_.size(); }
  const NodeRow& row() const { return rows_[next_]; }
  void advance();

 private:
  void load_block();

  std::string packed_;
  MemorySource source_{packed_};
  FrameReader frames_{source_, Limits{}};
  std::uint64_t nodes_before_ = 0;
  std::vector<NodeRow> rows_;
  std::size_t next_ = 0;
};

}  // namespace treepack::sqlite
