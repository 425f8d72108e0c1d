// Places the parts of one tree, and draws them with the root at the left.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/budget.h"
#include "convert/svg/folding.h"
#include "convert/svg/markup.h"

namespace treepack::svg {

// In pixels. Text has this size, from the page, unless it says otherwise.
inline constexpr double kFontSize = 12;
inline constexpr double kRowHeight = 16;

// Depths are distances from the root, in the figure's `unit`.
struct FigurePart : Part {
  struct Interval {
    double from = 0;
    double to = 0;
  };

  double depth = 0;
  double reach = 0;                    // The depth of its farthest leaf.
  std::optional<Interval> interval{};  // The depths that it may truly have.
  Text row_name{};
  Text contents{};  // What a folded part holds.
  Text branch_name{};
  Text support{};
};

struct Figure {
  std::vector<FigurePart> parts;  // In preorder. None for an empty tree.
  // The longest branch's length, so that no sum of lengths overflows. 0 makes a cladogram.
  double unit = 0;
  std::vector<std::string> notes;  // Lines of plain text, to go under the tree.
};

// Elements that lie between (0, 0) and (width, height).
struct Drawing {
  std::string markup;
  double width = 0;
  double height = 0;
};

Drawing draw_figure(const Figure& figure, Budget& budget);
// Adds a line of small print at the foot.
void add_note(std::string_view note, Drawing& drawing);

}  // namespace treepack::svg
