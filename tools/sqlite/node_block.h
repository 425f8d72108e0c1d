// One decoded block, as the columns of treepack_nodes. Nodes and trees count from 0 within it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "sql_value.h"
#include "treepack/forest.h"
#include "treepack/node_json.h"

namespace treepack::sqlite {

// The table behind a column is made when that column is first read.
class NodeBlock {
 public:
  explicit NodeBlock(NodeJson block) : json_(std::move(block)), forest_(json_.shapes()) {}

  Node node(std::size_t index) const { return forest_.node(index); }
  // The nodes before that tree, which may be empty or one past the last.
  std::size_t tree_start(std::size_t tree);

  std::size_t tree_of(Node node);
  std::size_t depth_of(Node node);
  std::size_t position_of(Node node);
  // A JSON object that SQLite can read, within the length limit of `database`.
  std::string values_of(Node node, sqlite3* database);

 private:
  const std::vector<std::uint32_t>& tree_starts();

  NodeJson json_;
  Forest forest_;
  std::vector<std::uint32_t> tree_starts_;
  std::vector<std::uint32_t> depths_;
  std::vector<std::uint32_t> positions_;
};

}  // namespace treepack::sqlite
