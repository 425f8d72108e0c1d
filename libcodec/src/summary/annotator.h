// A consensus tree as a block with its values, for a printer.
#pragma once

#include <algorithm>
#include <deque>
#include <iterator>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "summary/consensus_tree.h"
#include "summary/heights.h"

namespace treepack {

// Columns are printed in the order in which they are added.
class Annotator {
 public:
  Annotator(std::span<const ConsensusNode> nodes, const CladeTable& table, Budget& budget)
      : nodes_(nodes), table_(table), budget_(budget) {
    for (const ConsensusNode& node : nodes)
      block_.forest.shapes.child_counts.push_back(node.child_count);
    block_.forest.shapes.end_tree();
  }

  void add_labels(const SampleRules& rules) {
    block_.layout = rules.source;
    Column& labels = add_column("label", Type::bytes);
    Column& quoted = add_column("quoted", Type::boolean);
    quoted.hidden = true;
    for (std::uint32_t node = 0; node < nodes_.size(); ++node) {
      if (nodes_[node].child_count > 0) continue;
      labels.append(node, rules.taxa.value()[nodes_[node].clade]);
      if (rules.is_quoted[nodes_[node].clade]) quoted.append(node, true);
    }
  }

  void add_mean_lengths() {
    Column& lengths = add_column("length", Type::float64);
    for (std::uint32_t node = 0; node < nodes_.size(); ++node) {
      const CladeTable::Entry& entry = table_[nodes_[node].clade];
      if (entry.length_weight > 0) lengths.append(node, entry.length_sum / entry.length_weight);
    }
  }

  void add_lengths_from(std::span<const HeightSummary> heights, double HeightSummary::* which) {
    Column& lengths = add_column("length", Type::float64);
    for (std::uint32_t node = 1; node < nodes_.size(); ++node) {
      lengths.append(node, heights[nodes_[node].parent].*which - heights[node].*which);
    }
  }

  void add_support(const std::string& name) {
    Column& support = add_column(name, Type::float64);
    support.label = name == "label";
    for (std::uint32_t node = 0; node < nodes_.size(); ++node) {
      if (nodes_[node].child_count > 0) support.append(node, table_.frequency(nodes_[node].clade));
    }
  }

  void add_heights(std::span<const HeightSummary> heights) {
    const auto add = [&](const char* name, std::vector<std::uint32_t> path, auto pick) {
      Column& column = add_column(name, Type::float64);
      column.path = std::move(path);
      for (std::uint32_t node = 0; node < nodes_.size(); ++node)
        column.append(node, pick(heights[node]));
    };
    add("height", {}, [](const HeightSummary& of) { return of.mean; });
    add("height_median", {}, [](const HeightSummary& of) { return of.median; });
    for (const std::uint32_t end : {0U, 1U}) {
      add("height_95%_HPD", {end}, [&](const HeightSummary& of) { return of.interval[end]; });
      add("height_range", {end}, [&](const HeightSummary& of) { return of.range[end]; });
    }
  }

  Block finish(bool rooted) && {
    Column& rooting = add_column("rooting", Type::bytes);
    rooting.scope = Scope::tree;
    rooting.append(0, std::string_view(rooted ? "R" : "U"));
    std::ranges::move(columns_, std::back_inserter(block_.forest.columns));
    return std::move(block_);
  }

 private:
  Column& add_column(const std::string& name, Type type) {
    budget_.take_memory(nodes_.size(), 2 * Column::kBytesPerValue);
    Column& column = columns_.emplace_back();
    column.name = name;
    column.type = type;
    return column;
  }

  std::span<const ConsensusNode> nodes_;
  const CladeTable& table_;
  Budget& budget_;
  Block block_;
  std::deque<Column> columns_;
};

}  // namespace treepack
