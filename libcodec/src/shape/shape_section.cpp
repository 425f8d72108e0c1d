// Format: shapes.md, "The section".

#include "shape/shape_section.h"

#include <algorithm>
#include <bit>

#include "base/bits.h"
#include "shape/tree_coder.h"

namespace treepack {
namespace {

constexpr unsigned kOrderBits = 2;
constexpr unsigned kIndexNone = 0;
constexpr unsigned kIndexAll = 31;
// The range of the automatic limit.
constexpr unsigned kLowest = 8;
constexpr unsigned kHighest = 12;
constexpr unsigned kSizeWidthBits = 5;
constexpr unsigned kMaxSizeShift = 7;

std::uint32_t tree_size(const std::vector<std::uint32_t>& starts, std::uint32_t tree) {
  return starts[tree + 1] - starts[tree];
}

// An index saves about 1.5 log2(n) bits and takes time in n^2. So trees of up to 4,096 nodes get
// one only while that adds little to the time for the block; those of up to 256 always do.
unsigned frugal_limit(const Shapes& shapes) {
  std::uint64_t effort[kHighest + 1] = {};
  for (std::uint32_t tree = 0; tree < shapes.tree_count(); ++tree) {
    const std::uint64_t n = word_ones(shapes.arity, tree_size(shapes.tree_starts, tree));
    if (n > 1 << kLowest && n <= 1 << kHighest) effort[bit_length(n - 1)] += n * n;
  }
  const std::uint64_t allowance = (1 << 26) + 128 * std::uint64_t{shapes.node_count()};
  unsigned limit = kLowest;
  for (std::uint64_t spent = 0; limit < kHighest; ++limit) {
    spent += effort[limit + 1];
    if (spent > allowance) break;
  }
  return limit;
}

unsigned choose_limit(const Shapes& shapes, ShapeCoding coding, IndexEffort effort) {
  if (coding == ShapeCoding::natural || !has_dyck_word(shapes.arity)) return kIndexNone;
  if (coding == ShapeCoding::index) return kIndexAll;
  return effort == IndexEffort::thorough ? kHighest : frugal_limit(shapes);
}

ShapeSectionStats parse_coding(unsigned byte, unsigned arity) {
  const unsigned order = byte & low_mask(kOrderBits);
  const unsigned limit = byte >> kOrderBits;
  if (order > static_cast<unsigned>(Order::level) || limit > kIndexAll) {
    fail_unknown("shape coding", byte);
  }
  require(limit != kIndexNone || order == 0, "a section without indexes names an order");
  require(limit == kIndexNone || has_dyck_word(arity), "k-ary trees have no Catalan index");
  return {0, static_cast<Order>(order), limit == kIndexNone ? 0 : std::uint32_t{1} << limit};
}

bool is_indexed(const ShapeSectionStats& stats, unsigned arity, std::uint32_t nodes) {
  return stats.index_limit > 0 && word_ones(arity, nodes) <= stats.index_limit;
}

// Reads and checks all that comes before the shapes.
struct SectionReader {
  SectionReader(std::string_view bytes, unsigned arity, std::uint32_t trees, std::uint32_t nodes,
                Budget& budget) {
    ByteReader in(bytes);
    stats = parse_coding(in.byte(), arity);
    // Every node of a tree after its second costs at least a bit.
    require(nodes <= 8 * std::uint64_t{bytes.size()} + 2 * std::uint64_t{trees},
            "the shapes are too short for their nodes");
    starts = read_tree_starts(in, trees, nodes, budget);
    budget.take_work(trees, 8);
    bits = BitReader(in.take_rest());
  }

  ShapeSectionStats finish() {
    stats.shape_bits = bits.bits_read();
    bits.finish();
    return stats;
  }

  ShapeSectionStats stats;
  std::vector<std::uint32_t> starts;
  BitReader bits{std::string_view()};
};

}  // namespace

// A byte with a width in bits 0-4 and a shift in bits 5-7; 0 if the trees are all one size. Else
// the least size, then (size - least) >> shift for each tree but the last, which has what is left.
void write_tree_sizes(const Shapes& shapes, std::string& out) {
  const std::uint32_t trees = shapes.tree_count();
  if (trees <= 1) return;
  const std::vector<std::uint32_t>& starts = shapes.tree_starts;
  std::uint32_t least = tree_size(starts, 0);
  for (std::uint32_t tree = 1; tree < trees; ++tree)
    least = std::min(least, tree_size(starts, tree));
  std::uint32_t any_excess = 0;
  for (std::uint32_t tree = 0; tree < trees; ++tree) any_excess |= tree_size(starts, tree) - least;
  if (any_excess == 0) {
    put_byte(out, 0);
    return;
  }
  const unsigned shift = std::min<unsigned>(std::countr_zero(any_excess), kMaxSizeShift);
  const unsigned width = bit_length(any_excess >> shift);
  put_byte(out, width | shift << kSizeWidthBits);
  put_varint(out, least);
  BitWriter bits(out);
  for (std::uint32_t tree = 0; tree + 1 < trees; ++tree) {
    bits.put((tree_size(starts, tree) - least) >> shift, width);
  }
  bits.finish();
}

std::vector<std::uint32_t> read_tree_starts(ByteReader& in, std::uint32_t trees,
                                            std::uint32_t nodes, Budget& budget) {
  constexpr const char* kMismatch = "the trees' sizes do not add up to the block's nodes";
  Budget::check(trees, "trees", std::min<std::uint64_t>(budget.limits().trees, kMaxNodes));
  Budget::check(nodes, "nodes", std::min<std::uint64_t>(budget.limits().nodes, kMaxNodes));
  require(trees > 0 || nodes == 0, kMismatch);
  const unsigned layout = trees > 1 ? in.byte() : 0;
  const unsigned width = layout & low_mask(kSizeWidthBits);
  const unsigned shift = layout >> kSizeWidthBits;
  require(width > 0 || shift == 0, "tree sizes of no width have a shift");
  require(width > 0 || trees == 0 || nodes % trees == 0, kMismatch);
  const std::uint32_t mean = nodes / std::max(trees, 1U);
  const std::uint64_t least = width > 0 ? in.below(mean + 1, kMismatch) : mean;
  BitReader bits(in.take(width > 0 ? (std::uint64_t{trees - 1} * width + 7) / 8 : 0));
  budget.take_memory(trees + 1, sizeof(std::uint32_t));
  budget.take_work(trees);
  std::vector<std::uint32_t> starts(trees + 1);
  for (std::uint32_t tree = 1; tree < trees; ++tree) {
    const std::uint64_t start = starts[tree - 1] + least + (bits.get(width) << shift);
    require(start + least <= nodes, kMismatch);
    starts[tree] = static_cast<std::uint32_t>(start);
  }
  bits.finish();
  starts[trees] = nodes;
  return starts;
}

ShapeSectionStats write_shape_section(const Shapes& shapes, ShapeCoding coding, Order order,
                                      std::string& out, IndexEffort effort) {
  const unsigned limit = choose_limit(shapes, coding, effort);
  const unsigned byte =
      limit == kIndexNone ? 0 : static_cast<unsigned>(order) | limit << kOrderBits;
  ShapeSectionStats stats = parse_coding(byte, shapes.arity);
  for (std::uint32_t tree = 0; limit == kIndexAll && tree < shapes.tree_count(); ++tree) {
    check_indexable(order, shapes.arity, tree_size(shapes.tree_starts, tree));
  }
  put_byte(out, byte);
  write_tree_sizes(shapes, out);
  Budget unlimited;
  TreeCoder coder(stats.order);
  BitWriter bits(out);
  for (std::uint32_t tree = 0; tree < shapes.tree_count(); ++tree) {
    const ShapeView view = shapes.tree(tree);
    if (is_indexed(stats, shapes.arity, view.node_count())) {
      coder.write_index(view, bits, unlimited);
    } else {
      coder.write_natural(view, bits, unlimited);
    }
  }
  stats.shape_bits = bits.bits_written();
  bits.finish();
  return stats;
}

Shapes read_shape_section(std::string_view bytes, unsigned arity, std::uint32_t trees,
                          std::uint32_t nodes, Budget& budget, ShapeSectionStats* stats) {
  require(arity <= kMaxArity, "the arity is out of range");
  SectionReader in(bytes, arity, trees, nodes, budget);
  const ScopedMemory second_starts(budget, in.starts.size(), sizeof(std::uint32_t));
  budget.take_memory(nodes, sizeof(std::uint32_t) + (arity != kOrdered ? 1 : 0));
  Shapes shapes{arity};
  shapes.tree_starts.reserve(in.starts.size());
  shapes.child_counts.reserve(nodes);
  if (arity != kOrdered) shapes.slots.reserve(nodes);
  TreeCoder coder(in.stats.order);
  for (std::uint32_t tree = 0; tree < trees; ++tree) {
    const std::uint32_t size = tree_size(in.starts, tree);
    if (is_indexed(in.stats, arity, size)) {
      coder.read_index(in.bits, size, shapes, budget);
    } else {
      coder.read_natural(in.bits, size, shapes, budget);
    }
  }
  const ShapeSectionStats found = in.finish();
  if (stats != nullptr) *stats = found;
  return shapes;
}

ShapeSectionStats read_binary_words(std::string_view bytes, std::uint32_t trees,
                                    std::uint32_t nodes, Budget& budget, const WordTaker& take) {
  SectionReader in(bytes, kBinary, trees, nodes, budget);
  TreeCoder coder(in.stats.order);
  for (std::uint32_t tree = 0; tree < trees; ++tree) {
    const std::uint32_t size = tree_size(in.starts, tree);
    take(is_indexed(in.stats, kBinary, size) ? coder.read_index_as_word(in.bits, size, budget)
                                             : coder.read_natural_as_word(in.bits, size, budget),
         size);
  }
  return in.finish();
}

}  // namespace treepack
