// Format: records.md, "The record".
// A record's shape: the preorder index, or the natural word if the tree is large or k-ary or the
// schema asks.
#pragma once

#include <cstdint>

#include "record/bit_fields.h"
#include "record/workspace.h"
#include "shape/index/ballot.h"

namespace treepack::record {

// Fails with `misuse` unless the arrays form one tree. Requires at most kMaxNodes nodes, and
// word_scratch_size of `scratch`.
void check_shape(unsigned arity, const TreeArrays& tree, std::uint32_t* scratch);

class ShapeField {
 public:
  explicit ShapeField(const Schema& schema)
      : arity_(schema.arity), may_index_(has_dyck_word(arity_) && !schema.natural_shapes) {}

  std::uint64_t bits(std::uint32_t nodes);
  // Fails as check_shape does.
  void put(Packer& out, const TreeArrays& tree, Workspace& room);
  // Fills the workspace's child counts and slots.
  void get(Unpacker& in, std::uint32_t nodes, Workspace& room);

 private:
  bool is_indexed(std::uint32_t nodes) const { return may_index_ && nodes <= kMaxIndexedNodes; }

  unsigned arity_;
  bool may_index_;
  BallotRanker ranker_;
  Limb index_[limbs_for(2 * kMaxIndexedNodes)] = {};
};

}  // namespace treepack::record
