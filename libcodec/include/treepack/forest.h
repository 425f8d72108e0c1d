// A forest of valued trees: building one, and walking it.
//
// A Forest never changes, so threads may share it; copies are cheap and share their contents.
// A ForestBuilder belongs to one thread at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "treepack/error.h"
#include "treepack/value.h"

namespace treepack {

struct ForestState;

// An arity is kOrdered (any number of children), or how many child positions each node has.
inline constexpr unsigned kOrdered = 0;
inline constexpr unsigned kBinary = 2;
inline constexpr unsigned kMaxArity = 255;

// A place in a Forest, valid while any copy of that forest lives. A step that leads nowhere gives
// a null node, which tests false; the other methods need a node that tests true.
class TREEPACK_EXPORT Node {
 public:
  Node() = default;
  explicit operator bool() const { return forest_ != nullptr; }
  bool operator==(const Node&) const = default;

  // The node's number in preorder, counted across the forest.
  std::size_t index() const { return index_; }
  std::size_t child_count() const;
  // This node and all below it.
  std::size_t subtree_size() const;
  // Which of its parent's positions it holds (0 is left). Always 0 in an ordered tree.
  unsigned slot() const;

  Node parent() const;
  Node first_child() const;
  Node next_sibling() const;
  // The child in that position; in an ordered tree, that many siblings from the first. The time
  // does not grow with the number of children.
  Node child(std::size_t position) const;

  // A tree's column gives the value of the tree that the node is in. In a column that is a
  // `list`, `item` counts through the row's values.
  Value value(std::size_t column, std::size_t item = 0) const;
  // From the first column of that name that has a value here.
  Value value(std::string_view name) const;

 private:
  friend class Forest;
  Node(const ForestState* forest, std::uint32_t index) : forest_(forest), index_(index) {}

  const ForestState* forest_ = nullptr;
  std::uint32_t index_ = 0;
};

class TREEPACK_EXPORT Forest {
 public:
  unsigned arity() const;
  std::size_t tree_count() const;
  std::size_t node_count() const;
  std::span<const ColumnSpec> columns() const;
  std::optional<std::size_t> find_column(std::string_view name) const;

  // Null for an empty tree, or past the last tree.
  Node root(std::size_t tree) const;
  // By preorder number; null past the last node.
  Node node(std::size_t index) const;
  // From a column of tree scope; an empty tree can have values too.
  Value tree_value(std::size_t tree, std::size_t column, std::size_t item = 0) const;

 private:
  friend struct ForestState;
  explicit Forest(std::shared_ptr<const ForestState> state) : state_(std::move(state)) {}

  std::shared_ptr<const ForestState> state_;
};

// Takes trees in preorder: open a node, give it values and children in any order, close it.
// After a mistake the calls do nothing, and `finish` reports the first one.
class TREEPACK_EXPORT ForestBuilder {
 public:
  explicit ForestBuilder(unsigned arity = kOrdered) noexcept;
  ForestBuilder(ForestBuilder&&) noexcept;
  ForestBuilder& operator=(ForestBuilder&&) noexcept;
  ~ForestBuilder();

  // Returns the column's number. Columns can be added at any time.
  std::size_t add_column(std::string_view name, Type type, Scope scope = Scope::node) noexcept;

  // Opens a child of the open node, or the root. With an arity, siblings' slots must rise; the
  // default is the position after the last sibling's.
  void open_node(std::optional<unsigned> slot = std::nullopt) noexcept;
  void close_node() noexcept;
  // Copies a value of the column's type to the open node, or to the tree being built, once.
  void set(std::size_t column, const Value& value) noexcept;
  // Ends a tree, whose nodes must all be closed. With no nodes it is the empty tree.
  void end_tree() noexcept;

  // Leaves the builder with its columns and no trees.
  Result<Forest> finish() noexcept;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace treepack
