#include "shape_printer.h"

#include "messages/report.h"
#include "shape/notation.h"

namespace treepack::cli {

ShapePrinter::ShapePrinter(const ShapeOptions& options, unsigned arity, bool has_marks, Output& out)
    : notation_(options.notation_for(arity, has_marks)), out_(out) {
  if (options.to.empty() || options.to == "shape") return;
  const auto warn = [](std::string_view message) {
    report_warning("", {.message = std::string(message)});
  };
  converter_.emplace(options.to, out, ConvertOptions{.on_warning = warn});
}

void ShapePrinter::print(const ShapeView& tree) {
  if (converter_) {
    converter_->write(tree);
    return converter_->flush();
  }
  text_.clear();
  if (started_ && notation_ == Notation::tableau) text_.push_back('\n');
  started_ = true;
  print_notation(tree, notation_, text_);
  text_.push_back('\n');
  out_.put(text_);
}

void ShapePrinter::finish() {
  if (converter_) converter_->finish();
  out_.commit();
}

}  // namespace treepack::cli
