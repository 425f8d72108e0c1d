// A drawing of each tree. This file decides what a node's values mean for the drawing.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

#include "base/float_math.h"
#include "convert/printer.h"
#include "convert/svg/page.h"
#include "spelling/number_text.h"

namespace treepack::svg {
namespace {

// In ems.
constexpr double kWidestName = 40;
constexpr double kWidestBranchName = 20;

std::optional<double> finite_number(std::string_view text) {
  const std::optional<NumberText> number = scan_number(text, '.');
  if (!number) return std::nullopt;
  const auto value = std::bit_cast<double>(nearest_float(text, *number, Type::float64));
  return is_finite(value) ? std::optional(value) : std::nullopt;
}

// Nothing unless the text could be a probability or a percentage.
std::optional<std::string> rounded_support(std::string_view text) {
  const std::optional<double> value = finite_number(text);
  if (!value || *value < 0 || *value > 100) return std::nullopt;
  return fixed_point(*value, *value == std::floor(*value) ? 0 : *value < 1 ? 2 : 1);
}

class SvgPrinter final : public Printer {
 public:
  using Printer::Printer;

 private:
  void begin_block() override {
    label_ = label_field();
    word_ = values().find_field("word");
    length_ = values().find_field("length");
    support_ = values().find_field("support");
    posterior_ = values().find_field("posterior");
    height_ = values().find_field("height");
    interval_ = values().find_field("height_95%_HPD");
    tree_name_ = values().find_field("name", Scope::tree);

    const std::array drawn{label_, word_, length_, support_, posterior_, interval_, tree_name_};
    for (std::uint32_t field = 0; field < values().fields().size(); ++field) {
      if (std::ranges::count(drawn, field) > 0) continue;
      if (options_.columns && label_ == kAbsentField &&
          values().fields()[field].scope == Scope::node) {
        label_ = field;
      } else {
        warn("a drawing shows labels, lengths and support; other values are left out");
      }
    }
  }

  void print_tree(std::uint32_t tree, std::uint64_t number) override {
    if (page_.is_full()) return page_.leave_out();
    Drawing drawing = draw_figure(is_empty(tree) ? Figure{} : figure_of(tree), budget());
    page_.add(std::move(drawing), fit_text(text_at(tree_name_, tree), kWidestName), number,
              budget());
    if (page_.is_full()) warn("the page is full, so the later trees are not drawn");
  }

  void print_footer() override { page_.write(out_); }

  Figure figure_of(std::uint32_t tree) {
    root_ = shapes().tree_starts[tree];
    const std::uint32_t size = shapes().tree_starts[tree + 1] - root_;
    const ScopedMemory memory(budget(), size, sizeof(double));
    std::vector<double> depths(size);
    Figure figure;
    measure(tree, depths, figure);
    const auto deepest =
        static_cast<std::uint32_t>(std::ranges::max_element(depths) - depths.begin());
    // Heights count back from the latest tip of the whole sample, which a clade may not include.
    const double root_height = depths[deepest] * figure.unit +
                               finite_number(text_at(height_, root_ + deepest)).value_or(0);

    std::uint64_t skipped = 0;
    const std::span child_counts = std::span(shapes().child_counts).subspan(root_, size);
    for (const Part& part : fold_tree(child_counts, depths, budget())) {
      const bool is_node = part.kind != Part::Kind::siblings;
      const double depth = is_node ? depths[part.node] : figure.parts[part.parent].depth;
      FigurePart shown{part, depth, part.is_folded() ? depths[part.farthest_leaf] : depth};
      if (part.is_folded()) shown.contents = contents_of(part);
      if (part.kind == Part::Kind::leaf) {
        name_leaf(shown);
      } else if (is_node) {
        name_inner_node(shown);
        if (figure.unit > 0) shown.interval = interval_of(part.node, root_height, figure.unit);
      }
      skipped += part.skipped;
      figure.parts.push_back(std::move(shown));
    }
    if (skipped > 0) {
      figure.notes.push_back("Dashes stand for " + counted(skipped, "node", "nodes") +
                             " with one child");
    }
    return figure;
  }

  // Sets each node's depth and the figure's unit.
  void measure(std::uint32_t tree, std::vector<double>& depths, Figure& figure) {
    budget().take_work(depths.size(), 8);
    std::uint64_t unusable = 0;
    for (std::uint32_t node = 1; node < depths.size(); ++node) {
      const double length = finite_number(text_at(length_, root_ + node)).value_or(-1);
      if (length < 0) ++unusable;
      depths[node] = length > 0 ? length : 0;
    }
    figure.unit = std::ranges::max(depths);
    if (figure.unit > 0 && unusable > 0) {
      figure.notes.push_back(counted(unusable, "length that is", "lengths that are") +
                             " missing, negative or not finite: drawn as 0");
    }
    const auto add_parent_depth = [&](const NodeVisit& visit) {
      warn_if_position_lost(visit);
      if (visit.is_root() || figure.unit == 0) return;
      double& depth = depths[visit.node - root_];
      depth = depth / figure.unit + depths[visit.parent - root_];
    };
    walk(tree, add_parent_depth, [](const NodeVisit&) {});
  }

  // In a treebank the word ends the row, and the label is its part of speech.
  void name_leaf(FigurePart& part) {
    const std::uint32_t node = root_ + part.node;
    part.row_name = fit_text(leaf_name(node), kWidestName);
    if (values().find(word_, node)) {
      part.branch_name = fit_text(text_at(label_, node), kWidestBranchName);
    }
  }

  std::string_view leaf_name(std::uint32_t node) {
    return text_at(values().find(word_, node) ? word_ : label_, node);
  }

  void name_inner_node(FigurePart& part) {
    const std::uint32_t node = root_ + part.node;
    const std::string_view stated =
        text_at(values().find(support_, node) ? support_ : posterior_, node);
    part.support =
        fit_text(rounded_support(stated).value_or(std::string(stated)), kWidestBranchName);

    const std::string_view label = text_at(label_, node);
    if (const std::optional<std::string> rounded = rounded_support(label)) {
      if (part.support.empty()) part.support = fit_text(*rounded, kWidestBranchName);
      if (part.support.markup == *rounded) return;
    }
    if (part.is_folded()) {
      part.row_name = fit_text(label, kWidestName);
    } else {
      part.branch_name = fit_text(label, kWidestBranchName);
    }
  }

  Text contents_of(const Part& part) {
    std::string text = part.kind == Part::Kind::siblings
                           ? counted(part.leaves, "other leaf", "other leaves")
                           : counted(part.leaves, "leaf", "leaves");
    const std::string_view example = leaf_name(root_ + part.farthest_leaf);
    if (!example.empty()) text.append(", such as ").append(example);
    return fit_text(text, kWidestName);
  }

  std::optional<FigurePart::Interval> interval_of(std::uint32_t node, double root_height,
                                                  double unit) {
    const FieldValue heights = values().find(interval_, root_ + node);
    if (heights.cells.size() != 2) return std::nullopt;
    const std::optional<double> one = finite_number(charged(text_of(heights.cells[0])));
    const std::optional<double> other = finite_number(charged(text_of(heights.cells[1])));
    if (!one || !other) return std::nullopt;
    return FigurePart::Interval{(root_height - std::max(*one, *other)) / unit,
                                (root_height - std::min(*one, *other)) / unit};
  }

  // Valid until the next call.
  std::string_view text_at(std::uint32_t field, std::uint32_t row) {
    return charged(plain_text(values().find(field, row)));
  }

  // Every node may have the same long text, of which little or none reaches the output.
  std::string_view charged(std::string_view text) {
    budget().take_work(text.size());
    return text;
  }

  std::uint32_t label_ = kAbsentField;
  std::uint32_t word_ = kAbsentField;
  std::uint32_t length_ = kAbsentField;
  std::uint32_t support_ = kAbsentField;
  std::uint32_t posterior_ = kAbsentField;
  std::uint32_t height_ = kAbsentField;
  std::uint32_t interval_ = kAbsentField;
  std::uint32_t tree_name_ = kAbsentField;
  std::uint32_t root_ = 0;  // Of the tree in hand, among the block's nodes.
  Page page_;
};

}  // namespace
}  // namespace treepack::svg

namespace treepack {

std::unique_ptr<Printer> make_svg_printer(Sink& sink, ConvertOptions options) {
  return std::make_unique<svg::SvgPrinter>(sink, std::move(options));
}

}  // namespace treepack
