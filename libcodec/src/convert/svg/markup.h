// Text and numbers as they are written in SVG.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace treepack::svg {

struct Text {
  bool empty() const { return markup.empty(); }

  std::string markup;
  // In ems. The viewer chooses the font, so this is an estimate that errs on the wide side.
  double width = 0;
};

// Escapes UTF-8 text, and cuts it with an ellipsis at about `widest` ems. A character that XML
// cannot hold, or that would turn the text around it, is spelled as in JSON: \u0007.
Text fit_text(std::string_view text, double widest);

// `value` must be under 1e20 in size, and `decimals` at most 8.
std::string fixed_point(double value, int decimals);
// To a tenth of a pixel.
std::string pixels(double value);
// Such as "1 leaf" or "1,200 leaves".
std::string counted(std::uint64_t count, std::string_view one, std::string_view many);

// A <text> element on a line of its own. Each of the `attributes` has a blank before it.
void put_text(double x, double y, std::string_view markup, std::string& out,
              std::string_view attributes = {});

}  // namespace treepack::svg
