#include "convert/svg/page.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace treepack::svg {
namespace {

// In pixels. Renderers built on Cairo refuse an image of more than 32,767.
constexpr double kTallestPage = 32000;
constexpr double kMargin = 12;
constexpr double kHeadingHeight = 18;
constexpr double kBoldWidening = 1.15;

}  // namespace

void Page::add(Drawing drawing, const Text& name, std::uint64_t number, Budget& budget) {
  height_ += kHeadingHeight + drawing.height + kMargin;
  if (height_ > kTallestPage) return leave_out();
  budget.take_work(drawing.markup.size());
  bytes_ += drawing.markup.size() + name.markup.size() + sizeof(Panel);
  // They are copied twice on their way out.
  Budget::check(3 * bytes_, "bytes of memory", budget.limits().memory);
  panels_.push_back({std::move(drawing),
                     name.empty() ? fit_text("Tree " + std::to_string(number), 20) : name,
                     !name.empty()});
}

void Page::write(std::string& out) const {
  std::string body;
  double width = 0;
  double y = kMargin;
  const auto put_drawing = [&](const Drawing& drawing, std::string_view kind) {
    body.append("<g class=\"").append(kind) += "\" transform=\"translate(";
    body += pixels(kMargin) + ' ' + pixels(y) + ")\">\n" + drawing.markup + "</g>\n";
    width = std::max(width, drawing.width);
    y += drawing.height + kMargin;
  };
  for (const Panel& panel : panels_) {
    if (panel.has_name || panels_.size() > 1) {
      put_text(kMargin, y + kFontSize, panel.heading.markup, body,
               R"( class="heading" font-weight="bold")");
      width = std::max(width, panel.heading.width * kFontSize * kBoldWidening);
      y += kHeadingHeight;
    }
    put_drawing(panel.drawing, "tree");
  }
  Drawing foot;
  if (panels_.empty()) add_note("No trees", foot);
  if (is_full()) add_note("No room for " + counted(left_out_, "more tree", "more trees"), foot);
  if (!foot.markup.empty()) put_drawing(foot, "foot");

  const std::string across = pixels(std::ceil(width + 2 * kMargin));
  const std::string size = "width=\"" + across + "\" height=\"" + pixels(y) + '"';
  out += R"(<svg xmlns="http://www.w3.org/2000/svg" )" + size;
  out += " viewBox=\"0 0 " + across + ' ' + pixels(y) + "\" font-size=\"" + pixels(kFontSize);
  out += "\" font-family=\"Helvetica, Arial, sans-serif\" fill=\"#111\">\n";
  out += "<rect " + size + " fill=\"#fff\"/>\n";
  out.append(body) += "</svg>\n";
}

}  // namespace treepack::svg
