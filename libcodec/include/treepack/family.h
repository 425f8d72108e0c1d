// Families of shapes, such as AVL trees: counting, numbering and drawing their members. To store a
// forest in a family, see WriteOptions::family.
//
// A Family keeps its tables from call to call, so it belongs to one thread at a time. They are held
// by GMP, which aborts if memory runs out; each call's cost is checked against the limits first.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "treepack/error.h"
#include "treepack/forest.h"
#include "treepack/io.h"
#include "treepack/limits.h"
#include "treepack/options.h"
#include "treepack/shape.h"

namespace treepack {

// The families' names, without the numbers that some take. Later releases may add to it.
TREEPACK_EXPORT std::span<const std::string_view> family_names() noexcept;

struct DecimalIndex {
  std::uint64_t size = 0;
  std::string index;
};

// How a run of trees is written. By default each is a line of shape text.
struct ShapeFormat {
  Notation notation = Notation::shape;
  // One of format_names(), in place of a notation.
  std::string to{};
  // As UnpackOptions::on_warning.
  std::function<void(std::string_view)> on_warning{};
};

// A size is a number of nodes, but of leaves for a B-tree. A red-black tree's nodes have "red" or
// "black" in a column named "color". Past size 10,000, only `binary`, `ordered` and `full` have
// indexes, and the balanced families can only be counted.
class TREEPACK_EXPORT Family {
 public:
  // "binary", "ordered", "full", "kary:K", "degrees:0,2,3" (any list), "avl", "red-black" or
  // "btree:A,B". Any other name is `misuse`.
  static Result<Family> named(std::string_view name, const Limits& limits = {}) noexcept;

  Family(Family&&) noexcept;
  Family& operator=(Family&&) noexcept;
  ~Family();

  // As ForestBuilder takes it; but 1 for kary:1, whose chains a Forest holds as ordered trees.
  unsigned arity() const noexcept;
  bool has_colors() const noexcept;
  // `binary`, `ordered` and `full` trees are numbered in preorder unless this says otherwise. The
  // others have split order only, and any other is `misuse`.
  Status set_order(Order order) noexcept;

  // In decimal. A modulus of 2 or more reaches much larger sizes; 0 gives the exact count.
  Result<std::string> count(std::uint64_t size, std::uint64_t modulus = 0) noexcept;

  // The result's `nodes` is the tree's size. For a tree outside the family, `misuse` names the node
  // and the rule that it breaks.
  Result<ShapeIndex> rank(const Forest& forest, std::size_t tree) noexcept;
  // Gives a forest of one tree. An index out of range is `misuse`.
  Result<Forest> unrank(std::uint64_t size, std::span<const std::uint64_t> index) noexcept;

  // Passes each member as a forest of one tree, by rising index, until `visit` returns false.
  Status list(std::uint64_t size, const std::function<bool(const Forest&)>& visit) noexcept;
  // Each member is equally likely, and a seed gives the same trees on every platform. A size with
  // no member is `misuse`.
  Result<Forest> random(std::uint64_t size, std::uint64_t trees, std::uint64_t seed) noexcept;

  // The same four, with trees as text and indexes in decimal. A red node has square brackets, which
  // only Notation::shape can show. A `syntax` error has the offset at fault.
  Result<DecimalIndex> rank_text(std::string_view tree,
                                 Notation notation = Notation::shape) noexcept;
  Result<std::string> unrank_text(std::uint64_t size, std::string_view index,
                                  Notation notation = Notation::shape) noexcept;
  // These write each tree as it is made, so the limits apply to one tree and not to the run.
  Status list_text(std::uint64_t size, Sink& text, const ShapeFormat& format = {}) noexcept;
  Status random_text(std::uint64_t size, std::uint64_t trees, std::uint64_t seed, Sink& text,
                     const ShapeFormat& format = {}) noexcept;

 private:
  struct State;
  explicit Family(std::unique_ptr<State> state) noexcept;

  std::unique_ptr<State> state_;
};

}  // namespace treepack
