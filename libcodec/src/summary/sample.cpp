#include "summary/sample.h"

#include <algorithm>
#include <utility>

#include "base/pipeline.h"
#include "view/view_state.h"

namespace treepack {
namespace {

constexpr std::uint64_t kMostBytesKept = std::uint64_t{64} << 20;

template <class Work>
auto naming_input(const std::string& name, Work work) {
  try {
    return work();
  } catch (Failure& failure) {
    // An error of I/O names its own file.
    if (!name.empty() && failure.error.kind != ErrorKind::io)
      failure.error.message.insert(0, name + ": ");
    throw;
  }
}

}  // namespace

Sample::Sample(std::span<const SummaryInput> inputs, const SummaryOptions& options)
    : options_(options) {
  if (inputs.empty()) fail(ErrorKind::misuse, "there is nothing to summarise");
  const bool is_percentage = options.burnin_percent >= 0 && options.burnin_percent <= 100;
  if (!is_percentage) fail(ErrorKind::misuse, "a burn-in is from 0 to 100 per cent");
  for (const SummaryInput& input : inputs) {
    naming_input(input.name, [&] {
      const std::shared_ptr<const Tables> tables = TreeViewState::tables_of(input.reader);
      if (tables->store().tree_count() == 0) fail(ErrorKind::misuse, "there are no trees");
      SampleColumns columns(*tables, options.label_column);
      inputs_.push_back({tables, input.name, std::move(columns)});
      choose_trees(inputs_.size() - 1);
    });
  }
}

void Sample::choose_trees(std::size_t input) {
  const BlockStore& store = inputs_[input].tables->store();
  const std::uint64_t total = store.tree_count();
  // So that 0.7% of 1,000 trees is 7, though the nearest double is a little less.
  const double share = static_cast<double>(total) * options_.burnin_percent / 100 + 1e-9;
  const std::uint64_t burnin =
      std::min(total, std::max(options_.burnin_trees, static_cast<std::uint64_t>(share)));
  const std::vector<ChosenBlock> chosen = choose_blocks(store.places(), options_.trees, burnin);
  if (chosen.empty()) {
    fail(ErrorKind::misuse, "no tree is chosen, of " + std::to_string(total) +
                                (burnin > 0 ? " less a burn-in of " + std::to_string(burnin) : ""));
  }
  for (const ChosenBlock& each : chosen) {
    parts_.push_back({input, each.block, each.trees});
    tree_count_ += each.trees.count;
  }
}

std::function<std::shared_ptr<const SampleTrees>()> Sample::prepare(const Part& part,
                                                                    bool with_lengths) {
  if (part.kept) return [kept = part.kept] { return kept; };
  const Input& input = inputs_[part.input];
  const BlockStore& store = input.tables->store();
  const FetchedBlock fetched = naming_input(input.name, [&] { return store.fetch(part.block); });
  return [this, &part, &input, &store, fetched, with_lengths] {
    return naming_input(input.name, [&] {
      SampleBlock block(fetched, store.limits(), input.columns, part.trees);
      if (!rules_.taxa) {
        const bool needs_name = inputs_.size() > 1 && !input.name.empty();
        block.settle(rules_, options_.rooted, needs_name ? " of " + input.name : "");
      }
      return std::make_shared<const SampleTrees>(block.trees(rules_, with_lengths));
    });
  };
}

void Sample::for_each(Pass pass, const std::function<void(const SampleTree&)>& visit) {
  const bool is_first = !rules_.taxa;
  for (const Input& input : inputs_) {
    if (!is_first || !pass.with_lengths || !input.columns.has_odd_lengths) continue;
    warn("the lengths" + (input.name.empty() ? "" : " of " + input.name) +
         " are not all numbers, and are left out");
  }
  std::uint64_t room =
      is_first && pass.will_repeat ? std::min(kMostBytesKept, options_.memory / 8) : 0;
  auto part = parts_.begin();
  const auto consume = [&](const std::shared_ptr<const SampleTrees>& trees) {
    for (std::size_t tree = 0; tree < trees->size(); ++tree) visit((*trees)[tree]);
    if (trees->bytes() <= room) {
      room -= trees->bytes();
      part->kept = trees;
    }
    const FramePlace& place = inputs_[part->input].tables->store().places()[part->block];
    report_progress(is_first ? Progress{part->trees.count, place.size} : Progress{});
    ++part;
  };
  consume(prepare(parts_[0], pass.with_lengths)());
  Pipeline<std::shared_ptr<const SampleTrees>> pipeline(options_.threads, consume);
  pipeline.run([&] {
    for (const Part& later : std::span(parts_).subspan(1)) {
      pipeline.submit(prepare(later, pass.with_lengths));
    }
  });
}

void Sample::warn(const std::string& message) const {
  if (options_.on_warning) call_host([&] { options_.on_warning(message); });
}

}  // namespace treepack
