#include "treepack/extract.h"

#include <algorithm>
#include <utility>

#include "base/pipeline.h"
#include "convert/converter.h"
#include "summary/label_search.h"
#include "summary/pruning.h"

namespace treepack {
namespace {

std::string_view format_like(const std::optional<Layout>& source) {
  const std::string_view name = source ? dialect_name(source->dialect) : "";
  return std::ranges::count(format_names(), name) > 0 ? name : "json";
}

class Extractor {
 public:
  Extractor(std::shared_ptr<const Tables> tables, const ExtractOptions& options)
      : tables_(std::move(tables)),
        options_(options),
        prunes_(!options.keep.empty()),
        labels_(prunes_ ? options.keep : options.under,
                column_to_search(*tables_, options.label_column), prunes_),
        chosen_(choose_blocks(tables_->store().places(), options.trees)) {
    if (chosen_.empty()) fail(ErrorKind::misuse, "no tree is chosen");
  }

  UnpackSummary run(Sink& text) {
    first_ = prepare_search(chosen_[0])();
    ConvertOptions converting{options_.guard_formulas, options_.on_warning, options_.columns};
    if (converting.columns) {
      for (std::string& name : *converting.columns) name = tables_->stored_name(name);
    }
    Converter converter(
        options_.to.empty() ? format_like(first_->block->outline().layout) : options_.to, text,
        std::move(converting));
    check_labels();
    if (converter.needs_survey()) cut_each(converter, &Converter::survey);
    const Counts counts = cut_each(converter, &Converter::write);
    if (counts.cut == 0) fail(ErrorKind::misuse, "no one tree has all of the labels");
    converter.finish();
    warn(counts);
    return {counts.cut};
  }

 private:
  struct Searched {
    std::shared_ptr<const ViewBlock> block;
    TreeRange trees;
    std::vector<LabelSearch::Match> matches;
  };
  struct Counts {
    std::uint64_t cut = 0;
    std::uint64_t left_out = 0;
  };
  using Output = void (Converter::*)(const Block&, const TreeRange&, Budget&);

  // Gives a job that may run on any thread. Only this one reads the source.
  std::function<std::shared_ptr<const Searched>()> prepare_search(const ChosenBlock& chosen) const {
    if (first_ && &chosen == chosen_.data()) return [this] { return first_; };
    const auto stored =
        std::make_shared<ViewBlock::Stored>(ViewBlock::fetch(tables_->store(), chosen.block));
    if (std::holds_alternative<Head>(*stored)) {
      return [done = search(chosen, std::move(*stored))] { return done; };
    }
    return [this, &chosen, stored] { return search(chosen, std::move(*stored)); };
  }

  std::shared_ptr<const Searched> search(const ChosenBlock& chosen,
                                         ViewBlock::Stored stored) const {
    const auto block =
        std::make_shared<const ViewBlock>(tables_->store(), chosen.block, std::move(stored));
    const std::uint32_t one_end = chosen.trees[0];
    const std::uint32_t other_end = chosen.trees[chosen.trees.count - 1];
    const TreeViewState low(tables_, block, std::min(one_end, other_end));
    const TreeViewState high(tables_, block, std::max(one_end, other_end));
    Budget budget(tables_->store().limits());
    return locating_at(block->place().offset, [&] {
      require(low.root <= high.root, "a tree starts before an earlier one");
      std::vector matches = labels_.matches(*block, low.root, high.root + high.size, budget);
      return std::make_shared<const Searched>(Searched{block, chosen.trees, std::move(matches)});
    });
  }

  // Passes `visit` each chosen tree of the block, and its nodes that have the labels.
  template <class Visit>
  void count_trees(const Searched& searched, Visit visit) {
    for (std::uint32_t at = 0; at < searched.trees.count; ++at) {
      const TreeViewState tree(tables_, searched.block, searched.trees[at]);
      visit(tree, labels_.count_tree(tree, searched.matches));
    }
  }

  // The first block usually has them all, and is kept.
  void check_labels() {
    for (const ChosenBlock& chosen : chosen_) {
      count_trees(*prepare_search(chosen)(), [](const auto&...) {});
      if (labels_.has_met_all()) return;
      report_progress();
    }
    Budget budget(tables_->store().limits());
    labels_.fail_for_labels_not_met(*first_->block, budget);
  }

  Block cut(const TreeViewState& tree, std::span<const std::uint32_t> nodes, Budget& budget) const {
    if (prunes_) return pruned_tree(tree, nodes, budget);
    // What holds the first and the last in preorder holds those between.
    const Parentheses& shapes = tree.block->shapes();
    Parentheses::Place top = shapes.find(nodes.front());
    if (nodes.back() != top.node) top = shapes.common_ancestor(top, shapes.find(nodes.back()));
    return tree.copy_subtree(top, budget);
  }

  Counts cut_each(Converter& converter, Output output) {
    labels_.restart_counts();
    Counts counts;
    const auto put = [&](const TreeViewState& tree, std::span<const std::uint32_t> nodes) {
      const bool has_enough = prunes_ ? !nodes.empty() : nodes.size() == labels_.label_count();
      ++(has_enough ? counts.cut : counts.left_out);
      if (!has_enough) return;
      const FramePlace& place = tree.block->place();
      Budget budget(tables_->store().limits());
      const Block part = locating_at(place.offset, [&] { return cut(tree, nodes, budget); });
      (converter.*output)(part, {.count = 1, .first_in_file = place.first_tree + tree.tree},
                          budget);
      report_progress();
    };
    Pipeline<std::shared_ptr<const Searched>> pipeline(options_.threads, [&](const auto& searched) {
      count_trees(*searched, put);
      if (output == &Converter::survey) return;
      report_progress({searched->trees.count, searched->block->place().size});
    });
    pipeline.run([&] {
      for (const ChosenBlock& chosen : chosen_) pipeline.submit(prepare_search(chosen));
    });
    return counts;
  }

  void warn(const Counts& counts) const {
    if (!options_.on_warning) return;
    std::vector<std::string> lines = labels_.partial_labels();
    if (counts.left_out > 0) {
      lines.push_back("left out " + std::to_string(counts.left_out) + " of the trees, for " +
                      (prunes_ ? "having none of the labels" : "lacking a label"));
    }
    for (const std::string& line : lines) call_host([&] { options_.on_warning(line); });
  }

  std::shared_ptr<const Tables> tables_;
  const ExtractOptions& options_;
  bool prunes_;
  LabelSearch labels_;
  std::vector<ChosenBlock> chosen_;
  std::shared_ptr<const Searched> first_;
};

}  // namespace

Result<UnpackSummary> extract(const TableReader& reader, Sink& text,
                              const ExtractOptions& options) noexcept {
  return guarded([&] {
    if (options.under.empty() == options.keep.empty()) {
      fail(ErrorKind::misuse, "give either the labels of a clade or the leaves to keep");
    }
    return Extractor(TreeViewState::tables_of(reader), options).run(text);
  });
}

}  // namespace treepack
