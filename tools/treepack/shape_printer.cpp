#include "shape_printer.h"

#include "shape/notation.h"

namespace treepack::cli {

ShapePrinter::ShapePrinter(const ShapeOptions& options, unsigned arity, bool has_marks, Output& out)
    : notation_(options.notation_for(arity, has_marks)), out_(out) {}

void ShapePrinter::print(const ShapeView& tree) {
  text_.clear();
  if (started_ && notation_ == Notation::tableau) text_.push_back('\n');
  started_ = true;
  print_notation(tree, notation_, text_);
  text_.push_back('\n');
  out_.put(text_);
}

void ShapePrinter::finish() { out_.commit(); }

}  // namespace treepack::cli
