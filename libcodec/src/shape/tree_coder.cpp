// Format: shapes.md, "Indexes".

#include "shape/tree_coder.h"

#include <algorithm>

#include "shape/index/ballot_large.h"
#include "shape/index/big.h"
#include "shape/index/split.h"

namespace treepack {
namespace {

constexpr const char* kIndexOutOfRange = "a tree's index is out of range";
constexpr const char* kNotATree = "a shape's bits do not form a tree of its size";

// What GMP holds at its peak for each node, with room to spare.
constexpr std::uint64_t kBigBytesPerNode = 16;

// Measured times for each node, rounded up, in the Budget's steps.
std::uint64_t work_per_node(Order order, std::uint32_t n) {
  if (order == Order::split) return 16 + n / 16;
  const std::uint64_t log = bit_length(n);
  return n <= kMaxBallotOnes ? 4 + n / 128 : log * log * log / 8;
}

Big big_from(std::span<const Limb> limbs) {
  Big number;
  assign_limbs(number, limbs);
  return number;
}

template <class T>
void grow(std::vector<T>& buffer, std::size_t size, Budget& budget) {
  if (size <= buffer.size()) return;
  budget.take_memory(size - buffer.size(), sizeof(T));
  buffer = std::vector<T>();
  buffer.resize(size);
}

}  // namespace

void check_indexable(Order order, unsigned arity, std::uint32_t nodes) {
  if (order == Order::split && word_ones(arity, nodes) > kMaxSplitOnes) {
    fail(ErrorKind::over_limit, "split order takes trees of at most " +
                                    std::to_string(kMaxSplitOnes + (arity == kOrdered ? 1 : 0)) +
                                    " nodes, not " + std::to_string(nodes) +
                                    "; preorder and level order take any");
  }
}

bool append_word(const Limb* word, std::uint32_t nodes, std::uint32_t* scratch, Shapes& out) {
  const std::size_t first = out.child_counts.size();
  if (nodes > kMaxNodes - first) fail(ErrorKind::over_limit, "too many nodes for one forest");
  const bool has_slots = out.arity != kOrdered;
  out.child_counts.resize(first + nodes);
  if (has_slots) out.slots.resize(first + nodes);
  if (word_to_shape(word, out.arity, nodes, out.child_counts.data() + first,
                    has_slots ? out.slots.data() + first : nullptr, scratch)) {
    out.end_tree();
    return true;
  }
  out.child_counts.resize(first);
  if (has_slots) out.slots.resize(first);
  return false;
}

void TreeCoder::reserve(std::uint32_t nodes) {
  Budget unlimited;
  make_room(kBinary, nodes, unlimited);
}

void TreeCoder::check_affordable(unsigned arity, std::uint32_t nodes, Budget budget) const {
  check_indexable(order_, arity, nodes);
  Budget::check(nodes, "nodes", budget.limits().nodes);
  budget.take_memory(nodes, kBigBytesPerNode);
  budget.take_work(nodes, work_per_node(order_, nodes));
}

void TreeCoder::enlarge(unsigned arity, std::uint32_t nodes, Budget& budget) {
  const std::size_t limbs = limbs_for(word_steps(arity, nodes));
  grow(scratch_, word_scratch_size(nodes), budget);
  grow(word_, limbs, budget);
  if (!has_dyck_word(arity)) return;
  grow(index_, limbs, budget);
  if (order_ == Order::level) grow(level_word_, limbs, budget);
  room_ = std::max(room_, arity == kBinary ? nodes + 1 : nodes);
}

std::span<const Limb> TreeCoder::count(std::uint32_t n, Budget& budget) {
  if (n <= kMaxBallotOnes) return ranker_.catalan(n);
  if (n != large_n_) {
    budget.take_work(n, bit_length(n));
    const ScopedMemory memory(budget, n, kBigBytesPerNode);
    const Big number = catalan(n);
    large_count_.assign(limbs_of(number).begin(), limbs_of(number).end());
    large_n_ = n;
  }
  return large_count_;
}

std::uint64_t TreeCoder::width(unsigned arity, std::uint32_t nodes, Budget& budget) {
  const std::uint32_t n = word_ones(arity, nodes);
  if (n <= kMaxBallotOnes) return ranker_.width(n);
  const std::span<const Limb> limbs = count(n, budget);
  return 64 * (limbs.size() - 1) + bit_length(limbs.back());
}

// Sets `index_` to C(n) - 1 - index. An index out of range wraps round and stays out of range.
void TreeCoder::complement(const Limb* index, std::uint32_t n, Budget& budget) {
  const std::span<const Limb> total = count(n, budget);
  const auto limbs = static_cast<mp_size_t>(limbs_for(2 * std::uint64_t{n}));
  if (limbs == 0) return;
  mpn_com(index_.data(), index, limbs);
  mpn_add(index_.data(), index_.data(), limbs, total.data(), static_cast<mp_size_t>(total.size()));
}

void TreeCoder::rank_word(const Limb* word, std::uint32_t n, Budget& budget) {
  if (order_ != Order::split && n <= ranker_.tiers().batch_ones) {
    ranker_.rank(word, n, index_.data());
    return;
  }
  const ScopedMemory memory(budget, n, kBigBytesPerNode);
  store_limbs(order_ == Order::split ? rank_split(word, n)
                                     : rank_large(word, n, big_from(count(n, budget)), ranker_),
              {index_.data(), limbs_for(2 * std::uint64_t{n})});
}

bool TreeCoder::unrank_word(const Limb* index, std::uint32_t n, Limb* word, Budget& budget) {
  if (order_ != Order::split && n <= ranker_.tiers().batch_ones) {
    return ranker_.unrank(index, n, word);
  }
  const ScopedMemory memory(budget, n, kBigBytesPerNode);
  const Big total = big_from(count(n, budget));
  Big number = big_from({index, limbs_for(2 * std::uint64_t{n})});
  if (number >= total) return false;
  if (order_ == Order::split) {
    unrank_split(number, n, total, word);
  } else {
    unrank_large(std::move(number), n, total, word, ranker_);
  }
  return true;
}

std::span<const Limb> TreeCoder::rank(const ShapeView& tree, Budget& budget) {
  const std::uint32_t n = word_ones(tree.arity, tree.node_count());
  check_indexable(order_, tree.arity, tree.node_count());
  budget.take_work(n, work_per_node(order_, n));
  make_room(tree.arity, tree.node_count(), budget);
  shape_to_word(tree, word_.data(), scratch_.data());
  if (order_ == Order::level) {
    preorder_to_level(word_.data(), n, level_word_.data(), scratch_.data());
    rank_word(level_word_.data(), n, budget);
    complement(index_.data(), n, budget);
  } else {
    rank_word(word_.data(), n, budget);
  }
  return {index_.data(), limbs_for(2 * std::uint64_t{n})};
}

// Leaves it in `word_`.
bool TreeCoder::find_word(const Limb* index, unsigned arity, std::uint32_t nodes, Budget& budget) {
  const std::uint32_t n = word_ones(arity, nodes);
  check_indexable(order_, arity, nodes);
  budget.take_work(n, work_per_node(order_, n));
  make_room(arity, nodes, budget);
  if (order_ != Order::level) return unrank_word(index, n, word_.data(), budget);
  complement(index, n, budget);
  if (!unrank_word(index_.data(), n, level_word_.data(), budget)) return false;
  level_to_preorder(level_word_.data(), n, word_.data(), scratch_.data());
  return true;
}

bool TreeCoder::unrank(const Limb* index, std::uint32_t nodes, Shapes& out, Budget& budget) {
  return find_word(index, out.arity, nodes, budget) &&
         append_word(word_.data(), nodes, scratch_.data(), out);
}

void TreeCoder::write_index(const ShapeView& tree, BitWriter& out, Budget& budget) {
  const Limb* index = rank(tree, budget).data();
  put_limbs(out, index, width(tree.arity, tree.node_count(), budget));
}

void TreeCoder::get_index(BitReader& in, unsigned arity, std::uint32_t nodes, Budget& budget) {
  const std::uint64_t steps = word_steps(arity, nodes);
  // No index is 48 bits shorter than its word, so a false size is found before C(n) is computed.
  require(steps <= in.bits_left() + 48, "an index runs past the end of its section");
  if (nodes > kMaxBallotOnes) check_affordable(arity, nodes, budget);
  make_room(arity, nodes, budget);
  if (steps > 0) index_[limbs_for(steps) - 1] = 0;
  get_limbs(in, index_.data(), width(arity, nodes, budget));
}

void TreeCoder::read_index(BitReader& in, std::uint32_t nodes, Shapes& out, Budget& budget) {
  get_index(in, out.arity, nodes, budget);
  require(unrank(index_.data(), nodes, out, budget), kIndexOutOfRange);
}

const Limb* TreeCoder::read_index_as_word(BitReader& in, std::uint32_t nodes, Budget& budget) {
  get_index(in, kBinary, nodes, budget);
  require(find_word(index_.data(), kBinary, nodes, budget), kIndexOutOfRange);
  return word_.data();
}

void TreeCoder::write_natural(const ShapeView& tree, BitWriter& out, Budget& budget) {
  make_room(tree.arity, tree.node_count(), budget);
  shape_to_word(tree, word_.data(), scratch_.data());
  put_limbs(out, word_.data(), word_steps(tree.arity, tree.node_count()));
}

void TreeCoder::get_natural(BitReader& in, unsigned arity, std::uint32_t nodes, Budget& budget) {
  const std::uint64_t steps = word_steps(arity, nodes);
  require(steps <= in.bits_left(), "a shape runs past the end of its section");
  budget.take_work(nodes + steps / 64);
  make_room(arity, nodes, budget);
  get_limbs(in, word_.data(), steps);
}

void TreeCoder::read_natural(BitReader& in, std::uint32_t nodes, Shapes& out, Budget& budget) {
  get_natural(in, out.arity, nodes, budget);
  require(append_word(word_.data(), nodes, scratch_.data(), out), kNotATree);
}

const Limb* TreeCoder::read_natural_as_word(BitReader& in, std::uint32_t nodes, Budget& budget) {
  get_natural(in, kBinary, nodes, budget);
  require(is_dyck_word(word_.data(), nodes), kNotATree);
  return word_.data();
}

IndexText index_text(const ShapeView& tree, Order order, Budget& budget) {
  TreeCoder coder(order);
  const std::span<const Limb> index = coder.rank(tree, budget);
  const ScopedMemory memory(budget, tree.node_count(), kBigBytesPerNode);
  return {big_from(index).get_str(), coder.width(tree.arity, tree.node_count(), budget)};
}

}  // namespace treepack
