// The trees of the benchmarks of logs.
#pragma once

#include <cstdint>
#include <random>

#include "base/failure.h"
#include "treepack/forest.h"

namespace treepack::bench {

// A root with up to three leaves, and at each node a number below 1,000 that favours small ones.
inline Forest small_trees(std::uint64_t count, std::mt19937_64& random) {
  ForestBuilder builder;
  const std::size_t column = builder.add_column("size", Type::uint64);
  const auto open_node = [&] {
    builder.open_node();
    const std::uint64_t bound = 1 + random() % 1000;
    builder.set(column, std::uint64_t{random() % bound});
  };
  for (std::uint64_t tree = 0; tree < count; ++tree) {
    open_node();
    for (auto leaves = random() % 4; leaves > 0; --leaves) {
      open_node();
      builder.close_node();
    }
    builder.close_node();
    builder.end_tree();
  }
  return unwrap(builder.finish());
}

}  // namespace treepack::bench
