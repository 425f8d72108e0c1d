// Choosing a dictionary's groups, and the values that it lists.
#pragma once

#include <cstdint>
#include <vector>

#include "record/dictionary/vocabulary.h"

namespace treepack::record {

// The distinct keys of a column's samples.
struct SampleKeys {
  StringPool keys;
  // For each, the trees that it was in. One that was in a single tree stands for those that later
  // trees will be the first to have.
  std::vector<std::uint64_t> trees;
};

struct VocabularyChoice {
  Vocabulary vocabulary;
  // Of each symbol in the base code, before any sighting.
  std::vector<std::uint64_t> weights;
};

// Takes at most about `most_bytes` to store.
VocabularyChoice choose_vocabulary(Type type, const SampleKeys& samples, std::size_t most_bytes);

}  // namespace treepack::record
