// One SVG document of drawings, each under the last.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/budget.h"
#include "convert/svg/drawing.h"

namespace treepack::svg {

// The document opens with its size, and trees may come from a pipe or a generator, so the drawings
// are held until the end. A bound on the page's height keeps them small.
class Page {
 public:
  // A tree with no `name` is headed by its `number`, unless it is the only one. From the first
  // drawing that does not fit, the page is full.
  void add(Drawing drawing, const Text& name, std::uint64_t number, Budget& budget);
  bool is_full() const { return left_out_ > 0; }
  // Counts a tree that came when the page was full.
  void leave_out() { ++left_out_; }

  void write(std::string& out) const;

 private:
  struct Panel {
    Drawing drawing;
    Text heading;
    bool has_name = false;
  };

  std::vector<Panel> panels_;
  double height_ = 0;
  std::uint64_t bytes_ = 0;
  std::uint64_t left_out_ = 0;
};

}  // namespace treepack::svg
