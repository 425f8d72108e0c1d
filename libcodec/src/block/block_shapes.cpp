// Format: shapes.md, "The section".

#include "block/block_shapes.h"

#include <algorithm>

#include "base/failure.h"
#include "family/section/family_section.h"
#include "model/clade_model.h"
#include "model/shape_model.h"
#include "navigate/parentheses.h"
#include "shape/shape_section.h"
#include "shape/word.h"

namespace treepack {
namespace {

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
  return as_family(forest.shapes, *choice, options);
}

// A column of strings with a value at each leaf and nowhere else, whose values recur.
std::uint32_t find_leaf_labels(const ForestData& forest) {
  const auto& counts = forest.shapes.child_counts;
  const auto leaves = static_cast<std::uint32_t>(std::count(counts.begin(), counts.end(), 0));
  for (std::uint32_t number = 0; number < forest.columns.size(); ++number) {
    const Column& column = forest.columns[number];
    if (column.type == Type::bytes && column.scope == Scope::node && !column.list &&
        column.size() == leaves && column.strings.size() <= leaves / 2 &&
        std::all_of(column.rows.begin(), column.rows.end(),
                    [&](std::uint32_t row) { return counts[row] == 0; })) {
      return number;
    }
  }
  return kNoColumn;
}

std::optional<CodedShapes> as_clades(const ForestData& forest) {
  const std::uint32_t number = find_leaf_labels(forest);
  if (number == kNoColumn) return std::nullopt;
  const Column& column = forest.columns[number];
  std::vector<std::uint32_t> labels(column.words.begin(), column.words.end());
  std::optional<CladeCode> code = encode_clade_model(forest.shapes, labels);
  if (!code) return std::nullopt;
  return CodedShapes{ShapeForm::clades,
                     std::move(code->bytes),
                     {{}, std::move(code->clades), std::move(labels)},
                     number};
}

// The bits that the shapes and the parts of columns stored with them take, as far as they differ.
std::uint64_t cost_of(const CodedShapes& coded, std::uint64_t bits_for_labels,
                      std::uint64_t bits_for_marks) {
  return coded.section.size() * 8 + (coded.extras.leaf_labels.empty() ? bits_for_labels : 0) +
         (coded.extras.marks.empty() ? bits_for_marks : 0);
}

CodedShapes as_smallest(const ForestData& forest, const WriteOptions& options) {
  std::optional<CodedShapes> clades = as_clades(forest);
  // Beyond doubt at under two bits a leaf, which is the price of a shape alone.
  if (clades && clades->section.size() * 8 < clades->extras.leaf_labels.size() * 2)
    return *std::move(clades);
  std::optional<CodedShapes> family = as_found_family(forest, options);
  CodedShapes best{ShapeForm::modelled, encode_shape_model(forest.shapes)};
  const std::uint64_t label_bits =
      clades ? clades->extras.leaf_labels.size() *
                   bit_length(forest.columns[clades->leaf_label_column].strings.size() / 2)
             : 0;
  const std::uint64_t mark_bits = family ? family->extras.marks.size() / 2 : 0;
  const auto consider = [&](CodedShapes other) {
    if (cost_of(other, label_bits, mark_bits) <= cost_of(best, label_bits, mark_bits))
      best = std::move(other);
  };
  if (clades) consider(*std::move(clades));
  if (family) consider(*std::move(family));
  // Indexing is slow for large trees, and is not tried where it cannot win.
  if (least_catalan_bits(forest.shapes) + label_bits + mark_bits <=
      cost_of(best, label_bits, mark_bits)) {
    consider(as_catalan(forest.shapes, options));
  }
  return best;
}

}  // namespace

CodedShapes code_shapes(const ForestData& forest, const WriteOptions& options,
                        std::uint64_t first_tree) {
  if (!options.family.empty()) return as_named_family(forest, options, first_tree);
  // Whoever names a coding or an order means the Catalan form.
  if (options.shape != ShapeCoding::automatic || options.order != Order::preorder) {
    return as_catalan(forest.shapes, options);
  }
  if (options.modelled) return as_smallest(forest, options);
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
