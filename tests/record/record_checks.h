// What the tests of records share.
#pragma once

#include "base/checksum.h"
#include "forest/forest_state.h"
#include "record/sample_tree.h"
#include "support.h"

namespace treepack {

inline RecordCodec codec_for(const Schema& schema, const Limits& limits = {}) {
  return unwrap(RecordCodec::create(schema, limits));
}

inline ForestData contents(const Schema& schema, const TreeArrays& tree) {
  return ForestState::of(unwrap(make_forest(schema, tree))).data;
}

template <class T>
std::optional<ErrorKind> kind_of(const Result<T>& result) {
  return result ? std::nullopt : std::optional(result.error().kind);
}

// Replaces the checksum after an edit.
inline std::string resealed(std::string schema) {
  schema.resize(schema.size() - 4);
  put_word(schema, checksum(schema));
  return schema;
}

}  // namespace treepack
