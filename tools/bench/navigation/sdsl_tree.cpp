#include "sdsl_tree.h"

#include <algorithm>
#include <sdsl/bp_support_sada.hpp>
#include <vector>

namespace treepack::bench {
namespace {

sdsl::bit_vector parentheses_from(std::span<const std::int32_t> parents) {
  sdsl::bit_vector bits(2 * parents.size(), 0);
  std::vector<std::size_t> depths(parents.size());
  for (std::size_t node = 0; node < parents.size(); ++node) {
    if (node > 0) depths[node] = depths[static_cast<std::size_t>(parents[node])] + 1;
    bits[2 * node - depths[node]] = true;
  }
  return bits;
}

}  // namespace

struct SdslTree::State {
  explicit State(std::span<const std::int32_t> parents)
      : bits(parentheses_from(parents)), index(&bits) {}

  std::size_t opening(std::int32_t node) const {
    return index.select(static_cast<std::size_t>(node) + 1);
  }
  std::int64_t node_at(std::size_t bit) const {
    return static_cast<std::int64_t>(index.rank(bit)) - 1;
  }
  std::int64_t size_at(std::size_t bit) const {
    return static_cast<std::int64_t>(index.find_close(bit) - bit + 1) / 2;
  }

  std::int64_t answer(Step step, std::int32_t node, std::int32_t other) const {
    switch (step) {
      case Step::parent: return node == 0 ? -1 : node_at(index.enclose(opening(node)));
      case Step::subtree_size: return size_at(opening(node));
      case Step::next_sibling: {
        const std::size_t bit = opening(node);
        const std::int64_t size = size_at(bit);
        const std::size_t after = bit + 2 * static_cast<std::size_t>(size);
        return after < bits.size() && bits[after] != 0 ? node + size : -1;
      }
      case Step::common_ancestor: break;
    }
    const auto [first, second] = std::minmax(node, other);
    const std::size_t bit = opening(first);
    if (second < first + size_at(bit)) return first;
    return node_at(index.double_enclose(bit, opening(second)));
  }

  sdsl::bit_vector bits;
  sdsl::bp_support_sada<> index;
};

SdslTree::SdslTree(std::span<const std::int32_t> parents)
    : state_(std::make_unique<State>(parents)) {}

SdslTree::~SdslTree() = default;

double SdslTree::bits() const {
  return 8.0 * static_cast<double>(sdsl::size_in_bytes(state_->bits) +
                                   sdsl::size_in_bytes(state_->index));
}

std::int64_t SdslTree::sum_of_answers(Step step, std::span<const std::int32_t> nodes) const {
  std::int64_t sum = 0;
  for (std::size_t at = 1; at < nodes.size(); ++at)
    sum += state_->answer(step, nodes[at - 1], nodes[at]);
  return sum;
}

}  // namespace treepack::bench
