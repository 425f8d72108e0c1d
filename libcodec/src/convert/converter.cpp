#include "convert/converter.h"

#include <algorithm>
#include <utility>

#include "base/failure.h"
#include "convert/printer.h"
#include "shape/shape_text.h"
#include "treepack/unpack_text.h"

namespace treepack {
namespace {

class ShapePrinter final : public Printer {
 public:
  using Printer::Printer;

 private:
  bool shows_values() const override { return false; }
  void begin_block() override {
    if (options_.columns || std::ranges::all_of(block().forest.columns, &Column::hidden)) return;
    warn("shape text holds no values, so they are left out");
  }
  void print_tree(std::uint32_t tree, std::uint64_t /*number*/) override {
    const ShapeView view = shapes().tree(tree);
    // A tree's text is held whole, in a string that doubles as it grows.
    const ScopedMemory text(budget(), view.node_count(), 3 * (view.arity + 2));
    print_shape(view, out_);
    out_ += '\n';
  }
};

std::unique_ptr<Printer> make_printer(std::string_view format, Sink& sink, ConvertOptions options) {
  if (format == "newick") return make_newick_printer(sink, std::move(options));
  if (format == "nexus") return make_nexus_printer(sink, std::move(options));
  if (format == "json") return make_json_printer(sink, std::move(options));
  if (format == "csv") return make_csv_printer(sink, std::move(options));
  if (format == "brackets") return make_brackets_printer(sink, std::move(options));
  if (format == "dot") return make_dot_printer(sink, std::move(options));
  if (format == "svg") return make_svg_printer(sink, std::move(options));
  if (format == "shape") return std::make_unique<ShapePrinter>(sink, std::move(options));
  fail(ErrorKind::misuse, "there is no format named '" + std::string(format) + "'");
}

}  // namespace

std::span<const std::string_view> format_names() noexcept {
  static constexpr std::string_view kNames[] = {"newick",   "nexus", "json", "csv",
                                                "brackets", "shape", "dot",  "svg"};
  return kNames;
}

Converter::Converter(std::string_view format, Sink& sink, ConvertOptions options)
    : printer_(make_printer(format, sink, std::move(options))) {}

Converter::~Converter() = default;

bool Converter::needs_survey() const { return printer_->needs_survey(); }

std::vector<std::uint32_t> Converter::columns_needed(const Block& block) const {
  return printer_->columns_needed(block);
}

void Converter::survey(const Block& block, const TreeRange& trees, Budget& budget) {
  printer_->survey(block, trees, budget);
}

void Converter::write(const Block& block, const TreeRange& trees, Budget& budget) {
  printer_->print(block, trees, budget);
}

void Converter::write_alone(const Block& block, std::uint64_t tree_number, Budget& budget) {
  const TreeRange only{.count = 1, .first_in_file = tree_number};
  Budget for_survey = budget;
  survey(block, only, for_survey);
  write(block, only, budget);
  finish();
}

void Converter::write(const ShapeView& tree) {
  Shapes& shapes = bare_.forest.shapes;
  shapes.clear();
  shapes.arity = tree.arity;
  shapes.append(tree);
  const TreeRange only{.count = 1, .first_in_file = bare_trees_};
  Budget budget;
  if (bare_trees_++ == 0) survey(bare_, only, budget);
  write(bare_, only, budget);
}

void Converter::flush() { printer_->flush(); }

void Converter::finish() { printer_->finish(); }

}  // namespace treepack
