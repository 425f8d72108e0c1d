#include "summary/taxa.h"

#include <algorithm>
#include <utility>

#include "arrow/reading/cell_text.h"
#include "base/flat_map.h"

namespace treepack {

LeafLabels::LeafLabels(OpenBlock& block, const std::string& column) {
  const Shapes& shapes = block.shapes();
  Budget& budget = block.budget();
  budget.take_memory(shapes.node_count(), sizeof(std::uint32_t));
  of_nodes.assign(shapes.node_count(), kNoValue);
  for (const Strand* const strand : block.strands(Scope::node, column)) {
    const Column& values = *strand->column;
    if (values.list || !values.path.empty() || strand->is_of_blanks()) continue;
    const auto spell = [&](std::uint32_t index) {
      Column one;
      one.type = values.type;
      Budget scratch = budget;
      one.append_value(values, index, 0, scratch);
      const Column text = as_valid_text(one, block.block().layout.has_value(), scratch);
      const std::size_t held = texts.size();
      const std::uint32_t number = texts.intern(text.strings[0]);
      budget.take_work(text.strings[0].size() + 64);
      if (number == held) budget.take_memory(2 * text.strings[0].size() + FlatMap::kBytesPerKey);
      return number;
    };
    // Labels recur in every tree, so each is spelled once if its word is all that it depends on.
    const bool word_decides =
        values.type == Type::bytes || (values.spellings.size() <= 1 && values.exponents.empty());
    FlatMap by_word;
    budget.take_work(values.size(), 4);
    for (std::uint32_t index = 0; index < values.size(); ++index) {
      const std::uint32_t node = values.rows[index];
      if (shapes.child_counts[node] > 0) continue;
      std::uint32_t number = word_decides ? by_word.find(values.words[index]) : FlatMap::kAbsent;
      if (number == FlatMap::kAbsent) {
        number = spell(index);
        if (word_decides) by_word[values.words[index]] = number;
      }
      of_nodes[node] = number;
    }
  }
}

Taxa::Taxa(const Shapes& shapes, std::uint32_t tree, const LeafLabels& labels, std::string name)
    : first_tree_(std::move(name)) {
  for (std::uint32_t node = shapes.tree_starts[tree]; node < shapes.tree_starts[tree + 1]; ++node) {
    if (labels.of_nodes[node] != kNoValue) labels_.intern(labels.texts[labels.of_nodes[node]]);
  }
  for (std::uint32_t taxon = 0; taxon < size(); ++taxon) numbers_.emplace(labels_[taxon], taxon);
}

std::vector<std::uint32_t> Taxa::numbers_of(const StringPool& texts) const {
  std::vector<std::uint32_t> numbers(texts.size(), kNoValue);
  for (std::uint32_t text = 0; text < texts.size(); ++text) {
    if (const auto found = numbers_.find(texts[text]); found != numbers_.end())
      numbers[text] = found->second;
  }
  return numbers;
}

void Taxa::identify(const Shapes& shapes, std::uint32_t tree, const LeafLabels& labels,
                    std::span<const std::uint32_t> numbers,
                    std::vector<std::uint32_t>& taxa) const {
  const auto refuse = [](const char* before, std::string_view label, const std::string& after) {
    fail(ErrorKind::misuse, std::string(before).append(" '").append(label).append("'") + after);
  };
  const std::uint32_t root = shapes.tree_starts[tree];
  taxa.assign(shapes.tree_starts[tree + 1] - root, kNoValue);
  if (taxa.empty()) fail(ErrorKind::misuse, "has no nodes");
  std::vector<std::uint8_t> is_met(size());
  for (std::uint32_t at = 0; at < taxa.size(); ++at) {
    if (shapes.child_counts[root + at] > 0) continue;
    const std::uint32_t label = labels.of_nodes[root + at];
    if (label == kNoValue) fail(ErrorKind::misuse, "has a leaf with no label");
    const std::uint32_t taxon = taxa[at] = numbers[label];
    if (taxon == kNoValue)
      refuse("has the leaf", labels.texts[label], ", which " + first_tree_ + " lacks");
    if (std::exchange(is_met[taxon], 1) != 0)
      refuse("has the leaf", labels_[taxon], " more than once");
  }
  if (const auto missing = std::ranges::find(is_met, 0); missing != is_met.end()) {
    refuse("lacks the leaf", labels_[static_cast<std::uint32_t>(missing - is_met.begin())],
           ", which " + first_tree_ + " has");
  }
}

}  // namespace treepack
