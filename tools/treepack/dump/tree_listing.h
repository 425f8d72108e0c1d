// The part of `dump` that is about trees: each one's size and index, and a drawing if asked.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "convert/printer.h"
#include "family/family_set.h"
#include "treepack/options.h"

namespace treepack::cli {

class TreeListing final : public Printer {
 public:
  // As JSON, the trees of a block are the items of an array, without its brackets.
  TreeListing(Sink& sink, bool json, bool draw) : Printer(sink, {}), json_(json), draw_(draw) {}

  // `family` is the one that the block stores its shapes in, or empty.
  void list(const Block& block, const TreeRange& trees, Order order, const std::string& family,
            Budget& budget);

 private:
  bool shows_values() const override { return draw_; }
  void print_tree(std::uint32_t tree, std::uint64_t number) override;
  void draw(std::uint32_t tree);
  std::string branches_to(const NodeVisit& visit) const;
  std::string caption(const NodeVisit& visit, std::uint32_t tree);

  bool json_;
  bool draw_;
  Order order_ = Order::preorder;
  std::optional<FamilyIndexer> family_;
  bool first_in_block_ = true;
};

}  // namespace treepack::cli
