// The leaves that every tree of a sample must have, numbered in the order of the first tree.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "arrow/reading/open_block.h"
#include "base/string_pool.h"

namespace treepack {

// The labels of a block's leaves, as the table of nodes has them.
struct LeafLabels {
  // `column` is as the file names it.
  LeafLabels(OpenBlock& block, const std::string& column);

  StringPool texts;
  // For each node, a number in `texts`; or kNoValue, as for every inner node.
  std::vector<std::uint32_t> of_nodes;
};

// Threads may share it.
class Taxa {
 public:
  // `name` is what messages call that tree.
  Taxa(const Shapes& shapes, std::uint32_t tree, const LeafLabels& labels, std::string name);
  Taxa(const Taxa&) = delete;
  Taxa& operator=(const Taxa&) = delete;

  std::uint32_t size() const { return labels_.size(); }
  std::string_view operator[](std::uint32_t taxon) const { return labels_[taxon]; }

  // For each of the texts; kNoValue if it is no taxon.
  std::vector<std::uint32_t> numbers_of(const StringPool& texts) const;
  // Gives each leaf's taxon, by its place in the tree. Fails with `misuse` unless they are each
  // taxon once. The message is to follow the tree's name.
  void identify(const Shapes& shapes, std::uint32_t tree, const LeafLabels& labels,
                std::span<const std::uint32_t> numbers, std::vector<std::uint32_t>& taxa) const;

 private:
  StringPool labels_;
  std::unordered_map<std::string_view, std::uint32_t> numbers_;
  std::string first_tree_;
};

}  // namespace treepack
