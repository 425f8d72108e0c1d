// Much text around the trees, such as an alignment, is smaller in a column than in a template.
#pragma once

#include <string_view>

#include "layout/draft.h"
#include "treepack/options.h"

namespace treepack {

// Only a model of text gains by it.
inline bool moves_long_literals(const WriteOptions& options) {
  return options.modelled && !options.navigable;
}

bool is_long_literal(std::string_view text);

// Moves long stretches of a complete draft's block template to hidden values of its first node.
void move_long_literals(BlockDraft& draft);

}  // namespace treepack
