// Writes trees in one of format_names(), as a stream.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/budget.h"
#include "convert/selection.h"
#include "layout/layout.h"
#include "shape/shapes.h"
#include "treepack/io.h"

namespace treepack {

class Printer;

struct ConvertOptions {
  bool guard_formulas = true;
  // Called once for each kind of thing that the format cannot hold. May be empty.
  std::function<void(std::string_view)> on_warning;
  // If set, only the values of these names are written.
  std::optional<std::vector<std::string>> columns;
};

class Converter {
 public:
  // Fails with `misuse` for an unknown format.
  Converter(std::string_view format, Sink& sink, ConvertOptions options = {});
  ~Converter();

  // Whether the output opens with something that depends on all the values: CSV's header, NEXUS's
  // taxa. If so, every block must be surveyed before the first is written.
  bool needs_survey() const;
  // The columns, of a block's, that must be decoded for it.
  std::vector<std::uint32_t> columns_needed(const Block& block) const;
  void survey(const Block& block, const TreeRange& trees, Budget& budget);
  void write(const Block& block, const TreeRange& trees, Budget& budget);

  // Does all of it, for a block of one tree that is the whole output.
  void write_alone(const Block& block, std::uint64_t tree_number, Budget& budget);

  // The next tree of a run of bare shapes, all of one arity. They need no survey.
  void write(const ShapeView& tree);

  // Hands what is buffered to the sink.
  void flush();
  void finish();

 private:
  std::unique_ptr<Printer> printer_;
  Block bare_;
  std::uint64_t bare_trees_ = 0;
};

}  // namespace treepack
