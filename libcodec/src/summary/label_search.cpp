#include "summary/label_search.h"

#include <algorithm>
#include <unordered_set>
#include <utility>

namespace treepack {
namespace {

constexpr std::size_t kMostLabelsNamed = 10;

}  // namespace

LabelSearch::LabelSearch(const std::vector<std::string>& labels, std::string column,
                         bool leaves_only)
    : column_(std::move(column)), leaves_only_(leaves_only) {
  std::unordered_set<std::string_view> seen;
  for (const std::string& label : labels) {
    if (seen.insert(label).second) labels_.push_back({label});
  }
}

std::vector<LabelSearch::Match> LabelSearch::matches(const ViewBlock& block, std::uint32_t first,
                                                     std::uint32_t end, Budget& budget) const {
  std::vector<Match> found;
  for (std::uint32_t label = 0; label < labels_.size(); ++label) {
    for (const std::uint32_t node : block.find(column_, labels_[label].text, first, end, budget)) {
      if (leaves_only_ && block.shapes().has_child(block.shapes().find(node))) continue;
      budget.take_memory(2, sizeof(Match));
      found.push_back({node, label});
    }
  }
  std::ranges::sort(found);
  return found;
}

std::vector<std::uint32_t> LabelSearch::count_tree(const TreeViewState& tree,
                                                   std::span<const Match> matches) {
  ++trees_;
  std::vector<std::uint32_t> nodes;
  for (auto match = std::ranges::lower_bound(matches, tree.root, {}, &Match::node);
       match != matches.end() && match->node - tree.root < tree.size; ++match) {
    Label& label = labels_[match->label];
    if (std::exchange(label.last_tree, trees_) == trees_) {
      fail(ErrorKind::misuse, "the label '" + label.text + "' is ambiguous: tree " +
                                  std::to_string(tree.block->place().first_tree + tree.tree) +
                                  " has it at more than one " + (leaves_only_ ? "leaf" : "node"));
    }
    if (label.trees++ == 0) ++labels_met_;
    nodes.push_back(match->node);
  }
  return nodes;
}

void LabelSearch::restart_counts() {
  for (Label& label : labels_) label.trees = label.last_tree = 0;
  trees_ = labels_met_ = 0;
}

std::string LabelSearch::hint_for(const std::string& label, const ViewBlock& sample,
                                  Budget& budget) const {
  const auto nodes_with = [&](const std::string& text) {
    return sample.find(column_, text, 0, sample.shapes().node_count(), budget);
  };
  if (const std::vector<std::uint32_t> nodes = nodes_with(label); !nodes.empty()) {
    const bool is_inner = sample.shapes().has_child(sample.shapes().find(nodes[0]));
    return leaves_only_ && is_inner ? " (an inner node has it)"
                                    : " (a tree that is not chosen has it)";
  }
  for (const auto& [typed, stored] : {std::pair(' ', '_'), std::pair('_', ' ')}) {
    std::string other = label;
    std::ranges::replace(other, typed, stored);
    if (!nodes_with(other).empty()) return " (there is '" + other + "')";
  }
  return "";
}

void LabelSearch::fail_for_labels_not_met(const ViewBlock& sample, Budget& budget) const {
  const std::size_t missing = labels_.size() - labels_met_;
  std::string message = leaves_only_ ? "no leaf has the label" : "no node has the label";
  std::size_t named = 0;
  for (const Label& label : labels_) {
    if (label.trees > 0 || named == kMostLabelsNamed) continue;
    message.append(named++ == 0 ? " '" : ", or '").append(label.text) += '\'';
    message += hint_for(label.text, sample, budget);
  }
  if (named < missing) message.append(", or ").append(std::to_string(missing - named)) += " more";
  fail(ErrorKind::misuse, message);
}

std::vector<std::string> LabelSearch::partial_labels() const {
  std::vector<std::string> lines;
  std::size_t unnamed = 0;
  for (const Label& label : labels_) {
    if (label.trees == trees_) continue;
    if (lines.size() == kMostLabelsNamed) {
      ++unnamed;
      continue;
    }
    lines.push_back("the label '" + label.text + "' is in only " + std::to_string(label.trees) +
                    " of " + std::to_string(trees_) + " trees");
  }
  if (unnamed > 0)
    lines.push_back("some trees lack " + std::to_string(unnamed) + " more of the labels");
  return lines;
}

}  // namespace treepack
