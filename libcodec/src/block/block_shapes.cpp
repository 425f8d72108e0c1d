// Format: shapes.md, "The section".

#include "block/block_shapes.h"

#include <algorithm>

#include "base/failure.h"
#include "block/clade_shapes.h"
#include "family/section/family_section.h"
#include "model/clade_model.h"
#include "model/shape_model.h"
#include "navigate/parentheses.h"
#include "shape/shape_section.h"
#include "shape/word.h"

namespace treepack {
namespace {

// Beyond what a plain coding takes.
constexpr double kTimePerModelledNode = 2 * kTimePerQuestion;

using Marks = std::vector<std::uint8_t>;

// Columns with two values, read as colours. A root is black, which tells the two apart.
std::vector<Marks> possible_colours(const ForestData& forest) {
  constexpr std::size_t kMostTried = 4;
  std::vector<Marks> found;
  if (forest.shapes.arity != kBinary || forest.shapes.node_count() == 0) return found;
  for (const Column& column : forest.columns) {
    if (column.hidden || column.list || column.scope != Scope::node ||
        column.size() != forest.shapes.node_count() || found.size() == kMostTried) {
      continue;
    }
    const auto is_red = [&](std::uint64_t word) { return word != column.words[0]; };
    const auto red = std::find_if(column.words.begin(), column.words.end(), is_red);
    if (red == column.words.end() || std::any_of(red, column.words.end(), [&](std::uint64_t word) {
          return is_red(word) && word != *red;
        })) {
      continue;
    }
    Marks& marks = found.emplace_back(column.size());
    std::transform(column.words.begin(), column.words.end(), marks.begin(), is_red);
  }
  return found;
}

CodedShapes as_family(const Shapes& shapes, const FamilyChoice& choice,
                      const WriteOptions& options) {
  CodedShapes coded{ShapeForm::family};
  write_family_section(shapes, choice, options.shape, coded.section, options.order);
  if (choice.uses_marks) coded.extras.marks = shapes.marks;
  return coded;
}

CodedShapes as_named_family(const ForestData& forest, const WriteOptions& options,
                            std::uint64_t first_tree) {
  std::optional<Error> first_refusal;
  for (Marks& marks : possible_colours(forest)) {
    Shapes coloured = forest.shapes;
    coloured.marks = std::move(marks);
    const auto choice =
        guarded([&] { return require_family(coloured, options.family, first_tree); });
    if (choice) return as_family(coloured, *choice, options);
    if (!first_refusal) first_refusal = choice.error();
  }
  const auto choice =
      guarded([&] { return require_family(forest.shapes, options.family, first_tree); });
  if (!choice) throw Failure(first_refusal.value_or(choice.error()));
  return as_family(forest.shapes, *choice, options);
}

// An index saves about 1.5 log2(n) bits on a tree of n nodes, and is several times as slow to read
// as the natural word. Among many values, that saving is lost in the rest.
bool indexes_gain_too_little(const ForestData& forest) {
  constexpr std::uint32_t kFewestNodesToMatter = 1 << 16;
  const Shapes& shapes = forest.shapes;
  if (shapes.node_count() < kFewestNodesToMatter) return false;
  const double saved_bits =
      1.5 * shapes.tree_count() * bit_length(shapes.node_count() / shapes.tree_count());
  return saved_bits / 8 < guess_packed_size(forest) / 400;
}

CodedShapes as_catalan(const Shapes& shapes, const WriteOptions& options) {
  CodedShapes coded;
  write_shape_section(shapes, options.shape, options.order, coded.section,
                      options.modelled ? IndexEffort::thorough : IndexEffort::frugal);
  return coded;
}

// A lower bound, since C(n) is at least 4^n / (n + 1)^1.5 / 2.
std::uint64_t least_catalan_bits(const Shapes& shapes) {
  std::uint64_t bits = 0;
  for (std::uint32_t tree = 0; tree < shapes.tree_count(); ++tree) {
    const std::uint64_t n = word_ones(shapes.arity, shapes.tree(tree).node_count());
    bits += 2 * n - std::min<std::uint64_t>(2 * n, 3 * bit_length(n + 1) / 2 + 2);
  }
  return shapes.arity == 1 ? 0 : bits;
}

std::optional<CodedShapes> as_found_family(const ForestData& forest, const WriteOptions& options) {
  for (Marks& marks : possible_colours(forest)) {
    Shapes coloured = forest.shapes;
    coloured.marks = std::move(marks);
    const auto choice = find_family(coloured);
    if (choice && choice->uses_marks) return as_family(coloured, *choice, options);
  }
  const auto choice = find_family(forest.shapes);
  if (!choice) return std::nullopt;
  WriteOptions chosen = options;
  if (choice->family.kind == FamilyKind::full && !options.best && indexes_gain_too_little(forest)) {
    chosen.shape = ShapeCoding::natural;
  }
  return as_family(forest.shapes, *choice, chosen);
}

// The bits that the shapes and the parts of columns stored with them take, as far as they differ.
std::uint64_t cost_of(const CodedShapes& coded, std::uint64_t bits_for_labels,
                      std::uint64_t bits_for_marks) {
  return coded.section.size() * 8 + (coded.extras.leaf_labels.empty() ? bits_for_labels : 0) +
         (coded.extras.marks.empty() ? bits_for_marks : 0);
}

CodedShapes as_smallest(const ForestData& forest, const WriteOptions& options,
                        const Tradeoff& tradeoff) {
  std::optional<CladeShapes> clades = as_clades(forest, tradeoff);
  // Beyond doubt at under two bits a leaf, which is the price of a shape alone.
  if (clades && clades->coded.section.size() * 8 < clades->coded.extras.leaf_labels.size() * 2)
    return std::move(clades->coded);
  std::optional<CodedShapes> family = as_found_family(forest, options);
  const std::uint64_t label_bits =
      clades ? clades->coded.extras.leaf_labels.size() *
                   bit_length(forest.columns[clades->coded.leaf_label_column].strings.size() / 2)
             : 0;
  const std::uint64_t mark_bits = family ? family->extras.marks.size() / 2 : 0;
  std::optional<CodedShapes> best;
  Expense least{SIZE_MAX};
  const auto consider = [&](CodedShapes other, double time) {
    const Expense expense{cost_of(other, label_bits, mark_bits) / 8, time};
    if (tradeoff.prefers(least, expense)) return;
    best = std::move(other);
    least = expense;
  };

  const std::uint32_t nodes = forest.shapes.node_count();
  const double model_time = kTimePerModelledNode * nodes;
  // The model seldom saves more than half of what the plain codings take.
  const std::size_t plain_size = family ? family->section.size() : nodes / 4;
  if (tradeoff.bytes_for(model_time) <= static_cast<double>(plain_size) / 2) {
    consider({ShapeForm::modelled, encode_shape_model(forest.shapes)}, model_time);
  }
  if (clades) consider(std::move(clades->coded), clades->time);
  if (family) consider(*std::move(family), 0);
  // Indexing is slow for large trees, and is not tried where it cannot win.
  if (!tradeoff.prefers(least,
                        {(least_catalan_bits(forest.shapes) + label_bits + mark_bits) / 8})) {
    consider(as_catalan(forest.shapes, options), 0);
  }
  return *std::move(best);
}

}  // namespace

CodedShapes code_shapes(const ForestData& forest, const WriteOptions& options,
                        std::uint64_t first_tree, const Tradeoff& tradeoff) {
  if (!options.family.empty()) return as_named_family(forest, options, first_tree);
  // Whoever names a coding or an order means the Catalan form.
  if (options.shape != ShapeCoding::automatic || options.order != Order::preorder) {
    return as_catalan(forest.shapes, options);
  }
  if (options.modelled) return as_smallest(forest, options, tradeoff);
  if (std::optional<CodedShapes> clades = as_quick_clades(forest)) return *std::move(clades);
  std::optional<CodedShapes> family = as_found_family(forest, options);
  return family ? *std::move(family) : as_catalan(forest.shapes, options);
}

Shapes read_shapes(const Head& head, std::uint32_t trees, Budget& budget, ShapeExtras& extras,
                   BlockReport* report) {
  const std::string_view section = head.shape_section;
  ShapeSectionStats stats{section.size() * 8};
  FamilyChoice family;
  const char* coding = "";
  Shapes shapes;
  switch (head.shape_form) {
    case ShapeForm::catalan:
      shapes = read_shape_section(section, head.arity, trees, head.nodes, budget, &stats);
      coding = stats.index_limit > 0 ? "index" : "natural";
      break;
    case ShapeForm::family:
      shapes = read_family_section(section, head.arity, trees, head.nodes, budget, &family, &stats);
      coding = "family";
      break;
    case ShapeForm::modelled:
      shapes = decode_shape_model(section, head.arity, trees, head.nodes, budget);
      coding = "modelled";
      break;
    case ShapeForm::clades: {
      require(head.arity == kOrdered, "the clade model is used for trees that are not ordered");
      CladeForest forest = decode_clade_model(section, trees, head.nodes, budget);
      shapes = std::move(forest.shapes);
      extras = {{}, std::move(forest.clades), std::move(forest.labels)};
      coding = "clades";
      break;
    }
    case ShapeForm::navigable:
      shapes = Parentheses(section, *head.body, head.arity, trees, head.nodes).decode(budget);
      coding = "navigable";
  }
  if (report != nullptr) {
    report->shape_coding = coding;
    report->family = family.name;
    report->order = stats.order;
    report->shape_bits = stats.shape_bits;
    report->shape_bytes = section.size();
  }
  return shapes;
}

}  // namespace treepack
