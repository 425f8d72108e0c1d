// The writer's choice of a family. Its estimates decide only what is written, never what is read.
#include <algorithm>

#include "base/float_math.h"
#include "family/membership.h"
#include "family/section/family_section.h"
#include "family/tables.h"

namespace treepack {
namespace {

// ShapeCoding::automatic gives no larger tree an exact index.
constexpr std::uint32_t kAutomaticLimit = 1024;
// The Budget steps that tables may take: a fixed allowance, and a share for each node of the block.
// A family that the user named gets most. A B-tree that was found gets about what red-black tables
// take. Every forest has some degrees or arity, so those families get next to nothing.
constexpr std::uint64_t kNamedAllowance = std::uint64_t{1} << 25;
constexpr std::uint64_t kBalancedAllowance = std::uint64_t{1} << 23;
constexpr std::uint64_t kFrugalAllowance = std::uint64_t{1} << 17;
constexpr std::uint64_t kAllowancePerNode = 8;
// A list of degrees must promise this much of the Catalan size at most, since estimates are rough.
constexpr double kDegreesMargin = 0.98;

std::uint32_t affordable_limit(const Shapes& shapes, const Definition& definition,
                               std::uint64_t allowance) {
  std::vector<bool> occurs(kAutomaticLimit + 1);
  for (std::uint32_t tree = 0; tree < shapes.tree_count(); ++tree) {
    const std::uint32_t size = size_in(definition, shapes.tree(tree));
    if (size <= kAutomaticLimit) occurs[size] = true;
  }
  allowance += kAllowancePerNode * shapes.node_count();
  Budget unlimited;
  const Grammar grammar(definition, kAutomaticLimit, unlimited);
  for (std::uint32_t limit = kAutomaticLimit; limit > 0; limit = limit * 3 / 4) {
    while (limit > 0 && !occurs[limit]) --limit;
    if (estimate_tables(grammar, limit + 1, Keep::all_terms).work <= allowance) return limit;
  }
  return 0;
}

FamilyChoice choose(const Shapes& shapes, const FamilyName& family, std::uint64_t allowance) {
  FamilyChoice choice{family.text(), family.kind == FamilyKind::red_black && !shapes.marks.empty(),
                      family, kAutomaticLimit};
  if (!family.parameters.empty()) {
    choice.automatic_limit = affordable_limit(shapes, define_family(family), allowance);
  }
  return choice;
}

bool all_fit(const Shapes& shapes, const FamilyName& family) {
  const Definition definition = define_family(family);
  Matcher matcher(definition);
  for (std::uint32_t tree = 0; tree < shapes.tree_count(); ++tree) {
    if (matcher.match(shapes.tree(tree))) return false;
  }
  return true;
}

// About the width of an index among size^-1.5 * 2^(rate * size) trees.
double index_bits(double rate, double size) {
  return size <= 1 ? 0 : std::max(0.0, rate * size - 1.5 * portable_log2(size + 1));
}

template <class BitsOfTree>
double sum_over_trees(const Shapes& shapes, BitsOfTree bits_of) {
  double bits = 0;
  for (std::uint32_t tree = 0; tree < shapes.tree_count(); ++tree)
    bits += bits_of(shapes.tree(tree));
  return bits;
}

double catalan_bits(const Shapes& shapes) {
  return sum_over_trees(shapes, [](const ShapeView& tree) {
    return index_bits(2, tree.node_count() - (tree.arity == kOrdered ? 1.0 : 0.0));
  });
}

double header_bits(const FamilyName& family) {
  return 8.0 * static_cast<double>(family.parameters.size() + (family.kind == FamilyKind::btree));
}

std::optional<FamilyChoice> try_balanced(const Shapes& shapes, const FamilyName& family) {
  if (family.fault() != nullptr || !all_fit(shapes, family)) return std::nullopt;
  const Definition definition = define_family(family);
  const double bits = sum_over_trees(shapes, [&definition](const ShapeView& tree) {
    const double marks = definition.has_marks ? tree.node_count() : 0;
    return std::max(0.0, definition.bits_per_size * size_in(definition, tree) - 2) - marks;
  });
  if (bits + header_bits(family) >= catalan_bits(shapes)) return std::nullopt;
  return choose(shapes, family, kBalancedAllowance);
}

// Requires that the trees fit.
std::optional<FamilyChoice> try_full(const Shapes& shapes) {
  const double bits = sum_over_trees(shapes, [](const ShapeView& tree) {
    const std::uint32_t inner_nodes = tree.node_count() / 2;
    return index_bits(2, inner_nodes);
  });
  if (bits + 8 >= catalan_bits(shapes)) return std::nullopt;
  return choose(shapes, {FamilyKind::full}, 0);
}

std::optional<FamilyChoice> find_binary_family(const Shapes& shapes) {
  if (!shapes.marks.empty()) {
    if (auto choice = try_balanced(shapes, {FamilyKind::red_black})) return choice;
  }
  if (auto choice = try_balanced(shapes, {FamilyKind::avl})) return choice;
  const bool is_full = std::ranges::find(shapes.child_counts, 1U) == shapes.child_counts.end();
  return is_full ? try_full(shapes) : std::nullopt;
}

// How many nodes have each number of children, among all and among those that are not roots.
struct Census {
  std::vector<std::uint32_t> all;
  std::vector<std::uint32_t> below_roots;

  Census(const Shapes& shapes, std::uint32_t most) : all(std::max(most, 3U) + 1) {
    for (const std::uint32_t children : shapes.child_counts) ++all[children];
    below_roots = all;
    for (std::uint32_t tree = 0; tree < shapes.tree_count(); ++tree) {
      const ShapeView view = shapes.tree(tree);
      if (view.node_count() > 0) --below_roots[view.child_counts[0]];
    }
  }
};

// Real forests favour some degrees, which the linear-time coding learns and an index cannot.
std::optional<FamilyChoice> try_degrees(const Shapes& shapes, const Census& census) {
  FamilyName family{FamilyKind::degrees};
  const double nodes = shapes.node_count();
  double learnt = 0;
  for (std::uint32_t degree = 0; degree < census.all.size(); ++degree) {
    const double count = census.all[degree];
    if (count == 0) continue;
    family.parameters.push_back(degree);
    learnt += count * portable_log2(nodes / count) + portable_log2(count) / 2 + 4;
  }
  const double to_beat = kDegreesMargin * catalan_bits(shapes) - header_bits(family);
  if (to_beat <= 0) return std::nullopt;
  const double rate = define_family(family).bits_per_size;
  FamilyChoice choice = choose(shapes, family, kFrugalAllowance);
  const double indexed = sum_over_trees(shapes, [&](const ShapeView& tree) {
    const std::uint32_t size = tree.node_count();
    return size <= choice.automatic_limit ? index_bits(rate, size) + 0.5 : rate * size;
  });
  if (std::min(learnt, indexed) >= to_beat) return std::nullopt;
  if (learnt < indexed) choice.automatic_limit = 0;
  return choice;
}

std::optional<FamilyChoice> find_ordered_family(const Shapes& shapes) {
  const std::uint32_t most = std::ranges::max(shapes.child_counts);
  if (most > kMaxDegree) return std::nullopt;
  const Census census(shapes, most);
  if (census.all[1] == 0) {
    std::uint32_t least = 2;
    while (least < most && census.below_roots[least] == 0) ++least;
    if (auto choice = try_balanced(shapes, {FamilyKind::btree, {least, most}})) return choice;
    if (most <= 3 && census.below_roots[3] == 0) return try_full(shapes);
  }
  return try_degrees(shapes, census);
}

std::optional<FamilyChoice> find_kary_family(const Shapes& shapes) {
  const FamilyName family{FamilyKind::kary, {shapes.arity}};
  const double saved = (shapes.arity - define_family(family).bits_per_size) * shapes.node_count();
  if (saved <= header_bits(family) + 16) return std::nullopt;
  return choose(shapes, family, kFrugalAllowance);
}

std::string describe_arity(unsigned arity) {
  if (arity == kOrdered) return "ordered";
  return arity == kBinary ? "binary" : std::to_string(arity) + "-ary";
}

}  // namespace

std::optional<FamilyChoice> find_family(const Shapes& shapes) {
  if (shapes.node_count() == 0) return std::nullopt;
  if (shapes.arity == kOrdered) return find_ordered_family(shapes);
  return shapes.arity == kBinary ? find_binary_family(shapes) : find_kary_family(shapes);
}

FamilyChoice require_family(const Shapes& shapes, std::string_view name,
                            std::uint64_t first_tree_number) {
  const FamilyName family = parse_family_name(name);
  const auto refuse = [&](std::uint32_t tree, const std::string& reason) {
    fail(ErrorKind::syntax, "tree " + std::to_string(first_tree_number + tree) +
                                " is not in the family " + family.text() + ": " + reason);
  };
  if (family.kind == FamilyKind::binary || family.kind == FamilyKind::ordered) {
    if (shapes.arity == (family.kind == FamilyKind::binary ? kBinary : kOrdered)) {
      return choose(shapes, family, 0);
    }
    if (family.kind == FamilyKind::ordered) {
      refuse(0, "it is " + describe_arity(shapes.arity) + ", and its positions would be lost");
    }
  }
  const Definition definition = define_family(family);
  Matcher matcher(definition);
  for (std::uint32_t tree = 0; tree < shapes.tree_count(); ++tree) {
    const auto violation = matcher.match(shapes.tree(tree));
    if (!violation) continue;
    const bool lacks_colours = definition.has_marks && shapes.marks.empty();
    refuse(tree, violation->text() + (lacks_colours ? " (no colours were found)" : ""));
  }
  // Trees of another arity have no Catalan index as binary trees, but the engine can store them.
  const bool is_binary = family.kind == FamilyKind::binary;
  return choose(shapes, is_binary ? FamilyName{FamilyKind::kary, {kBinary}} : family,
                kNamedAllowance);
}

}  // namespace treepack
