// The part of treepack/pack_text.h that stops short of packing.
#include <utility>

#include "base/failure.h"
#include "base/pipeline.h"
#include "layout/draft.h"
#include "read/read_text.h"
#include "spelling/value_text.h"
#include "treepack/pack_text.h"

namespace treepack {
namespace {

// Unwinds the reader of the text, which has no other way to stop.
struct VisitorIsDone {};

struct ForestFromText {
  Forest forest;
  std::uint64_t text_size = 0;
  Dialect dialect = Dialect::none;
};

ForestFromText forest_from(BlockDraft& draft) {
  return {forest_for_users(forest_of_draft(draft), Budget()), draft.text.size(), draft.dialect};
}

}  // namespace

Result<PackSummary> read_forests(Source& text, const std::function<bool(const Forest&)>& visit,
                                 const PackOptions& options) noexcept {
  return guarded([&] {
    PackSummary summary;
    Pipeline<ForestFromText> pipeline(options.threads, [&](const ForestFromText& block) {
      const std::uint64_t trees = block.forest.tree_count();
      summary.trees += trees;
      summary.nodes += block.forest.node_count();
      summary.dialect = dialect_name(block.dialect);
      report_progress({trees, block.text_size});
      if (trees > 0 && !call_host([&] { return visit(block.forest); })) throw VisitorIsDone{};
    });
    const auto submit = [&](BlockDraft&& draft) {
      pipeline.submit([block = std::move(draft)]() mutable { return forest_from(block); });
    };
    try {
      Dialect dialect = Dialect::none;
      pipeline.run([&] { dialect = read_text(text, options, submit); });
      summary.dialect = dialect_name(dialect);
    } catch (const VisitorIsDone&) {
      return summary;
    }
    return summary;
  });
}

}  // namespace treepack
