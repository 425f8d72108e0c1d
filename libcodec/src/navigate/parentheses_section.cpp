// Format: navigable.md, "Shapes".
// Writing the parentheses and their index, and reading whole trees back.

#include <algorithm>

#include "base/bits.h"
#include "column/integers.h"
#include "navigate/parentheses.h"
#include "navigate/word_bits.h"

namespace treepack {
namespace {

constexpr const char* kUnbalanced = "the parentheses do not make the trees that are stated";
constexpr std::uint64_t kWordsOfBits = Parentheses::kChunkBits / 64;

std::uint64_t chunks_for(std::uint32_t nodes) {
  return (2ULL * nodes + Parentheses::kChunkBits - 1) / Parentheses::kChunkBits;
}

// Padded with opening parentheses, which no search for a lower gap can stop at.
Words parentheses_of(const Shapes& shapes) {
  Words bits(chunks_for(shapes.node_count()) * kWordsOfBits, UINT64_MAX);
  std::vector<std::uint32_t> children_left;
  std::uint64_t at = 0;
  for (const std::uint32_t children : shapes.child_counts) {
    ++at;
    children_left.push_back(children);
    while (!children_left.empty() && children_left.back()-- == 0) {
      bits[at / 64] &= ~(std::uint64_t{1} << at % 64);
      ++at;
      children_left.pop_back();
    }
  }
  return bits;
}

struct ShapeIndexWords {
  explicit ShapeIndexWords(const Shapes& shapes) {
    const Words bits = parentheses_of(shapes);
    std::int64_t height = 0;
    for (std::size_t first = 0; first < bits.size(); first += kWordsOfBits) {
      const std::int64_t before = height;
      std::int64_t lowest = height;
      std::uint64_t falls = 0;
      for (std::size_t at = 0; at < kWordsOfBits; ++at) {
        const int fall = bit_walk::fall(chunks.emplace_back(bits[first + at]));
        falls |= static_cast<std::uint64_t>(fall) << 8 * at;
        lowest = std::min(lowest, height - fall);
        height += bit_walk::rise(bits[first + at]);
      }
      chunks.push_back(falls);
      const std::uint64_t opened =
          (64 * (first + kWordsOfBits) + static_cast<std::uint64_t>(height)) / 2;
      while (samples.size() * Parentheses::kNodesInSample <
             std::min<std::uint64_t>(opened, shapes.node_count())) {
        samples.push_back(levels[0].size());
      }
      levels[0].push_back(static_cast<std::uint64_t>(lowest << 32 | before));
    }
    samples.push_back(std::max<std::size_t>(levels[0].size(), 1) - 1);
    while (levels.back().size() > Parentheses::kFanOut) add_level();
  }

  void add_level() {
    Words above;
    for (std::size_t at = 0; at < levels.back().size(); ++at) {
      if (at % Parentheses::kFanOut == 0) above.push_back(UINT64_MAX);
      above.back() = std::min(above.back(), levels.back()[at] >> 32 << 32);
    }
    levels.push_back(std::move(above));
  }

  Words samples;
  Words chunks;
  std::vector<Words> levels = std::vector<Words>(1);
};

std::string_view as_bytes(const Words& words) {
  return {reinterpret_cast<const char*>(words.data()), 8 * words.size()};
}

}  // namespace

std::string write_navigable_shapes(const Shapes& shapes, std::string& body) {
  SectionWriter out(body);
  GroupedArray::write(Words(shapes.tree_starts.begin(), shapes.tree_starts.end() - 1), out);
  if (shapes.arity != kOrdered)
    FlatArray::write(Words(shapes.slots.begin(), shapes.slots.end()), out);
  const ShapeIndexWords index(shapes);
  FlatArray::write(index.samples, out);
  body += as_bytes(index.chunks);
  for (const Words& level : index.levels) body += as_bytes(level);
  return std::move(out.section);
}

Parentheses::Parentheses(std::string_view section, const Body& body, unsigned arity,
                         std::uint32_t trees, std::uint32_t nodes)
    : arity_(arity), trees_(trees), nodes_(nodes) {
  SectionReader in(section, body);
  tree_starts_ = GroupedArray(in, trees);
  if (arity != kOrdered) slots_ = FlatArray(in, nodes);
  samples_ = FlatArray(in, (nodes + kNodesInSample - 1) / kNodesInSample + 1);
  chunks_ = in.region(chunks_for(nodes) * kChunkWords);
  levels_.push_back(in.region(chunks_for(nodes)));
  while (levels_.back().size() > kFanOut) {
    levels_.push_back(in.region((levels_.back().size() + kFanOut - 1) / kFanOut));
  }
  in.finish();
}

void Parentheses::append_subtree(Place root, Shapes& out, Budget& budget) const {
  const std::uint32_t size = subtree_end(root) - root.node;
  budget.take_memory(size, sizeof(std::uint32_t) + 1);
  budget.take_work(size, 4);
  const std::uint32_t first = out.node_count();
  struct Open {
    std::uint32_t row;
    unsigned next_slot;
  };
  const ScopedMemory stack(budget, size, 2 * sizeof(Open));
  std::vector<Open> open;
  std::uint64_t word = 0;
  for (std::uint64_t bit = bit_of(root), end = bit + 2ULL * size; bit < end; ++bit) {
    const bool is_first = bit == bit_of(root);
    if (is_first || bit % 64 == 0)
      word = chunks_[bit / kChunkBits * kChunkWords + bit % kChunkBits / 64];
    const bool opens = (word >> bit % 64 & 1) != 0;
    require(is_first ? opens : !open.empty(), kUnbalanced);
    if (!opens) {
      open.pop_back();
      continue;
    }
    const std::uint32_t row = out.node_count();
    require(row - first < size, kUnbalanced);
    if (!is_first) ++out.child_counts[open.back().row];
    if (arity_ != kOrdered) {
      const unsigned position = is_first ? 0 : slot(root.node + (row - first));
      require(is_first || position >= open.back().next_slot, "siblings' positions do not rise");
      if (!is_first) open.back().next_slot = position + 1;
      out.slots.push_back(static_cast<std::uint8_t>(position));
    }
    out.child_counts.push_back(0);
    open.push_back({row, 0});
  }
  out.end_tree();
}

Shapes Parentheses::decode(Budget& budget) const {
  budget.take_memory(trees_ + 1ULL, 2 * sizeof(std::uint32_t));
  budget.take_work(trees_, 16);
  // The index is made again, to be compared. Its stack is as large as that of a subtree.
  const ScopedMemory scratch(budget, nodes_ + kChunkBits, 2);
  Shapes shapes{arity_};
  shapes.child_counts.reserve(nodes_);
  for (std::uint32_t tree = 0; tree < trees_; ++tree) {
    const std::uint32_t root = shapes.node_count();
    require(tree_start(tree) == root, kUnbalanced);
    if (tree_start(tree + 1) == root) {
      shapes.end_tree();
      continue;
    }
    require(root < nodes_ && slot(root) == 0, "a root has a position");
    append_subtree({root, 0}, shapes, budget);
  }
  require(shapes.node_count() == nodes_, kUnbalanced);

  const ShapeIndexWords index(shapes);
  const auto holds = [](const Region& region, const Words& words) {
    return region.bytes(0, 8 * region.size()) == as_bytes(words);
  };
  bool is_true = holds(chunks_, index.chunks) && std::ranges::equal(levels_, index.levels, holds);
  for (std::size_t at = 0; at < index.samples.size(); ++at)
    is_true &= samples_[at] == index.samples[at];
  require(is_true, "the index of the shapes does not match them");
  return shapes;
}

}  // namespace treepack
