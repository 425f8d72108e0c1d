// Writes the trees that unrank, list and random make.
#pragma once

#include <optional>
#include <string>

#include "convert/converter.h"
#include "io/output.h"
#include "shape/shapes.h"
#include "usage/shape_options.h"

namespace treepack::cli {

class ShapePrinter {
 public:
  ShapePrinter(const ShapeOptions& options, unsigned arity, bool has_marks, Output& out);

  void print(const ShapeView& tree);
  // Commits the output.
  void finish();

 private:
  Notation notation_;
  Output& out_;
  std::optional<Converter> converter_;
  std::string text_;
  bool started_ = false;
};

}  // namespace treepack::cli
