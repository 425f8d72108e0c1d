#include <optional>

#include "arrow/writing/block_cutter.h"
#include "arrow/writing/imported_stream.h"
#include "arrow/writing/node_rows.h"
#include "arrow/writing/tree_linker.h"
#include "arrow/writing/tree_rows.h"
#include "base/failure.h"
#include "file/file_index.h"
#include "file/stream_writer.h"
#include "treepack/arrow.h"

namespace treepack {
namespace writing {
namespace {

// Moves to the row of the `upcoming` tree, or with none to the end, and adds the empty trees on the
// way. Returns whether it found the row.
bool advance_to(const TreeKeys* upcoming, TreeRows& trees, BlockCutter& blocks, Budget& budget) {
  while (trees.next_row()) {
    budget.take_work(16);
    trees.check_count(upcoming);
    if (upcoming != nullptr && trees.tree() == upcoming->tree) return true;
    blocks.add({}, {});
  }
  return false;
}

void write_trees(ImportedStream& node_stream, std::optional<ImportedStream>& tree_stream,
                 StreamWriter& stream) {
  // It limits nothing, and is what reports progress in long loops.
  Budget budget;
  NodeRows nodes(node_stream, budget);
  std::optional<TreeRows> trees;
  if (tree_stream) trees.emplace(*tree_stream);
  TreeLinker linker(nodes.table(), budget);
  BlockCutter blocks(nodes, trees ? &*trees : nullptr, stream, budget);
  while (nodes.next_tree()) {
    const TreeKeys& keys = nodes.keys();
    const LinkedTree& tree = linker.link(keys);
    if (trees && !advance_to(&keys, *trees, blocks, budget)) {
      nodes.table().refuse_row(keys.first_row, "the table of trees lacks tree " + keys.tree.text() +
                                                   ", or has its trees in another order");
    }
    blocks.add(tree, nodes.runs_of(tree.rows));
  }
  if (trees) advance_to(nullptr, *trees, blocks, budget);
  blocks.flush();
}

}  // namespace
}  // namespace writing

Result<WriteTableSummary> write_table(ArrowArrayStream& nodes, ArrowArrayStream* trees,
                                      Sink& packed, const WriteTableOptions& options) noexcept {
  return guarded([&] {
    writing::ImportedStream node_stream(nodes, "the table of nodes");
    if (trees == &nodes) fail(ErrorKind::misuse, "the tables of nodes and trees are one stream");
    std::optional<writing::ImportedStream> tree_stream;
    if (trees != nullptr) tree_stream.emplace(*trees, "the table of trees");

    StreamWriter stream(packed, options, options.reader_limits);
    writing::write_trees(node_stream, tree_stream, stream);
    stream.finish();
    return WriteTableSummary{stream.trees(), stream.nodes(), guarded([&] {
                               unwrap(stream.readable());
                               check_index_fits(stream.frames(), options.reader_limits);
                             })};
  });
}

}  // namespace treepack
