// For the harnesses that go through the C interface.
#pragma once

#include <memory>

#include "harness.h"
#include "treepack/treepack.h"

namespace treepack::fuzz {

template <class Handle>
using Owned = std::unique_ptr<Handle, void (*)(Handle*)>;

inline bool was_decoded(treepack_status status) {
  expect(status <= TREEPACK_OVER_LIMIT, "an error is of a kind that the input can cause");
  return status == TREEPACK_OK;
}

inline Owned<treepack_context> limited_context() {
  Owned<treepack_context> context(treepack_context_new(), treepack_context_free);
  treepack_set_limit(context.get(), TREEPACK_LIMIT_TREES, kLimits.trees);
  treepack_set_limit(context.get(), TREEPACK_LIMIT_NODES, kLimits.nodes);
  treepack_set_limit(context.get(), TREEPACK_LIMIT_COLUMNS, kLimits.columns);
  treepack_set_limit(context.get(), TREEPACK_LIMIT_TEXT_BYTES, kLimits.text_bytes);
  treepack_set_limit(context.get(), TREEPACK_LIMIT_MEMORY, kLimits.memory);
  treepack_set_limit(context.get(), TREEPACK_LIMIT_WORK, kLimits.work);
  return context;
}

}  // namespace treepack::fuzz
