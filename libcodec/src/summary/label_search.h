// Finds a list of labels in one tree after another, and keeps count of where they were.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "view/view_state.h"

namespace treepack {

class LabelSearch {
 public:
  struct Match {
    std::uint32_t node = 0;  // In the block.
    std::uint32_t label = 0;

    auto operator<=>(const Match&) const = default;
  };

  // `column` is as the file names it. A label that is repeated counts once.
  LabelSearch(const std::vector<std::string>& labels, std::string column, bool leaves_only);

  std::size_t label_count() const { return labels_.size(); }
  // Among the nodes from `first` up to `end`, in order. Threads may call it at once.
  std::vector<Match> matches(const ViewBlock& block, std::uint32_t first, std::uint32_t end,
                             Budget& budget) const;

  // The nodes of `tree` among its block's `matches`. Fails with `misuse` if two share a label.
  std::vector<std::uint32_t> count_tree(const TreeViewState& tree, std::span<const Match> matches);
  void restart_counts();
  bool has_met_all() const { return labels_met_ == labels_.size(); }

  // With `misuse`. It looks in `sample` for what may have been meant.
  [[noreturn]] void fail_for_labels_not_met(const ViewBlock& sample, Budget& budget) const;
  // A line for each label that some of the trees counted lack, or for the first few.
  std::vector<std::string> partial_labels() const;

 private:
  struct Label {
    std::string text;
    std::uint64_t trees = 0;
    std::uint64_t last_tree = 0;  // From 1, among those counted.
  };

  std::string hint_for(const std::string& label, const ViewBlock& sample, Budget& budget) const;

  std::vector<Label> labels_;
  std::string column_;
  bool leaves_only_;
  std::uint64_t trees_ = 0;
  std::size_t labels_met_ = 0;
};

}  // namespace treepack
