// Format: families.md, "Grammar trees".

#include "family/section/grammar_section.h"

#include <algorithm>

#include "family/ranker.h"
#include "family/section/choice_coder.h"
#include "shape/index/big.h"

namespace treepack {
namespace {

enum Mode : unsigned { kAllIndexed, kNoneIndexed, kIndexedToLimit };

// Budget steps for one decision of the linear-time coding.
constexpr unsigned kStepsPerDecision = 6;

// The running totals of the trees' sizes, in the family's measure.
struct Sizes {
  std::vector<std::uint32_t> starts;

  std::uint32_t trees() const { return static_cast<std::uint32_t>(starts.size() - 1); }
  std::uint32_t of(std::uint32_t tree) const { return starts[tree + 1] - starts[tree]; }
  std::uint32_t largest(std::uint32_t limit = UINT32_MAX) const {
    std::uint32_t most = 0;
    for (std::uint32_t tree = 0; tree < trees(); ++tree) {
      if (of(tree) <= limit) most = std::max(most, of(tree));
    }
    return most;
  }
};

Sizes write_sizes(const Shapes& shapes, const Definition& definition, std::string& out) {
  Shapes measured;
  for (std::uint32_t tree = 0; tree < shapes.tree_count(); ++tree) {
    measured.tree_starts.push_back(measured.tree_starts.back() +
                                   size_in(definition, shapes.tree(tree)));
  }
  if (definition.sized_by_leaves) put_varint(out, measured.tree_starts.back());
  write_tree_sizes(measured, out);
  return {std::move(measured.tree_starts)};
}

std::uint64_t write_indexes(const Shapes& shapes, const Sizes& sizes, const Grammar& grammar,
                            std::uint32_t limit, std::string& out) {
  // Tables that a reader would refuse by default must not be needed.
  Budget readers_budget{Limits{}};
  Ranker ranker(grammar, limit, readers_budget);
  Deriver deriver(grammar);
  BitWriter bits(out);
  for (std::uint32_t tree = 0; tree < sizes.trees(); ++tree) {
    const std::uint32_t size = sizes.of(tree);
    if (size == 0 || size > limit) continue;
    put_big(bits, ranker.rank(deriver.derive(shapes.tree(tree))), width_below(ranker.count(size)));
  }
  const std::uint64_t written = bits.bits_written();
  bits.finish();
  return written;
}

// Whether the trees are no more than their nodes' degrees, which can be coded as they stand.
bool is_by_degrees(const Grammar& grammar, unsigned arity) {
  const Definition& definition = grammar.definition();
  return arity == kOrdered && definition.arity == kOrdered && !definition.layered;
}

std::uint64_t write_choices(const Shapes& shapes, const Sizes& sizes, const Grammar& grammar,
                            std::uint32_t limit, std::string& out) {
  const std::size_t start = out.size();
  RangeEncoder encoder(out);
  ChoiceCoder coder(grammar, encoder);
  Deriver deriver(grammar);
  for (std::uint32_t tree = 0; tree < sizes.trees(); ++tree) {
    if (sizes.of(tree) <= limit) continue;
    if (is_by_degrees(grammar, shapes.arity)) {
      coder.encode_degrees(shapes.tree(tree).child_counts);
    } else {
      coder.encode(deriver.derive(shapes.tree(tree)));
    }
  }
  encoder.finish();
  return 8 * (out.size() - start);
}

// Far less than the width of an index at this size, and known without tables, so that a section too
// short for its largest index does not get them built. A family with gaps promises nothing.
double least_index_bits(const FamilyName& family, const Definition& definition,
                        std::uint32_t size) {
  const std::uint64_t most = definition.productions.back().positions;
  if (family.kind == FamilyKind::btree) {
    // The leaves can be dealt to their parents in about equally many groups of A and of A + 1.
    const std::uint64_t least = family.parameters[0];
    if (most < 2 * least - 1 || size < 16 * least * least) return 0;
    return size / (2.0 * static_cast<double>(least) + 1) - 64;
  }
  if (size < 4 * most * most) return 0;
  return definition.bits_per_size * size / 2 - 64;
}

// Charges for every tree, and returns the length in bits of the indexes.
std::uint64_t survey(const Sizes& sizes, const Grammar& grammar, const Ranker& ranker,
                     std::uint32_t limit, Budget& budget) {
  const Definition& definition = grammar.definition();
  const unsigned decisions =
      std::max(definition.arity, 2U) * bit_length(definition.productions.size());
  std::uint64_t bits = 0;
  for (std::uint32_t tree = 0; tree < sizes.trees(); ++tree) {
    const std::uint32_t size = sizes.of(tree);
    if (size > limit) {
      budget.take_work(size, std::uint64_t{kStepsPerDecision} * decisions);
    } else if (size > 0) {
      require(ranker.count(size) != 0, "the family has no tree of a stored size");
      budget.take_work(Ranker::work_per_tree(definition, size));
      bits += width_below(ranker.count(size));
    }
  }
  return bits;
}

}  // namespace

ShapeSectionStats write_grammar_trees(const Shapes& shapes, const FamilyChoice& choice,
                                      ShapeCoding coding, unsigned& mode, std::string& out) {
  Definition definition = define_family(choice.family);
  const Sizes sizes = write_sizes(shapes, definition, out);
  const std::uint32_t largest = sizes.largest();
  std::uint32_t limit = coding == ShapeCoding::index ? largest : 0;
  if (coding == ShapeCoding::automatic) limit = sizes.largest(choice.automatic_limit);
  check_index_limit(limit);
  mode = limit == largest ? kAllIndexed : limit == 0 ? kNoneIndexed : kIndexedToLimit;
  if (mode == kIndexedToLimit) put_varint(out, limit);

  Budget unlimited;
  const Grammar grammar(std::move(definition), largest, unlimited);
  ShapeSectionStats stats{.order = Order::split, .index_limit = limit};
  if (limit > 0) stats.shape_bits += write_indexes(shapes, sizes, grammar, limit, out);
  if (limit < largest) stats.shape_bits += write_choices(shapes, sizes, grammar, limit, out);
  return stats;
}

Shapes read_grammar_trees(ByteReader& in, const FamilyName& family, unsigned mode,
                          const BlockTotals& totals, Budget& budget, ShapeSectionStats& stats) {
  constexpr const char* kWrongSize = "a tree does not have its stored size";
  Definition definition = define_family(family);
  const std::uint32_t total = definition.sized_by_leaves
                                  ? in.below(std::uint64_t{totals.nodes} + 1, kWrongSize)
                                  : totals.nodes;
  const Sizes sizes{read_tree_starts(in, totals.trees, total, budget)};
  const std::uint32_t largest = sizes.largest();
  std::uint32_t limit = mode == kAllIndexed ? largest : 0;
  if (mode == kIndexedToLimit) {
    limit = in.below(largest, "the largest indexed size is not below the largest size");
    require(limit > 0 && sizes.largest(limit) == limit, "no tree has the largest indexed size");
  }
  require(limit <= kMaxIndexedSize, "a tree is too large for an exact index in its family");
  require(
      least_index_bits(family, definition, limit) <= 8.0 * static_cast<double>(in.rest().size()),
      "the shapes are too short for their nodes");

  const Grammar grammar(std::move(definition), largest, budget);
  Ranker ranker(grammar, limit, budget);
  const std::uint64_t index_bits = survey(sizes, grammar, ranker, limit, budget);
  BitReader indexes(in.take((index_bits + 7) / 8));
  require(limit < largest || in.done(), "unused bytes follow the last index");
  stats = {index_bits + 8 * in.rest().size(), Order::split, limit};
  RangeDecoder decoder(in.take_rest());
  ChoiceCoder coder(grammar, decoder);

  Shapes shapes = totals.reserve(grammar.definition().has_marks, budget);
  const ScopedMemory open_positions(budget, grammar.definition().layered ? 0 : largest, 48);
  Grower grower(grammar, shapes);
  for (std::uint32_t tree = 0; tree < totals.trees; ++tree) {
    const std::uint32_t size = sizes.of(tree);
    // Each inner node of a family sized by leaves has two children or more.
    const std::uint64_t most_nodes = std::uint64_t{size} << grammar.definition().sized_by_leaves;
    grower.limit_nodes(std::min<std::uint64_t>(totals.nodes, shapes.node_count() + most_nodes));
    if (size == 0) {
      shapes.end_tree();
    } else if (size <= limit) {
      const Big index = get_big(indexes, width_below(ranker.count(size)));
      require(index < ranker.count(size), "a shape's index is out of range");
      ranker.unrank(size, index, grower);
    } else if (is_by_degrees(grammar, shapes.arity)) {
      require(coder.decode_degrees(size, shapes.child_counts), kWrongSize);
      shapes.end_tree();
    } else {
      coder.decode(grower);
      require(size_in(grammar.definition(), shapes.tree(tree)) == size, kWrongSize);
    }
  }
  indexes.finish();
  decoder.finish();
  return shapes;
}

}  // namespace treepack
