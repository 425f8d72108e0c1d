// What a summary needs of one block: its shapes, labels, weights and rootings, and perhaps lengths.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "arrow/reading/tables.h"
#include "summary/sample_tree.h"
#include "summary/taxa.h"

namespace treepack {

// What the first tree settles for the rest.
struct SampleRules {
  std::optional<Taxa> taxa;
  bool rooted = false;
  bool follows_marks = false;  // So a tree that is marked otherwise is an error.
  bool is_assumed = false;
  // With these, a printer keeps the sense that an underscore had in the source.
  std::optional<Layout> source;
  std::vector<bool> is_quoted;  // By taxon.
};

// The columns of one input.
struct SampleColumns {
  SampleColumns(const Tables& tables, const std::string& label_column);

  std::string labels;
  std::optional<TableColumn> lengths;
  std::optional<TableColumn> weights;
  std::optional<TableColumn> rootings;
  bool has_odd_lengths = false;  // They are not all numbers, and are left out.
};

class SampleBlock {
 public:
  SampleBlock(FetchedBlock fetched, const Limits& limits, const SampleColumns& columns,
              const TreeRange& trees);

  // From its first tree. `of_input` is to follow that tree's number in messages.
  void settle(SampleRules& rules, std::optional<bool> rooted, const std::string& of_input);
  // Leaves out those of weight 0.
  SampleTrees trees(const SampleRules& rules, bool with_lengths);

 private:
  std::optional<Array> column(const std::optional<TableColumn>& wanted, Scope scope);
  std::vector<double> lengths();
  std::optional<bool> marked_rooted(std::uint32_t at) const;
  double weight(std::uint32_t at) const;

  const SampleColumns& columns_;
  TreeRange trees_;
  OpenBlock block_;
  LeafLabels labels_;
  std::optional<Array> weights_;
  std::optional<Array> rootings_;
};

}  // namespace treepack
