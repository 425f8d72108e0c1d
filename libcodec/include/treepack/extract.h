// Cuts a clade, or the part that joins some leaves, out of each tree of a file. Of a navigable
// block it reads only that part.
#pragma once

#include <string>
#include <vector>

#include "treepack/error.h"
#include "treepack/io.h"
#include "treepack/table.h"
#include "treepack/unpack_text.h"

namespace treepack {

// Exactly one of `under` and `keep` must have labels. An empty `to` is the format of the source, or
// JSON if there is no printer for that. The reader's limits apply in place of `limits`.
struct ExtractOptions : UnpackOptions {
  // The subtree of their common ancestor. A tree that lacks any of them is left out.
  std::vector<std::string> under{};
  // These leaves, as far as a tree has them, and the nodes that join them. A node with one child
  // left is removed, and its `length` is added to the child's, exactly, as decimals.
  std::vector<std::string> keep{};
  // Where the labels are. The default is that of `TreeView::find`.
  std::string label_column{};
};

// A label is `misuse` if none of the chosen trees has it, which is found before anything is
// written, or if one tree has it twice. One that only some of them have draws a warning.
TREEPACK_EXPORT Result<UnpackSummary> extract(const TableReader& reader, Sink& text,
                                              const ExtractOptions& options) noexcept;

}  // namespace treepack
